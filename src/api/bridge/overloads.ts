// Chooses among the methods of one name, by Java's rules (JLS 15.12.2).
import { Acc } from "../../classfile/access.ts";
import { sourceName } from "../../classfile/descriptor.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { selectMethod } from "../../runtime/linking/selection.ts";
import { refusal } from "../stacks.ts";
import type { Bridge } from "./bridge.ts";
import { nameOf } from "./classes.ts";
import { Fit } from "./fitting.ts";

/** How to make a call. */
export interface Choice {
  /** The very method to run. */
  readonly method: Method;
  readonly types: readonly Klass[];
  /** Whether the last arguments go into an array. */
  readonly isVariable: boolean;
}

/** Java's three phases, and then two for the conversions that only JavaScript needs. */
const PHASES = [
  { isVariable: false, limit: Fit.strict },
  { isVariable: false, limit: Fit.loose },
  { isVariable: true, limit: Fit.loose },
  { isVariable: false, limit: Fit.lenient },
  { isVariable: true, limit: Fit.lenient },
];

/** Earlier choices, by the shapes of their arguments. */
class Memo {
  choice: Choice | undefined = undefined;
  private readonly next = new Map<number, Memo>();
  private lastShape = -1;
  private last: Memo = this;

  after(shape: number): Memo {
    if (shape === this.lastShape) return this.last;
    this.last = this.next.get(shape) ?? new Memo();
    this.lastShape = shape;
    this.next.set(shape, this.last);
    return this.last;
  }
}

const isVarargs = (method: Method): boolean =>
  (method.flags & Acc.VARARGS) !== 0 && method.signature.parameters.at(-1)?.[0] === "[";

function signatureOf(method: Method): string {
  const parameters = method.signature.parameters.map(sourceName).join(", ");
  const name = method.name === "<init>" ? "new" : method.name;
  return `${name}(${isVarargs(method) ? parameters.replace(/\[\]$/, "...") : parameters})`;
}

const listOf = (methods: readonly Method[]): string =>
  methods
    .map((method) => `\n  ${signatureOf(method)}`)
    .sort()
    .join("");

function typeAt({ types, isVariable }: Choice, index: number): Klass {
  if (!isVariable || index < types.length - 1) return types[index];
  const last = types[types.length - 1];
  return last.element ?? last;
}

export class Overloads {
  private readonly memo = new Memo();
  private readonly types = new Map<Method, Klass[]>();

  constructor(
    private readonly bridge: Bridge,
    /** The class of the receiver, or the one through which static methods or constructors were named. */
    readonly klass: Klass,
    readonly name: string,
    readonly methods: readonly Method[],
  ) {}

  choose(args: readonly unknown[]): Choice {
    let { memo } = this;
    for (let i = 0; i < args.length; i++) {
      const shape = this.bridge.fitting.shapeOf(args[i]);
      if (shape < 0) return this.search(args);
      memo = memo.after(shape);
    }
    memo.choice ??= this.search(args);
    return memo.choice;
  }

  /** The one overload with these parameters, whose packages may be left out. */
  only(parameters: readonly string[]): Overloads {
    const plain = (name: string): string => `.${name.replace(/\.\.\.$/, "[]").replaceAll("$", ".")}`;
    const matching = (test: (declared: string, wanted: string) => boolean): Method[] =>
      this.methods.filter(({ signature }) => {
        const declared = signature.parameters.map((type) => plain(sourceName(type)));
        return declared.length === parameters.length && declared.every((type, i) => test(type, plain(parameters[i])));
      });
    const exact = matching((declared, wanted) => declared === wanted);
    const found = exact.length > 0 ? exact : matching((declared, wanted) => declared.endsWith(wanted));
    if (found.length === 1) return new Overloads(this.bridge, this.klass, this.name, found);
    const problem = found.length === 0 ? "does not exist. There are" : "may be any of";
    throw refusal(`${this}(${parameters.join(", ")}) ${problem}:${listOf(found.length === 0 ? this.methods : found)}`);
  }

  toString(): string {
    return this.name === "<init>" ? `new ${nameOf(this.klass)}` : `${nameOf(this.klass)}.${this.name}`;
  }

  private search(args: readonly unknown[]): Choice {
    const { fitting, vm } = this.bridge;
    for (const { isVariable, limit } of PHASES) {
      const applicable = this.methods
        .filter((method) => {
          const arity = method.signature.parameterTypes.length;
          return isVariable ? isVarargs(method) && args.length >= arity - 1 : args.length === arity;
        })
        .map((method) => ({ method, types: this.typesOf(method), isVariable }))
        .filter((choice) => args.every((value, i) => fitting.fit(value, typeAt(choice, i)) <= limit));
      if (applicable.length === 0) continue;
      const beats = (first: Choice, second: Choice): boolean =>
        this.isAsSpecific(first, second, args) && !this.isAsSpecific(second, first, args);
      const best = applicable.filter((choice) => !applicable.some((other) => beats(other, choice)));
      if (best.length !== 1) {
        throw refusal(
          `${this.callOf(args)} is ambiguous. Choose with jvm.method or jvm.cast among:` +
            listOf(best.map(({ method }) => method)),
        );
      }
      const [{ method, types }] = best;
      const isVirtual = !method.isStatic && this.name !== "<init>";
      return { method: isVirtual ? selectMethod(vm, this.klass, method) : method, types, isVariable };
    }
    if (this.methods.length === 0) {
      const advice = this.klass.isInterface ? "is an interface: use jvm.implement" : "has no public constructor";
      throw refusal(
        `${nameOf(this.klass)} ${this.klass.isAbstract && !this.klass.isInterface ? "is abstract" : advice}`,
      );
    }
    const hint = args.some((value) => typeof value === "number" || typeof value === "bigint") ? " without loss" : "";
    throw refusal(`${this.callOf(args)} fits none of these${hint}:${listOf(this.methods)}`);
  }

  private isAsSpecific(first: Choice, second: Choice, args: readonly unknown[]): boolean {
    const count = Math.max(args.length, second.types.length);
    for (let i = 0; i < count; i++)
      if (!this.bridge.fitting.isAsSpecific(typeAt(first, i), typeAt(second, i), args[i])) return false;
    return true;
  }

  private typesOf(method: Method): Klass[] {
    const types =
      this.types.get(method) ??
      method.signature.parameters.map((type) => this.bridge.classes.typeIn(method.owner, type));
    this.types.set(method, types);
    return types;
  }

  private callOf(args: readonly unknown[]): string {
    return `${this}(${args.map((value) => this.bridge.fitting.describe(value)).join(", ")})`;
  }
}
