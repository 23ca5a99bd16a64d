// The page's tables.
import type {
  CodeView,
  CompilationView,
  FrameView,
  MethodView,
  SignatureView,
  SlotView,
  SourceLine,
  StackView,
  Stop,
} from "../report.ts";
import { signed } from "../stack/slots.ts";
import { CONVENTIONS, frameTitle, withoutRepeats } from "../text.ts";
import { html, lines, type Markup } from "./markup.ts";

const head = (titles: readonly string[]): Markup =>
  html`<thead><tr>${titles.map((title) => html`<th scope="col">${title}</th>`)}</tr></thead>`;

/** A box that scrolls must take the focus, or a keyboard could not scroll it. */
export const card = (label: string, content: Markup, id?: string): Markup =>
  html`<div class="card" tabindex="0" role="group" aria-label="${label}"${id && html` id="${id}"`}>${content}</div>`;

const table = (label: string, titles: readonly string[], rows: readonly Markup[]): Markup =>
  card(label, html`<table>${head(titles)}<tbody>${rows}</tbody></table>`);

const frameRow = (frame: FrameView): Markup => html`
  <tr class="frame ${frame.kind}"><th colspan="5" scope="colgroup">
    <span class="badge">${frame.kind.replace(/^l(?=\d)/, "L")}</span> ${frame.method} <span class="dim">${frameTitle(frame)}</span>
    ${frame.sourceText && html` <code>${frame.sourceText}</code>`}
  </th></tr>`;

const slotRow = ({ group, address, offset, bits, role, name, value, note }: SlotView): Markup => html`
  <tr class="${group}">
    <td class="dim">${address}</td>
    <td class="number">${offset !== null && signed(offset)}</td>
    <td class="dim">${bits}</td>
    <td class="role">${role}</td>
    <td class="value">${name !== null && html`<b>${name}</b> = `}${`${value}`}${note && html` <i>${note}</i>`}</td>
  </tr>`;

export const stackRows = ({ frames, isCut }: StackView): Markup[] => [
  ...frames.flatMap((frame) => [frameRow(frame), ...frame.slots.map(slotRow)]),
  ...(isCut ? [html`<tr><td colspan="5" class="dim">Older frames are left out.</td></tr>`] : []),
];

export const stackTable = (rows: readonly Markup[]): Markup =>
  html`<table class="stack">${head(["address", "from fp", "bits", "role", "value"])}<tbody>${rows}</tbody></table>`;

export function stopView(stop: Stop): Markup {
  const registers = stop.registers.map(
    ({ name, bits, role }) => html`
      <tr${role === "" && html` class="dim"`}><th scope="row">${name}</th><td class="dim">${bits}</td><td>${role}</td></tr>`,
  );
  return html`
    <div class="columns wide-first">
      <div><h2>Frames, newest first</h2>${card("Frames", stackTable(stackRows(stop)))}</div>
      <div><h2>Registers</h2>${table("Registers", ["name", "bits", "role"], registers)}</div>
    </div>`;
}

const sourceText = (source: SourceLine | undefined): Markup =>
  html`${source && html`<span class="dim">${source.place}</span> ${source.text}`}`;

/** Each source line stands above its bytecodes. */
export const bytecodeTable = ({ name, instructions }: MethodView): Markup => html`
  <table class="bytecode"><caption>${name}</caption><tbody>
    ${withoutRepeats(instructions).map(({ bci, text, source }) => [
      source && html`<tr class="line"><td colspan="2">${sourceText(source)}</td></tr>`,
      html`<tr data-bci="${bci}"><td class="number dim">${bci}</td><td>${text}</td></tr>`,
    ])}
  </tbody></table>`;

function compilationView({ tier, note, rows, inlining, passes }: CompilationView): Markup {
  const listing = withoutRepeats(rows).map(
    ({ source, origin, depth, machineCode, state }) => html`
      <tr${source && html` class="starts"`}>
        <td class="source">${sourceText(source)}</td>
        <td class="kept">${"  ".repeat(depth)}${origin}</td>
        <td class="kept machine">${lines(machineCode)}</td>
        <td class="state">${lines(state)}</td>
      </tr>`,
  );
  const decisions = inlining.map(
    ({ depth, call, callee, isInlined, reason }) => html`
      <tr>
        <td class="kept">${"  ".repeat(depth)}${call}</td><td>${callee}</td>
        <td class="${isInlined ? "yes" : "no"}">${isInlined ? "inlined" : "not inlined"}</td><td>${reason}</td>
      </tr>`,
  );
  const graphs = passes.map(({ name, graph }) =>
    graph === undefined
      ? html`<p class="dim">${name}: no change</p>`
      : html`<details><summary>${name} <span class="dim">${graph.length} lines</span></summary><pre>${lines(graph)}</pre></details>`,
  );
  const titles = ["source", "bytecode", "machine code", tier === "L1" ? "virtual stack afterwards" : "node"];
  return html`
    <h3><span class="badge ${tier.toLowerCase()}">${tier}</span> <span class="dim">${note}</span></h3>
    ${table(`${tier} code`, titles, listing)}
    ${decisions.length > 0 && [html`<h4>Inlining</h4>`, table("Inlining", ["call", "callee", "outcome", "why"], decisions)]}
    ${graphs.length > 0 && [html`<h4>The IR after each pass</h4>`, card("Passes", html`${graphs}`)]}`;
}

export const codeView = ({ method, compilations }: CodeView): Markup => html`
  <h2>${method.name}</h2>
  ${compilations.length > 0 ? compilations.map(compilationView) : card("Bytecode", bytecodeTable(method))}`;

export function signatureView({ name, places, adapters }: SignatureView): Markup {
  const rows = places.map(
    ([what, ...cells]) => html`<tr><th scope="row">${what}</th>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`,
  );
  const code = adapters.map(
    (adapter) => html`
      <div><h3>${adapter.name} adapter</h3>${card(adapter.name, html`<pre>${lines(adapter.machineCode)}</pre>`)}</div>`,
  );
  return html`
    <h2>${name} <span class="dim">with sp as the caller has it</span></h2>
    ${table("Arguments", CONVENTIONS, rows)}
    <div class="columns">${code}</div>`;
}
