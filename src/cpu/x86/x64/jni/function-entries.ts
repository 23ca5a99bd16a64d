// The code behind the `JNIEnv` table. A function that has no fast path switches back to the native method's frame and
// sends the frame manager a message, as Java code does. C's frames wait on their own stack meanwhile.
import type { Address } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import type { FastPath, SystemThread } from "../../../../jni/back-end.ts";
import { EnvLayout } from "../../../../jni/layout.ts";
import { ThreadLayout } from "../../../../runtime/layout.ts";
import { Message } from "../../../../runtime/messages.ts";
import type { Assembler } from "../../assembler.ts";
import { Insn } from "../../instructions.ts";
import { at, Cond, D, type Mem, Q, Reg } from "../../operands.ts";
import { NATIVE } from "../conventions.ts";
import { EngineGlobal } from "../globals.ts";
import type { MacroAssembler } from "../macros.ts";
import { field, global, HEAP, SCRATCH, THREAD, thread } from "../registers.ts";
import { loadSystemThread } from "./c-functions.ts";
import { emitFastPath } from "./fast-paths.ts";

/** During `jni_function`: points to the arguments that C has put on its stack. The others are in their registers. */
export const STACK_ARGUMENTS = Reg.rax;
const ENV = Reg.rbx;
/** C may read `errno` after a JNI function, and Node changes it meanwhile, so these two keep it. */
const ERRNO_POINTER = Reg.r13;
const ERRNO = Reg.r14;
const env = (offset: EnvLayout): Mem => field(ENV, offset);

enum Syscall {
  write = 1,
}
const STDERR = 2;
const WRONG_THREAD = "FATAL ERROR in native method: a JNIEnv was used on a thread that C created\n";

const loadPointer = (asm: Assembler, to: Reg, address: number): void =>
  asm.movImm64(to, address | 0, Math.floor(address / 2 ** 32));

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
  for (const register of NATIVE.preserved) asm.push(register);
  loadSystemThread(asm, Reg.rax);
  loadPointer(asm, Reg.rbx, vmThread.handle);
  asm.cmp(Q, Reg.rax, Reg.rbx);
  asm.jumpIf(Cond.notEqual, wrongThread);
  asm.leaCode(HEAP, 0);
  // No thread runs when a library's destructor calls. The answer is then 0.
  asm.zero(Reg.rax);
  asm.mov(Q, THREAD, global(EngineGlobal.runningThread));
  asm.mov(Q, THREAD, at(THREAD));
  asm.test(Q, THREAD, THREAD);
  asm.jumpIf(Cond.equal, done);

  asm.mov(D, ENV, thread(ThreadLayout.jniEnv));
  asm.lea(Q, STACK_ARGUMENTS, at(Reg.rsp, 8 * (NATIVE.preserved.length + 1)));
  // This push also aligns the C stack for the native methods that Java may call meanwhile.
  asm.push(env(EnvLayout.cStack));
  asm.store(Q, env(EnvLayout.cStack), Reg.rsp);
  asm.mov(Q, Reg.rbp, env(EnvLayout.frame));
  asm.mov(Q, Reg.rsp, env(EnvLayout.javaStack));
  loadPointer(asm, ERRNO_POINTER, vmThread.errno);
  asm.mov(D, ERRNO, at(ERRNO_POINTER));
  asm.send(Message.jni_function);
  asm.store(D, at(ERRNO_POINTER), ERRNO);
  asm.store(Q, env(EnvLayout.frame), Reg.rbp);
  asm.store(Q, env(EnvLayout.javaStack), Reg.rsp);
  asm.mov(Q, Reg.rsp, env(EnvLayout.cStack));
  asm.pop(env(EnvLayout.cStack));
  asm.mov(Q, Reg.rax, SCRATCH);
  asm.op(Insn.movd, Reg.xmm0, SCRATCH, Q);
  asm.bind(done);
  for (const register of NATIVE.preserved.toReversed()) asm.pop(register);
  asm.ret();

  const text = asm.position;
  for (const letter of WRONG_THREAD) asm.byte(letter.charCodeAt(0));
  asm.bind(wrongThread);
  asm.movImm(D, Reg.rax, Syscall.write);
  asm.movImm(D, Reg.rdi, STDERR);
  asm.leaCode(Reg.rsi, text);
  asm.movImm(D, Reg.rdx, WRONG_THREAD.length);
  asm.syscall();
  asm.ud2();
}
