// The code behind the `JNIEnv` table. A function that has no fast path switches back to the native method's frame and
// sends the frame manager a message, as Java code does.
import type { Address } from "../../../../heap/layout.ts";
import type { SystemThread } from "../../../../host/machine-code.ts";
import { Label } from "../../../../jit/label.ts";
import type { FastPath } from "../../../../jni/back-end.ts";
import { Message } from "../../../../runtime/messages.ts";
import { Insn } from "../../instructions.ts";
import { at, D, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { SCRATCH } from "../registers.ts";
import { loadPointer } from "./c-functions.ts";
import { emitFatalError, enterFromC, returnToC, switchToCStack, switchToJavaStack } from "./callbacks.ts";
import { emitFastPath } from "./fast-paths.ts";

/** C may read `errno` after a JNI function, and Node changes it meanwhile, so these two keep it. */
const ERRNO_POINTER = Reg.r13;
const ERRNO = Reg.r14;

const WRONG_THREAD = "FATAL ERROR in native method: a JNIEnv was used on a thread that C created\n";

/** Returns each function's entry. */
export function emitFunctionEntries(
  asm: MacroAssembler,
  fastPaths: readonly (FastPath | undefined)[],
  vmThread: SystemThread,
): Address[] {
  const leave = new Label();
  const entries = fastPaths.map((fastPath, index) => {
    const slow = new Label();
    if (fastPath !== undefined) asm.align(16);
    const entry = asm.position;
    if (fastPath !== undefined) emitFastPath(asm, fastPath, slow);
    asm.bind(slow);
    asm.movImm(D, SCRATCH, index);
    asm.jmp(leave);
    return entry;
  });
  asm.align(16);
  asm.bind(leave);
  emitLeave(asm, vmThread);
  return entries;
}

/**
 * Sends `jni_function` from the native method's frame, for the running thread whatever the `JNIEnv*`: Java's
 * threads share C's thread-local variables, so a library that keeps its `JNIEnv*` in one may pass another thread's.
 */
function emitLeave(asm: MacroAssembler, vmThread: SystemThread): void {
  const [wrongThread, done] = [new Label(), new Label()];
  enterFromC(asm, vmThread, wrongThread, done);
  switchToJavaStack(asm);
  loadPointer(asm, ERRNO_POINTER, vmThread.errno);
  asm.mov(D, ERRNO, at(ERRNO_POINTER));
  asm.send(Message.jni_function);
  asm.store(D, at(ERRNO_POINTER), ERRNO);
  switchToCStack(asm);
  asm.mov(Q, Reg.rax, SCRATCH);
  asm.op(Insn.movd, Reg.xmm0, SCRATCH, Q);
  asm.bind(done);
  returnToC(asm);

  asm.bind(wrongThread);
  emitFatalError(asm, WRONG_THREAD);
}
