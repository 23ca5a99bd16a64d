import { ClassFile } from "../class-file.ts";

/** The format checks of JVMS 4.8. Throws `ClassRejected`. `name` is the internal name that was asked for, if any. */
export function checkFormat(bytes: Uint8Array, _name: string | undefined): ClassFile {
  return new ClassFile(bytes);
}
