// Writes page.html: valid sections, with a mistake after every third one.
import fs from "node:fs";

const valid = [
  (i) =>
    `<p>Café &amp; <a href="/menu?day=${i}#top">menu</a>, <time datetime="2020-02-${10 + (i % 19)}">today</time>.</p>`,
  (i) => `<table><caption>T${i}</caption><tr><th scope="col">a<th scope="col">b<tr><td colspan="2">${i}</table>`,
  (i) =>
    `<form><label for="n${i}">N</label><input id="n${i}" type="number" min="0" max="${i}"><button>Go</button></form>`,
  (i) =>
    `<svg viewBox="0 0 9 9" role="img" aria-label="dot"><circle cx="4" cy="4" r="${i % 5}"/><path d="M0 0L9 9z"/></svg>`,
  (i) =>
    `<ul style="margin: ${i}px auto; color: rgb(1, 2, 3)"><li>one<li><img src="p${i}.png" alt="two" width="${i}"></ul>`,
];
const mistakes = [
  (i) => `<img src="a b${i}.png">`,
  () => "<p><b><i>crossed</b></i></p>",
  () => "<ul><div>not an item</div></ul>",
  (i) => `<time datetime="2021-02-${30 + (i % 2)}">never</time>`,
  () => '<span id="twice"></span>',
  () => '<table><tr><td rowspan="3">a<td>b<tr><td>c<td>d</table>',
  () => '<p style="colour: red; width: 12 monkeys">styled</p>',
  () => '<a href="#top"><button>nested</button></a>',
  () => "<center>old &notanentity; &#xD800;</center>",
  (i) => `<label for="nowhere${i}" tabindex="first">lost</label>`,
  () => '<div role="checkbox" aria-hidden="maybe">role</div>',
];
const sections = Array.from(
  { length: 200 },
  (_, i) =>
    `<section><h2>Part ${i}</h2>\n${valid[i % valid.length](i)}\n${i % 3 ? "" : mistakes[i % mistakes.length](i)}</section>`,
);
fs.writeFileSync(
  "page.html",
  `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Sample</title>
<style>@media (min-width: 40em) { main > section:nth-child(2n) { display: grid; gap: 1em; float: sideways } }</style>
</head><body id="top"><main><h1>Sample</h1>\n${sections.join("\n")}\n</main></body></html>\n`,
);
