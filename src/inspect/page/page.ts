// A report as one page that needs nothing else.
import { createHash } from "node:crypto";
import type { Report } from "../report.ts";
import { stopTitle } from "../text.ts";
import { html, Markup } from "./markup.ts";
import { recordingView } from "./recording.ts";
import { pageScript } from "./script.ts";
import { STYLE } from "./style.ts";
import { codeView, signatureView, stopView } from "./views.ts";

const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

export function renderPage({ engine, stop, code, signatures, recording }: Report): string {
  const conventions = [...code.map(({ signature }) => signature), ...signatures];
  const views = Object.entries({
    Stack: stop && stopView(stop),
    Recording: recording && recordingView(recording),
    Compilers: code.length > 0 ? html`${code.map(codeView)}` : undefined,
    Conventions: html`${conventions.map(signatureView)}`,
  }).flatMap(([name, view]) => (view === undefined ? [] : [{ name, id: name.toLowerCase(), view }]));
  const tabs = views.map(
    ({ name, id }) => html`<button type="button" role="tab" id="${id}-tab" aria-controls="${id}">${name}</button>`,
  );
  const panels = views.map(
    ({ id, view }) => html`<section role="tabpanel" id="${id}" aria-labelledby="${id}-tab">${view}</section>`,
  );
  const title = stop === undefined ? conventions.map(({ name }) => name).join(", ") : stopTitle(stop);
  const script = `(${pageScript})(document)`;
  const policy = `default-src 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(script)}`;
  return html`
    <!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="${policy}">
        <title>${title}</title>
        <style>${new Markup(STYLE)}</style>
      </head>
      <body>
        <header>
          <div><p>Cortado${engine && `, ${engine}`}</p><h1>${title}</h1></div>
          <div role="tablist" aria-label="Views">${tabs}</div>
        </header>
        <main>${panels}</main>
        <script>${new Markup(script)}</script>
      </body>
    </html>`.text;
}
