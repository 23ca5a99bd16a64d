// Writes a random Java program that prints checksums. Methods call only earlier methods, so every program ends.
import fs from "node:fs";
import path from "node:path";
import { ROOT, readProgram } from "../support/programs.mjs";
import { Dice } from "./dice.mjs";
import { ARRAY_LENGTH, Expressions, NODE_CLASSES, TYPES, USUAL_TYPES } from "./expressions.mjs";
import { indent, Statements } from "./statements.mjs";

const METHODS = 30;
/** Rough counts of evaluated expressions: in one call of a method, and in all the calls that `main` makes of it. */
const CALL_BUDGET = 3000;
const DRIVER_BUDGET = 60_000;
const MOST_CALLS = 1200;

const PRIMITIVES = TYPES.filter((type) => type !== "Node");
const PARENTS = {
  Node: "implements Face",
  Branch: "extends Node",
  Leaf: "extends Branch implements Marked",
  Twig: "extends Node",
};

const PRELUDE = `static long hash;
static class Oops extends RuntimeException { Oops() { super(null, null, false, false); } }
interface Marked {}
static int mix(long value) { hash = (hash ^ value) * 0x9e3779b97f4a7c15L + (hash >>> 31); return (int) (hash >>> 40); }
static void mix(double value) { mix(Double.doubleToLongBits(value)); }
static void mix(float value) { mix(Float.floatToIntBits(value)); }
static void mix(boolean value) { mix(value ? 1 : 2); }
static void mix(Node node) { mix(node.intField + node.longField + node.kind()); }`.split("\n");

/** Adds one method to `members`: a static one, or a virtual one with its overrides. */
function addMethod(dice, methods, members) {
  const method = {
    name: `m${methods.length}`,
    result: dice.pick([...USUAL_TYPES, "void"]),
    parameters: dice.times(0, dice.percent(25) ? 18 : 4, () => dice.pick(USUAL_TYPES)),
    virtual: dice.percent(30),
    cost: 0,
  };
  const owners = method.virtual ? NODE_CLASSES.filter((name) => name === "Node" || dice.percent(40)) : ["main"];
  for (const owner of owners) {
    const writer = new Statements(dice, methods, CALL_BUDGET);
    const modifiers = (method.virtual ? "public" : "static") + (dice.percent(12) ? " synchronized" : "");
    members[owner].push(...writer.method(method, modifiers, dice.pick([0, 0, 1, 3, 5])), "");
    method.cost = Math.max(method.cost, writer.cost + 1);
  }
  if (method.virtual) {
    members.Face.push(
      `${method.result} ${method.name}(${method.parameters.map((type, i) => `${type} p${i}`).join(", ")});`,
    );
  }
  methods.push(method);
}

/** Calls a method many times with changing arguments, then prints the checksum of all that it did. */
function driver(dice, method) {
  const writer = new Expressions(dice, [], 0);
  writer.locals.push({ name: "n", type: "int", readOnly: true });
  const call = writer.call(method, 1);
  const calls = Math.max(8, Math.min(MOST_CALLS, Math.floor(DRIVER_BUDGET / writer.cost)));
  return [
    `static void drive${method.name}() {`,
    "    reset();",
    `    for (int n = 0; n < ${calls}; n++) {`,
    "        stir();",
    `        try { ${method.result === "void" ? call : `mix(${call})`}; } catch (RuntimeException e) { mix(e.getClass().getName().length()); }`,
    "        Check.add(hash);",
    "    }",
    `    report("${method.name}");`,
    "}",
    "",
  ];
}

function state(dice) {
  const values = new Expressions(dice, [], 0);
  const array = (type) => dice.times(ARRAY_LENGTH, ARRAY_LENGTH, () => values.literal(type)).join(", ");
  return [
    ...TYPES.map(
      (type) => `static ${dice.percent(15) ? "volatile " : ""}${type} ${type}Static; static ${type}[] ${type}Array;`,
    ),
    "static void reset() {",
    "    hash = 0;",
    ...TYPES.map(
      (type) => `    ${type}Static = ${values.literal(type)}; ${type}Array = new ${type}[] {${array(type)}};`,
    ),
    "}",
    "/** Keeps the statics from settling on zero or NaN. */",
    "static void stir() {",
    ...TYPES.map((type) => `    ${type}Static = ${type}Array[mix(1) & ${ARRAY_LENGTH - 1}];`),
    "    intStatic += mix(2); longStatic ^= hash;",
    "    floatArray[mix(3) & 15] = mix(4) / 64f; doubleArray[mix(5) & 15] = mix(6) / -3.0;",
    "}",
    "static void report(String name) {",
    ...TYPES.map((type) => `    for (${type} element : ${type}Array) mix(element);`),
    `    for (Node node : NodeArray) { ${TYPES.map((type) => `mix(node.${type}Field);`).join(" ")} mix(Thread.holdsLock(node)); }`,
    "    Check.add(hash);",
    "    Check.total(name);",
    "}",
  ];
}

export function generate(seed) {
  const dice = new Dice(seed);
  const values = new Expressions(dice, [], 0);
  const members = { main: [], Face: [] };
  for (const [kind, name] of NODE_CLASSES.entries()) members[name] = [`int kind() { return ${kind}; }`];
  members.Node.push(
    "Node NodeField = this;",
    ...PRIMITIVES.map((type) => `${type} ${type}Field = ${values.literal(type)};`),
  );
  const methods = [];
  while (methods.length < METHODS) addMethod(dice, methods, members);

  const body = [
    ...PRELUDE,
    ...state(dice),
    ...["interface Face {", ...indent(members.Face), "}"],
    ...NODE_CLASSES.flatMap((name) => [`static class ${name} ${PARENTS[name]} {`, ...indent(members[name]), "}"]),
    ...members.main,
    ...methods.flatMap((method) => driver(dice, method)),
    "public static void main(String[] args) {",
    ...methods.map((method) => `    drive${method.name}();`),
    "}",
  ];
  return [
    "// gc-interval: 101",
    "import support.Check;",
    "",
    `public class Random${seed} {`,
    ...indent(body),
    "}",
    "",
  ].join("\n");
}

/** Writes a seed's program below build/random, where it stays for debugging, and describes it for the harness. */
export function randomProgram(seed) {
  const file = path.join(ROOT, "build/random", `${seed}`, `Random${seed}.java`);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, generate(seed));
  return readProgram(file);
}
