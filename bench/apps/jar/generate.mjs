// Writes a tree of files, and an argument file that lists them in a fixed order.
import fs from "node:fs";

let seed = 1;
function random(n) {
  seed = (seed * 48271) % 2147483647;
  return seed % n;
}
const syllables = ["ka", "lo", "mi", "ren", "tus", "vé", "or", "zan", "pi", "dru"];
const word = () => Array.from({ length: 1 + random(3) }, () => syllables[random(10)]).join("");
const vocabulary = Array.from({ length: 300 }, word);
const text = (n) => Array.from({ length: n }, (_, i) => vocabulary[random(300)] + (i % 12 ? " " : "\n")).join("");
const noise = (n) => Uint8Array.from({ length: n }, () => random(256));

const list = [];
for (let i = 0; i < 600; i++) {
  const dir = `tree/p${i % 7}/q${i % 23}`;
  const file = `${dir}/${word()}${i}.${i % 5 ? "txt" : "bin"}`;
  fs.mkdirSync(dir, { recursive: true });
  fs.writeFileSync(file, i % 100 === 1 ? "" : i % 5 ? text(random(1200)) : noise(random(6000)));
  list.push(`-C "${process.cwd()}" ${file}`);
}
fs.writeFileSync("files.txt", list.join("\n"));
