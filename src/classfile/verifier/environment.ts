import type { ClassFile } from "../class-file.ts";

/** What the verifier needs to know of a loaded class. Names are internal. */
export interface ClassView {
  readonly name: string;
  readonly isInterface: boolean;
  readonly superclass: ClassView | undefined;
  readonly file: ClassFile | undefined;
  /** Whether the two have the same package name and the same defining loader. */
  isSamePackage(other: ClassView): boolean;
}

/** Where the verifiers of HotSpot's releases differ. */
export interface Dialect {
  /** The old verifier's complaint about a constructor that is called on a finished object. */
  readonly notUninitialized: string;
  /** The complaint about an `invokespecial` that names an interface other than a direct superinterface. */
  readonly notDirectInterface: string;
  /** Whether a stack map's frames are read to its end and then counted. A map that claims none is then not read. */
  readonly countsFramesAfterwards: boolean;
  /** Whether a handler around `super()` that can return has a complaint of its own. */
  readonly tracesConstructorHandlers: boolean;
  /** Whether a branch that is longer than any method has a complaint of its own. */
  readonly limitsBranchOffsets: boolean;
}

/** The class being verified, and its defining loader. */
export interface VerifierEnvironment {
  readonly self: ClassView;
  readonly dialect: Dialect;
  /** May run Java code. What it throws passes through the verifier untouched. */
  load(name: string): Generator<void, ClassView, void>;
  /** What `load` would give, if that needs no work. */
  loaded(name: string): ClassView | undefined;
}
