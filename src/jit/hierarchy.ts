// Class-hierarchy analysis: which virtual calls have one target among the classes loaded so far.
import { Acc } from "../classfile/access.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { Code } from "./code.ts";

/** Whether a class has no subtypes, now or later. */
export const isLeaf = ({ bottom }: Klass): boolean => bottom.isPrimitive || (bottom.flags & Acc.FINAL) !== 0;

/** The assumption that no subclass of `context` overrides `method`. */
export class Assumption {
  holds = true;
  /** The code that relies on it and may still run. */
  readonly dependents = new Set<Code>();

  constructor(
    readonly context: Klass,
    readonly method: Method,
  ) {}

  isBrokenBy(klass: Klass): boolean {
    return klass.declaredMethod(this.method.name, this.method.descriptor) !== undefined;
  }
}

export class Hierarchy {
  private readonly assumptions = new Map<Klass, Map<Method, Assumption>>();

  /** `method` is what `context` itself selects. */
  notOverridden(context: Klass, method: Method): Assumption {
    let known = this.assumptions.get(context);
    if (known === undefined) {
      known = new Map();
      this.assumptions.set(context, known);
    }
    let assumption = known.get(method);
    if (assumption === undefined) {
      assumption = new Assumption(context, method);
      known.set(method, assumption);
      const pending = [...context.subtypes];
      for (let klass = pending.pop(); klass !== undefined && assumption.holds; klass = pending.pop()) {
        assumption.holds = !assumption.isBrokenBy(klass);
        for (const subclass of klass.subtypes) pending.push(subclass);
      }
    }
    return assumption;
  }

  forget(unloaded: readonly Klass[]): void {
    for (const klass of unloaded) this.assumptions.delete(klass);
  }

  /** The code that a new class makes wrong. */
  admit(klass: Klass): Code[] {
    const broken: Code[] = [];
    for (let parent = klass.superclass; parent !== undefined; parent = parent.superclass) {
      for (const assumption of this.assumptions.get(parent)?.values() ?? []) {
        if (!assumption.holds || !assumption.isBrokenBy(klass)) continue;
        assumption.holds = false;
        for (const code of assumption.dependents) broken.push(code);
      }
    }
    return broken;
  }
}
