// Random Java statements, as lists of lines. Loops are counted, and jumps sit under an `if`, so all code is reachable.
import { ARRAY_LENGTH, Expressions, TYPES, USUAL_TYPES } from "./expressions.mjs";

const CAUGHT = ["ArithmeticException", "ArrayIndexOutOfBoundsException", "NullPointerException", "Oops"];

export const indent = (lines) => lines.map((line) => `    ${line}`);

export class Statements extends Expressions {
  #names = 0;
  #loops = [];
  #result = "void";

  #declare(type, readOnly = false) {
    const name = `${type[0].toLowerCase()}${this.#names++}`;
    this.locals.push({ name, type, readOnly });
    return name;
  }

  #value(type) {
    return this.of(type, this.dice.between(1, 4));
  }

  #exit() {
    return this.#result === "void" ? "return;" : `return ${this.#value(this.#result)};`;
  }

  #declaration() {
    const type = this.dice.pick(USUAL_TYPES);
    const value = this.#value(type);
    return [`${type} ${this.#declare(type)} = ${value};`];
  }

  /** The block's own locals go into the checksum at its end, which keeps them alive. */
  #block(depth, longest = 3) {
    const outer = this.locals.length;
    const lines = this.dice.times(1, longest, () => this.#statement(depth - 1)).flat();
    return indent([...lines, ...this.locals.splice(outer).map(({ name }) => `mix(${name});`)]);
  }

  #loop(depth) {
    const { dice } = this;
    const turns = dice.between(2, this.repeats > 8 ? 4 : ARRAY_LENGTH);
    const wide = dice.percent(15);
    const counter = this.#declare(wide ? "long" : "int", true);
    const label = `loop${this.#names++}`;
    const declared = `${wide ? "long" : "int"} ${counter}`;
    this.repeats *= turns;
    this.#loops.push(label);
    const type = dice.pick(TYPES);
    const element = `${type}Array[(int) ${counter}]`;
    const sweep = dice.percent(40) ? indent([`mix(${element});`, `${element} = ${this.#value(type)};`]) : [];
    const body = [...sweep, ...this.#block(depth)];
    this.#loops.pop();
    this.repeats /= turns;
    this.locals.pop();
    return dice.pick([
      [`${label}: for (${declared} = 0; ${counter} < ${turns}; ${counter}++) {`, ...body, "}"],
      [`${label}: for (${declared} = ${turns - 1}; ${counter} >= 0; ${counter} -= 2) {`, ...body, "}"],
      [`{ ${declared} = ${turns}; ${label}: while (${counter}-- > 0) {`, ...body, "} }"],
      [`{ ${declared} = 0; ${label}: do {`, ...body, `} while (++${counter} < ${turns}); }`],
    ]);
  }

  #switch(depth) {
    const { dice } = this;
    const step = dice.pick([1, 1, 7, 100_000]);
    const lines = [`switch (${this.#value("int")} % 5 * ${step}) {`];
    for (const label of [-3, -1, 0, "default", 1, 2, 4].filter(() => dice.percent(55))) {
      lines.push(label === "default" ? "default: {" : `case ${label * step}: {`, ...this.#block(depth, 1));
      lines.push(dice.percent(70) ? "} break;" : "}");
    }
    return [...lines, "}"];
  }

  #try(depth) {
    const { dice } = this;
    const lines = ["try {", ...this.#block(depth), ...indent(this.#fault(4))];
    const handled = [...CAUGHT.filter(() => dice.percent(25)), ...(dice.percent(85) ? ["RuntimeException"] : [])];
    for (const type of handled) lines.push(`} catch (${type} e${this.#names++}) {`, ...this.#block(depth, 1));
    if (handled.length === 0 || dice.percent(30)) lines.push("} finally {", ...this.#block(1, 2));
    return [...lines, "}"];
  }

  #fault(odds) {
    const when = this.rarely(odds);
    return this.dice.pick([
      [`if (${when}) throw new Oops();`],
      [`mix((${when} ? null : NodeStatic).intField);`],
      [`mix(intArray[${when} ? -1 : 0]);`],
      [`mix(longStatic / (${when} ? 0 : 3));`],
    ]);
  }

  #jump() {
    const { dice } = this;
    if (this.#loops.length === 0 || dice.percent(20)) return [`if (${this.rarely(16)}) ${this.#exit()}`];
    return [`if (${this.rarely(4)}) ${dice.pick(["break", "continue"])} ${dice.pick(this.#loops)};`];
  }

  #statement(depth) {
    const { dice } = this;
    const nests = depth > 0 && this.cost < this.budget;
    const type = dice.pick(USUAL_TYPES);
    const procedures = this.affordableCallees("void");
    const branch = () => [`if (${this.#value("boolean")}) {`, ...this.#block(depth)];
    const range = () => `${type}Array, ${dice.between(0, 7)}`;
    return dice.weighted(
      [12, () => [`${this.assignment(type, dice.between(1, 4))};`]],
      [6, () => this.#declaration()],
      [3, () => [`mix(${this.#value(type)});`]],
      [2, () => this.#jump()],
      [1, () => this.#fault(256)],
      [1, () => [`System.arraycopy(${range()}, ${range()}, ${this.of("int", 1)} & 7);`]],
      [1, () => [`${type}Array = ${type}Array.clone();`]],
      [procedures.length > 0 && 2, () => [`${this.call(dice.pick(procedures), 2)};`]],
      [nests && 5, () => [...branch(), ...(dice.percent(50) ? ["} else {", ...this.#block(depth)] : []), "}"]],
      [nests && this.repeats < 40 && 6, () => this.#loop(depth)],
      [nests && 2, () => this.#switch(depth)],
      [nests && 4, () => this.#try(depth)],
      [nests && 2, () => [`synchronized (${this.of("Node", 1)}) {`, ...this.#block(depth), "}"]],
    );
  }

  /** A method's parameter list and body. A `size` of 0 makes it small enough to be inlined. */
  method({ name, result, parameters, virtual }, modifiers, size) {
    this.#result = result;
    if (virtual) this.locals.push({ name: "((Node) this)", type: "Node", readOnly: true });
    const declared = parameters.map((type) => `${type} ${this.#declare(type)}`);
    const body = this.dice.times(size, 2 * size, () => this.#statement(3)).flat();
    if (size > 0) body.push(...this.locals.map((local) => `mix(${local.name});`));
    if (result === "void") body.push(`${this.assignment("int", 2)};`);
    else body.push(`return ${this.of(result, 2)};`);
    return [`${modifiers} ${result} ${name}(${declared.join(", ")}) {`, ...indent(body), "}"];
  }
}
