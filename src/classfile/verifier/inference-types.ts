import type { ClassView, VerifierEnvironment } from "./environment.ts";
import { isSubclass } from "./hierarchy.ts";
import { isObject, Type, type TypeTable } from "./types.ts";

/** Thrown out of inference, which is plain code, to have a class loaded. The interrupted step then runs again. */
export class ClassNeeded {
  constructor(readonly type: Type) {}
}

/**
 * How types relate under inference. An interface accepts any object, and merges with anything else into Object.
 * A class is asked for only where HotSpot's old verifier would load it.
 */
export class TypeLattice {
  private readonly views = new Map<Type, ClassView>();

  constructor(
    readonly types: TypeTable,
    readonly env: VerifierEnvironment,
  ) {
    for (let view: ClassView | undefined = env.self; view !== undefined; view = view.superclass)
      this.views.set(view === env.self ? types.self : types.named(view.name), view);
  }

  *load(type: Type): Generator<void, void, void> {
    this.views.set(type, yield* this.env.load(this.types.nameOf(type)));
  }

  private view(type: Type): ClassView {
    let view = this.views.get(type);
    if (view === undefined) {
      view = this.env.loaded(this.types.nameOf(type));
      if (view === undefined) throw new ClassNeeded(type);
      this.views.set(type, view);
    }
    return view;
  }

  isAssignable(from: Type, to: Type): boolean {
    return from === to || this.combine(from, to, true) === to;
  }

  /** The most specific type that holds both, or `top`. */
  merge(incoming: Type, present: Type): Type {
    return this.combine(incoming, present, false);
  }

  /** With `isTest`, all that matters of the result is whether it is `to`. */
  private combine(from: Type, to: Type, isTest: boolean): Type {
    if (from === to) return to;
    if (!isObject(from) || !isObject(to)) return Type.top;
    if (from === Type.null || to === Type.object) return to;
    if (to === Type.null) return from;
    const { types } = this;
    if (from === Type.object) return isTest && !types.isArray(to) && this.view(to).isInterface ? to : from;
    if (types.isArray(from) || types.isArray(to)) return this.combineArrays(from, to, isTest);

    const target = this.view(to);
    if (target.isInterface) return isTest ? to : Type.object;
    const source = this.view(from);
    if (isSubclass(source, target)) return to;
    if (isTest || source.isInterface) return Type.object;
    let common = target.superclass;
    while (common !== undefined && !isSubclass(source, common)) common = common.superclass;
    if (common === undefined) return Type.object;
    // This class's loader may be unable to find it by name.
    const type = types.named(common.name);
    if (!this.views.has(type)) this.views.set(type, common);
    return type;
  }

  private combineArrays(from: Type, to: Type, isTest: boolean): Type {
    const { types } = this;
    if (types.isArrayInterface(to)) return to;
    if (types.isArrayInterface(from)) return from;
    let source = this.asReferences(from);
    let target = this.asReferences(to);
    let dimensions = 0;
    for (; types.isArray(source) && types.isArray(target); dimensions++) {
      source = types.componentOf(source);
      target = types.componentOf(target);
    }
    let element: Type;
    if (types.isArray(source)) element = types.isArrayInterface(target) ? target : Type.object;
    else if (types.isArray(target)) element = types.isArrayInterface(source) ? source : Type.object;
    else element = this.combine(source, target, isTest);
    for (; dimensions > 0; dimensions--) element = types.arrayOf(element);
    return element;
  }

  /** Sees the innermost arrays of primitives as objects: `int[][]` is an `Object[]`. */
  private asReferences(type: Type): Type {
    const { types } = this;
    if (!types.isArray(type) || types.nameOf(type).endsWith(";")) return type;
    let result = Type.object;
    for (let left = types.dimensions(type) - 1; left > 0; left--) result = types.arrayOf(result);
    return result;
  }
}
