// Writes library.xml: authors, and books that cite earlier books.
import fs from "node:fs";

let seed = 4;
function random(n) {
  seed = (seed * 48271) % 2147483647;
  return seed % n;
}
const times = (n, f) => Array.from({ length: n }, (_, i) => f(i));
const word = () => times(1 + random(3), () => ["ka", "lo", "mi", "ren", "tüs", "vé", "or", "zan"][random(8)]).join("");
const phrase = (n) => times(n, word).join(" ");
const author = (i) => `<author id="a${i}">${phrase(2)}</author>`;
const book = (i) => `<book id="b${i}" by="a${random(120)}" genre="${["sea", "sky", "soil", "stone"][random(4)]}"
  published="${1950 + random(70)}-0${1 + random(9)}-1${random(10)}" price="${(random(9000) / 100).toFixed(2)}">
  <title>${phrase(3)}</title>${i ? `<cites ref="b${random(i)}"/>` : ""}
  <blurb>${phrase(8)} <em>${word()}</em> &amp; ${random(500)} ${phrase(8)}</blurb>
</book>`;
fs.writeFileSync(
  "library.xml",
  `<?xml version="1.0" encoding="UTF-8"?>
<library>\n${[...times(120, author), ...times(1200, book)].join("\n")}\n</library>\n`,
);
