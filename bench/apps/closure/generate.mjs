// Writes a chain of annotated ES modules, an entry point, externs, and a flag file that lists them.
import fs from "node:fs";

let seed = 5;
function random(n) {
  seed = (seed * 48271) % 2147483647;
  return seed % n;
}
const formula = (depth) =>
  depth === 0
    ? ["x", "this.bias", `${random(50)}`, "SCALE"][random(4)]
    : `(${formula(depth - 1)} ${"+-*|"[random(4)]} ${formula(depth - 1)})`;
const flags = [];
function write(flag, name, text) {
  fs.writeFileSync(name, text);
  flags.push(`${flag} "${process.cwd()}/${name}"`);
}

const COUNT = 12;
for (let i = 0; i < COUNT; i++) {
  write(
    "--js",
    `stage${i}.js`,
    `${i ? `import {Stage${i - 1}} from './stage${i - 1}.js';` : ""}
const SCALE = ${1 + random(9)}, VERBOSE = ${i % 3 === 0};
/** @enum {string} */
const Mode = {FAST: 'fast${i}', EXACT: 'exact${i}'};

export class Stage${i} ${i ? `extends Stage${i - 1} ` : ""}{
  /** @param {{bias: (number|undefined), label: ?string}} options */
  constructor(options) {
    ${i ? "super(options);" : ""}
    /** @protected {number} */ this.bias = options.bias ?? ${random(9)};
    /** @private @const {!Map<number, string>} */ this.seen${i}_ = new Map();
  }
  /** @param {number} x @return {number} ${i ? "@override " : ""}*/
  apply(x) {
    const mode = x ** 2 > ${random(999)} ? Mode.FAST : Mode.EXACT;
    if (VERBOSE) report(\`stage ${i}: \${mode} after \${this.seen${i}_.get(x - 1)?.length}\`);
    this.seen${i}_.set(x, mode);
    switch (mode) {
      case Mode.FAST: return ${formula(3)};
      default: return ${i ? "super.apply" : "Math.abs"}(${formula(2)});
    }
  }
  /** @param {!Array<number>} values @return {!Object} */
  summary${i}([first = 0, ...rest]) {
    let total = first;
    for (const value of rest.map((v) => this.apply(v))) total += value % ${2 + random(99)};
    return {'first': first, 'total': total};
  }
  /** @return {string} */
  unused${i}() { return 'never called ' + SCALE; }
}
`,
  );
}
write(
  "--js",
  "main.js",
  `import {Stage${COUNT - 1}} from './stage${COUNT - 1}.js';
const stage = new Stage${COUNT - 1}({bias: 2, label: null});
${Array.from({ length: COUNT }, (_, i) => `report(JSON.stringify(stage.summary${i}([${i}, ${random(99)}])));`).join("\n")}
`,
);
write("--externs", "externs.js", "/** @externs */\n/** @param {string} text */\nfunction report(text) {}\n");
fs.writeFileSync("flags.txt", flags.join("\n"));
