import type { ClassFile } from "../class-file.ts";
import { Assumptions, type Premises } from "./assumptions.ts";
import type { VerifierEnvironment } from "./environment.ts";
import { ClassRejected } from "./errors.ts";
import { Version } from "./format-reader.ts";
import { MethodInference } from "./inference.ts";
import { ClassNeeded, TypeLattice } from "./inference-types.ts";
import { UnreadableStackMap } from "./stack-map.ts";
import { TypeChecker } from "./type-checker.ts";
import { TypeTable } from "./types.ts";

export type { VerifierEnvironment } from "./environment.ts";

/** What is remembered of a class file that has passed the format checks. */
export interface Verdict {
  /** Set once it has also passed the type checker. */
  premises: Premises | undefined;
}

/** Verifies a class that has passed `checkFormat` (JVMS 4.10). Throws `ClassRejected`, or what `env.load` throws. */
export function* verifyClass(
  file: ClassFile,
  env: VerifierEnvironment,
  verdict?: Verdict,
): Generator<void, void, void> {
  const types = new TypeTable(file, env.dialect);
  if (verdict?.premises !== undefined && (yield* new Assumptions(types, env).holdAgain(verdict.premises))) return;
  let rejection: ClassRejected | undefined;
  if (file.majorVersion >= Version.java6) {
    const assumptions = new Assumptions(types, env);
    const fault = checkTypes(types, assumptions);
    // The assumptions were all made before the fault was found, so a false one comes first.
    rejection = (yield* assumptions.check()) ?? fault;
    if (rejection === undefined) {
      if (verdict !== undefined) verdict.premises = assumptions.premises;
      return;
    }
    if (file.majorVersion > Version.java6 || rejection instanceof UnreadableStackMap) throw rejection;
  }
  const fault = yield* inferTypes(new TypeLattice(types, env));
  // A version 50 class that fails both ways gets the type checker's message.
  if (fault !== undefined) throw new ClassRejected(fault.errorClass, (rejection ?? fault).message);
}

function checkTypes(types: TypeTable, assumptions: Assumptions): ClassRejected | undefined {
  const { file } = types;
  const checker = new TypeChecker(types, assumptions);
  try {
    for (const method of file.methods) {
      const code = file.code(method);
      if (code !== undefined) checker.checkMethod(method, code);
    }
    return undefined;
  } catch (error) {
    if (error instanceof ClassRejected) return error;
    throw error;
  }
}

function* inferTypes(lattice: TypeLattice): Generator<void, ClassRejected | undefined, void> {
  const { file } = lattice.types;
  for (const method of file.methods) {
    const code = file.code(method);
    if (code === undefined) continue;
    let inference: MethodInference | undefined;
    for (;;) {
      try {
        inference ??= new MethodInference(lattice, method, code);
        inference.run();
        break;
      } catch (error) {
        if (error instanceof ClassRejected) return error;
        if (!(error instanceof ClassNeeded)) throw error;
        yield* lattice.load(error.type);
      }
    }
  }
  return undefined;
}
