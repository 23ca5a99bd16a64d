/** A class file that must not be used. The runtime turns it into the Java error that it names. */
export class ClassRejected {
  constructor(
    /** An internal name, such as "java/lang/ClassFormatError". */
    readonly errorClass: string,
    readonly message: string,
  ) {}
}

export const formatError = (message: string): ClassRejected => new ClassRejected("java/lang/ClassFormatError", message);
export const verifyError = (message: string): ClassRejected => new ClassRejected("java/lang/VerifyError", message);
