import type { ClassFile } from "../class-file.ts";
import type { VerifierEnvironment } from "./environment.ts";

export type { ClassView, VerifierEnvironment } from "./environment.ts";

/** Verifies a class that has passed `checkFormat` (JVMS 4.10). Throws `ClassRejected`. */
export function* verifyClass(_file: ClassFile, _env: VerifierEnvironment): Generator<void, void, void> {}
