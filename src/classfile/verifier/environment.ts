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

/** The class being verified, and its defining loader. */
export interface VerifierEnvironment {
  readonly self: ClassView;
  /** May run Java code. What it throws passes through the verifier untouched. */
  load(name: string): Generator<void, ClassView, void>;
  /** What `load` would give, if that needs no work. */
  loaded(name: string): ClassView | undefined;
}
