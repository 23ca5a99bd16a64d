// Random Java expressions. Each has exactly the type asked for, and is parenthesized so that it can go anywhere.

export const INTEGRALS = ["byte", "short", "char", "int", "long"];
export const NUMBERS = [...INTEGRALS, "float", "double"];
export const TYPES = [...NUMBERS, "boolean", "Node"];
/** Int and long again, because most real code computes with them. */
export const USUAL_TYPES = [...TYPES, "int", "int", "int", "long", "double"];
export const ARRAY_LENGTH = 16;
export const NODE_CLASSES = ["Node", "Branch", "Leaf", "Twig"];

const FLOAT_EDGES = ["0.0", "-0.0", "1.0", "-1.0", "0.5", "0.1", "2.0", "3e9", "-1e19", "1e-40"];
const EDGES = {
  int: [0, 1, -1, 2, 3, 7, -8, 10, 31, 32, 127, 128, 255, 65535, 2 ** 30, 2 ** 31 - 1, -(2 ** 31)],
  long: [0, 1, -1, 2, 10, 63, 64, -(2 ** 31), 2 ** 31, 2 ** 32 - 1, 2 ** 32, 2n ** 63n - 1n, -(2n ** 63n)],
};

export const isIntegral = (type) => INTEGRALS.includes(type);
const isNarrow = (type) => ["byte", "short", "char"].includes(type);

export class Expressions {
  /** The visible locals, as `{ name, type, readOnly }`. */
  locals = [];
  /** How often the code being written runs in one call of its method, and the steps spent so far. */
  repeats = 1;
  cost = 0;

  /** `callees` are the methods that may be called, as `{ name, result, parameters, virtual, cost }`. */
  constructor(dice, callees, budget) {
    this.dice = dice;
    this.callees = callees;
    this.budget = budget;
  }

  literal(type) {
    const { dice } = this;
    const edge = dice.percent(60);
    if (isNarrow(type)) return `((${type}) ${this.literal("int")})`;
    switch (type) {
      case "boolean":
        return `${dice.percent(50)}`;
      case "Node":
        return `((Node) new ${dice.pick(NODE_CLASSES)}())`;
      case "int":
        return `(${edge ? dice.pick(EDGES.int) : dice.bits() >> dice.between(0, 28)})`;
      case "long":
        return `(${edge ? dice.pick(EDGES.long) : BigInt(dice.bits()) * BigInt(dice.bits())}L)`;
      default:
        return `(${edge ? dice.pick(FLOAT_EDGES) : dice.bits() / 65536}${type[0]})`;
    }
  }

  /** Nearly always within bounds. */
  index(depth) {
    const { dice } = this;
    return dice.weighted(
      [80, () => `${this.of("int", depth - 1)} & ${ARRAY_LENGTH - 1}`],
      [30, () => `${dice.between(0, ARRAY_LENGTH - 1)}`],
      [1, () => `${this.of("int", depth - 1)} % ${ARRAY_LENGTH + 1}`],
    );
  }

  /** Something that can be assigned to. */
  place(type, depth) {
    const { dice } = this;
    const locals = this.locals.filter((local) => local.type === type && !local.readOnly);
    return dice.weighted(
      [locals.length > 0 && 10, () => dice.pick(locals).name],
      [2, () => `${type}Static`],
      [depth > 0 && 2, () => `${this.of("Node", depth - 1)}.${type}Field`],
      [depth > 0 && 3, () => `${type}Array[${this.index(depth)}]`],
    );
  }

  leaf(type) {
    const { dice } = this;
    const locals = this.locals.filter((local) => local.type === type);
    return dice.weighted(
      [locals.length > 0 && 8, () => dice.pick(locals).name],
      [type === "Node" ? 1 : 3, () => this.literal(type)],
      [2, () => `${type}Static`],
    );
  }

  /** Nearly never zero. */
  divisor(type, depth) {
    const { dice } = this;
    if (!isIntegral(type) || dice.percent(3)) return this.of(type, depth);
    return dice.percent(50) ? `(${this.of(type, depth)} | 1)` : this.literal(type).replace(/\(0(L?)\)/, "(-3$1)");
  }

  /** An operator and its right operand. */
  operation(type, depth) {
    const { dice } = this;
    return dice.weighted(
      [6, () => [dice.pick(["+", "-", "*"]), this.of(type, depth)]],
      [2, () => [dice.pick(["/", "%"]), this.divisor(type, depth)]],
      [isIntegral(type) && 3, () => [dice.pick(["&", "|", "^"]), this.of(type, depth)]],
      [isIntegral(type) && 2, () => [dice.pick(["<<", ">>", ">>>"]), this.of(dice.pick(INTEGRALS), depth)]],
    );
  }

  /** An assignment, without parentheses, so that it can also be a statement. */
  assignment(type, depth) {
    const { dice } = this;
    const place = this.place(type, depth);
    const numeric = NUMBERS.includes(type);
    return dice.weighted(
      [4, () => `${place} = ${this.of(type, depth)}`],
      [numeric && 4, () => `${place} ${this.operation(type, depth).join("= ")}`],
      [numeric && 2, () => dice.pick([`${place}++`, `${place}--`, `++${place}`, `--${place}`])],
    );
  }

  affordableCallees(type) {
    return this.callees.filter(
      (callee) => callee.result === type && this.cost + callee.cost * this.repeats < this.budget,
    );
  }

  call(callee, depth) {
    this.cost += callee.cost * this.repeats;
    const receiver = callee.virtual ? `((${this.dice.pick(["Node", "Face"])}) ${this.of("Node", depth)}).` : "";
    return `${receiver}${callee.name}(${callee.parameters.map((type) => this.of(type, Math.min(depth, 1))).join(", ")})`;
  }

  number(type, depth) {
    const { dice } = this;
    const same = () => this.of(type, depth);
    const bitCounts = ["bitCount", "numberOfLeadingZeros", "numberOfTrailingZeros"];
    const value = dice.weighted(
      [12, () => `${same()} ${this.operation(type, depth).join(" ")}`],
      [4, () => `(${type}) ${this.of(dice.pick(NUMBERS), depth)}`],
      [1, () => `${isIntegral(type) ? dice.pick(["-", "~"]) : "-"}${same()}`],
      [1, () => (dice.percent(30) ? `Math.abs(${same()})` : `Math.${dice.pick(["min", "max"])}(${same()}, ${same()})`)],
      [type === "int" && 1, () => `${dice.pick(["Integer", "Long"])}.${dice.pick(bitCounts)}(${same()})`],
      [type === "long" && 1, () => `Long.rotateLeft(${same()}, ${this.of("int", depth)})`],
      [type === "double" && 1, () => `Math.${dice.pick(["sqrt", "floor", "rint"])}(${same()})`],
    );
    return isNarrow(type) ? `((${type}) (${value}))` : `(${value})`;
  }

  condition(depth) {
    const { dice } = this;
    const pair = (type, operators) => `(${this.of(type, depth)} ${dice.pick(operators)} ${this.of(type, depth)})`;
    return dice.weighted(
      [8, () => pair(dice.pick(NUMBERS), ["<", "<=", ">", ">=", "==", "!="])],
      [3, () => pair("boolean", ["&&", "||", "^", "&", "=="])],
      [1, () => `(!${this.of("boolean", depth)})`],
      [1, () => pair("Node", ["==", "!="])],
      [1, () => `(${this.of("Node", depth)} instanceof ${dice.pick([...NODE_CLASSES, "Marked"])})`],
    );
  }

  /** True about once in `odds` times. */
  rarely(odds) {
    return `((mix(${this.of("int", 1)}) & ${odds - 1}) == 0)`;
  }

  reference(depth) {
    const { dice } = this;
    return dice.weighted(
      [20, () => this.place("Node", depth + 1)],
      [2, () => `((Node) (Object) (${this.rarely(64)} ? "text" : ${this.of("Node", depth)}))`],
    );
  }

  of(type, depth) {
    const { dice } = this;
    this.cost += this.repeats;
    if (depth <= 0) return this.leaf(type);
    const below = depth - 1;
    const callees = this.affordableCallees(type);
    return dice.weighted(
      [3, () => this.leaf(type)],
      [2, () => this.place(type, depth)],
      [2, () => `(${this.assignment(type, below)})`],
      [1, () => `(${this.of("boolean", below)} ? ${this.of(type, below)} : ${this.of(type, below)})`],
      [callees.length > 0 && 3, () => this.call(dice.pick(callees), below)],
      [NUMBERS.includes(type) && 14, () => this.number(type, below)],
      [type === "boolean" && 20, () => this.condition(below)],
      [type === "Node" && 2, () => this.reference(below)],
    );
  }
}
