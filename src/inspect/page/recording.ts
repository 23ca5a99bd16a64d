import type { Recording } from "../report.ts";
import { html, type Markup } from "./markup.ts";
import { bytecodeTable, card, stackRows, stackTable } from "./views.ts";

/** Most rows stay the same from one moment to the next, so each is written once, and a moment lists their numbers. */
export function recordingView({ methods, moments, ending }: Recording): Markup {
  const rows = new Map<string, { readonly id: number; readonly row: Markup }>();
  const idOf = (row: Markup): number => {
    const known = rows.get(row.text) ?? { id: rows.size, row };
    rows.set(row.text, known);
    return known.id;
  };
  const items = moments.map(
    ({ kind, title, detail, method, bci, stack }) => html`
      <li class="${kind}" data-method="${method}" data-at="${bci}" data-rows="${stackRows(stack).map(idOf).join(" ")}">
        <b>${title}</b> <span class="dim">${detail}</span>
      </li>`,
  );
  const listings = methods.map((method) => html`<div hidden>${bytecodeTable(method)}</div>`);
  return html`
    <div class="controls">
      <button type="button" id="back" aria-keyshortcuts="ArrowLeft">&larr; Back</button>
      <button type="button" id="forward" aria-keyshortcuts="ArrowRight">Forward &rarr;</button>
      <input type="range" id="position" aria-label="Moment" min="0" max="${moments.length - 1}" value="0">
      <output id="status" aria-live="polite"></output>
    </div>
    <div class="player">
      <div>
        <h2>Bytecodes and <span class="no">messages</span></h2>
        ${card("Moments", html`<ol>${items}</ol><p class="dim">${ending}</p>`, "moments")}
      </div>
      <div><h2>Method</h2>${card("Method", html`${listings}`, "methods")}</div>
      <div><h2>Stack <span class="dim">with changes marked</span></h2>${card("Stack", stackTable([]), "frames")}</div>
    </div>
    <table hidden><tbody id="rows">${[...rows.values()].map(({ row }) => row)}</tbody></table>`;
}
