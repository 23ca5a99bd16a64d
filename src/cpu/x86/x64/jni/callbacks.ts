// The way from C back to the frame of the native method that has called it, and on to C again. JNI's functions and
// upcalls both take it. C's frames wait on their own stack meanwhile.

import type { SystemThread } from "../../../../host/machine-code.ts";
import type { Destination } from "../../../../jit/label.ts";
import { EnvLayout } from "../../../../jni/layout.ts";
import { ThreadLayout } from "../../../../runtime/layout.ts";
import type { Assembler } from "../../assembler.ts";
import { at, Cond, D, type Mem, Q, Reg } from "../../operands.ts";
import type { Abi } from "../abi/abi.ts";
import { loadPointer, savePreserved } from "../abi/c-functions.ts";
import { EngineGlobal } from "../globals.ts";
import { field, global, HEAP, THREAD, thread } from "../registers.ts";

/** After `enterFromC`: points to the arguments that C has put on its stack. The others are still in their registers. */
export const STACK_ARGUMENTS = Reg.rax;
export const ENV = Reg.rbx;
const env = (offset: EnvLayout): Mem => field(ENV, offset);

/**
 * Saves C's registers, and sets `HEAP` and `THREAD`. It goes to `noThread`, with a result of 0, if no Java thread is
 * running, as when a library's destructor calls.
 */
export function enterFromC(
  asm: Assembler,
  abi: Abi,
  vmThread: SystemThread,
  wrongThread: Destination,
  noThread: Destination,
): void {
  const saved = savePreserved(asm, abi.convention);
  abi.loadSystemThread(asm, Reg.rax);
  loadPointer(asm, Reg.rbx, vmThread.handle);
  asm.cmp(Q, Reg.rax, Reg.rbx);
  asm.jumpIf(Cond.notEqual, wrongThread);
  asm.leaCode(HEAP, 0);
  asm.zero(Reg.rax);
  asm.mov(Q, THREAD, global(EngineGlobal.runningThread));
  asm.mov(Q, THREAD, at(THREAD));
  asm.test(Q, THREAD, THREAD);
  asm.jumpIf(Cond.equal, noThread);
  asm.lea(Q, STACK_ARGUMENTS, at(Reg.rsp, saved + 8 + abi.convention.shadowSpace));
}

export function switchToJavaStack(asm: Assembler, { stackBounds }: Abi): void {
  asm.mov(D, ENV, thread(ThreadLayout.jniEnv));
  // This push also aligns the C stack for the native methods that Java may call meanwhile.
  asm.push(env(EnvLayout.cStack));
  asm.store(Q, env(EnvLayout.cStack), Reg.rsp);
  stackBounds?.leaveC(asm, env);
  asm.mov(Q, Reg.rbp, env(EnvLayout.frame));
  asm.mov(Q, Reg.rsp, env(EnvLayout.javaStack));
}

/** The frame and stack pointers must be as `switchToJavaStack` has left them. */
export function switchToCStack(asm: Assembler, { stackBounds }: Abi): void {
  asm.mov(D, ENV, thread(ThreadLayout.jniEnv));
  asm.store(Q, env(EnvLayout.frame), Reg.rbp);
  asm.store(Q, env(EnvLayout.javaStack), Reg.rsp);
  asm.mov(Q, Reg.rsp, env(EnvLayout.cStack));
  stackBounds?.enterC(asm, env);
  asm.pop(env(EnvLayout.cStack));
}
