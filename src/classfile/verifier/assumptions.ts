import type { MemberInfo } from "../class-file.ts";
import type { ClassView, VerifierEnvironment } from "./environment.ts";
import { type ClassRejected, verifyError } from "./errors.ts";
import { isProtectedElsewhere, isSubclass } from "./hierarchy.ts";
import { exceptionDetails } from "./method.ts";
import { Type, type TypeTable } from "./types.ts";

/** Where the checker is, and so whom to blame if an assumption turns out false. */
export interface Site {
  readonly method: MemberInfo;
  readonly bci: number;
  /** The number that a `%` in a problem stands for. */
  readonly subject: number;
}

interface Assumption extends Site {
  readonly from: Type;
  readonly to: Type;
  /** 0 for "`from` is assignable to `to`". Otherwise a member of the superclass `to`, which is used on a `from`. */
  readonly member: number;
  readonly problem: string;
}

/** What it takes to test a class's assumptions again: its superclasses' names, and then from, to and member in turn. */
export type Premises = readonly (string | number)[];

/** Replayed assumptions blame nobody. If one fails, the checker runs after all. */
const NO_METHOD: MemberInfo = { flags: 0, nameIndex: 0, descriptorIndex: 0, attributes: 0 };

/**
 * What the type checker takes on trust because only loaded classes can tell. No answer changes the way that it goes
 * on, so it runs as plain code, and classes are loaded afterwards in the order in which it met them.
 */
export class Assumptions {
  private readonly superclasses: Type[] = [];
  private readonly list: Assumption[] = [];
  /** The types already assumed to suit a target type, or a member's index: the two kinds of key do not overlap. */
  private readonly known = new Map<number, Set<Type>>();

  constructor(
    private readonly types: TypeTable,
    private readonly env: VerifierEnvironment,
  ) {
    for (let view = env.self.superclass; view !== undefined; view = view.superclass)
      this.superclasses.push(types.named(view.name));
  }

  /** False if names alone rule it out. Otherwise true, with an assumption if names alone do not prove it. */
  mayAssign(from: Type, to: Type, site: Site, problem: string): boolean {
    if (from === to || to === Type.top) return true;
    if (to < Type.object) return false;
    if (from < Type.object) return from === Type.null;
    if (to === Type.object) return true;
    const { types } = this;
    if (!types.isArray(to)) {
      this.assume(from, to, 0, site, problem);
      return true;
    }
    if (!types.isArray(from)) return false;
    const component = types.componentOf(to);
    return component >= Type.object && this.mayAssign(types.componentOf(from), component, site, problem);
  }

  /** Assumes that the member reference `member` of class `owner` may be used on `object`, should it be protected. */
  mayAccess(object: Type, owner: Type, member: number, site: Site, problem: string): void {
    if (object !== this.types.self && this.superclasses.includes(owner))
      this.assume(object, owner, member, site, problem);
  }

  /** Has a class loaded although nothing is asked about it. */
  preload(type: Type, site: Site): void {
    this.assume(type, type, 0, site, "");
  }

  private assume(from: Type, to: Type, member: number, { method, bci, subject }: Site, problem: string): void {
    let known = this.known.get(member || to);
    if (known === undefined) {
      known = new Set();
      this.known.set(member || to, known);
    } else if (known.has(from)) return;
    known.add(from);
    this.list.push({ method, bci, subject, from, to, member, problem });
  }

  get premises(): Premises {
    const name = (type: Type): string | number => (type < Type.object ? type : this.types.nameOf(type));
    return [this.ancestry, ...this.list.flatMap(({ from, to, member }) => [name(from), name(to), member])];
  }

  /** Tests what an earlier check of the same class file assumed. */
  *holdAgain(premises: Premises): Generator<void, boolean, void> {
    if (premises[0] !== this.ancestry) return false;
    const type = (at: number): Type =>
      typeof premises[at] === "string" ? this.types.named(premises[at]) : premises[at];
    for (let at = 1; at < premises.length; at += 3) {
      const member = premises[at + 2] as number;
      this.list.push({ method: NO_METHOD, bci: 0, subject: 0, from: type(at), to: type(at + 1), member, problem: "" });
    }
    return (yield* this.findFalse(() => true)) === undefined;
  }

  /** Loads what it takes to test the assumptions, and gives the error for the first that is false. */
  check(): Generator<void, ClassRejected | undefined, void> {
    return this.findFalse((assumption, target) => this.errorFor(assumption, target));
  }

  private get ancestry(): string {
    let names = "";
    for (let view = this.env.self.superclass; view?.superclass !== undefined; view = view.superclass)
      names += `${view.name};`;
    return names;
  }

  private *findFalse<Result>(
    report: (assumption: Assumption, target: ClassView) => Result,
  ): Generator<void, Result | undefined, void> {
    const { types, env, list } = this;
    for (let i = 0; i < list.length; i++) {
      const { from, to, member } = list[i];
      let target = this.loaded(to) ?? (yield* env.load(types.nameOf(to)));
      if (member !== 0) {
        if (from === Type.null || !isSubclass(env.self, target)) continue;
        if (!isProtectedElsewhere(env.self, types.file, member, target)) continue;
        // An array's `clone` is public, although the call may name Object's.
        if (types.isArray(from) && to === Type.object && types.file.pool.memberName(member) === "clone") continue;
        target = env.self;
      }
      let holds: boolean;
      if (types.isArray(from)) holds = member === 0 && types.isArrayInterface(to);
      // Any object passes for an interface, since `invokeinterface` tests it when it runs.
      else if (target.isInterface) holds = member === 0 || from !== Type.object;
      else holds = isSubclass(this.loaded(from) ?? (yield* env.load(types.nameOf(from))), target);
      if (!holds) return report(list[i], target);
    }
    return undefined;
  }

  private loaded(type: Type): ClassView | undefined {
    return type === this.types.self ? this.env.self : this.env.loaded(this.types.nameOf(type));
  }

  private errorFor({ method, bci, subject, from, problem }: Assumption, target: ClassView): ClassRejected {
    const details = exceptionDetails(this.types.file, method, bci);
    const reason = `  Reason:\n    Type '${this.types.nameOf(from)}' is not assignable to '${target.name}'\n`;
    return verifyError(problem.replace("%", String(subject)) + details + reason);
  }
}
