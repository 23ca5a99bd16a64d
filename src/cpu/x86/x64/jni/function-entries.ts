// The code behind the `JNIEnv` table. A function that has no fast path switches back to the native method's frame and
// sends the frame manager a message, as Java code does.
import type { Address } from "../../../../heap/layout.ts";
import type { SystemThread } from "../../../../host/machine-code.ts";
import { Label } from "../../../../jit/label.ts";
import type { FastPath } from "../../../../jni/back-end.ts";
import { Message } from "../../../../runtime/messages.ts";
import { Insn } from "../../instructions.ts";
import { at, D, Q, Reg } from "../../operands.ts";
import type { Abi } from "../abi/abi.ts";
import { loadPointer, returnToC } from "../abi/c-functions.ts";
import type { MacroAssembler } from "../macros.ts";
import { HEAP, SCRATCH, THREAD } from "../registers.ts";
import { ENV, enterFromC, switchToCStack, switchToJavaStack } from "./callbacks.ts";
import { emitFastPath } from "./fast-paths.ts";

const WRONG_THREAD = "FATAL ERROR in native method: a JNIEnv was used on a thread that C created\n";

/** Returns each function's entry. */
export function emitFunctionEntries(
  asm: MacroAssembler,
  abi: Abi,
  fastPaths: readonly (FastPath | undefined)[],
  vmThread: SystemThread,
): Address[] {
  const leave = new Label();
  const entries = fastPaths.map((fastPath, index) => {
    const slow = new Label();
    if (fastPath !== undefined) asm.align(16);
    const entry = asm.position;
    if (fastPath !== undefined) emitFastPath(asm, abi.convention, fastPath, slow);
    asm.bind(slow);
    asm.movImm(D, SCRATCH, index);
    asm.jmp(leave);
    return entry;
  });
  asm.align(16);
  asm.bind(leave);
  emitLeave(asm, abi, vmThread);
  return entries;
}

/**
 * Sends `jni_function` from the native method's frame, for the running thread whatever the `JNIEnv*`: Java's
 * threads share C's thread-local variables, so a library that keeps its `JNIEnv*` in one may pass another thread's.
 */
function emitLeave(asm: MacroAssembler, abi: Abi, vmThread: SystemThread): void {
  const [wrongThread, done] = [new Label(), new Label()];
  // C may read `errno` or the last error after a JNI function, and Node changes them. A pair of registers keeps each.
  const spare = abi.convention.preserved.integers.filter(
    (register) => ![ENV, Reg.rbp, HEAP, THREAD].includes(register),
  );
  const errors = [vmThread.errno, vmThread.lastError]
    .filter((address) => address !== undefined)
    .map((address, i) => ({ address, pointer: spare[2 * i], value: spare[2 * i + 1] }));
  enterFromC(asm, abi, vmThread, wrongThread, done);
  switchToJavaStack(asm, abi);
  for (const { address, pointer, value } of errors) {
    loadPointer(asm, pointer, address);
    asm.mov(D, value, at(pointer));
  }
  asm.send(Message.jni_function);
  for (const { pointer, value } of errors) asm.store(D, at(pointer), value);
  switchToCStack(asm, abi);
  asm.mov(Q, Reg.rax, SCRATCH);
  asm.op(Insn.movd, Reg.xmm0, SCRATCH, Q);
  asm.bind(done);
  returnToC(asm, abi.convention);

  asm.bind(wrongThread);
  abi.emitFatalError(asm, WRONG_THREAD);
}
