// The `JavaVM` and its functions. C's own threads call them, and so do destructors after the VM has gone. So they are
// machine code on a page outside the arena, which is never freed.
import { SpaceExhausted } from "../heap/spaces.ts";
import { ThreadLayout } from "../runtime/layout.ts";
import { Assembler, Label } from "../x86/assembler.ts";
import { EngineGlobal } from "../x86/globals.ts";
import type { Machine } from "../x86/machine.ts";
import { at, Cond, D, Q, Reg } from "../x86/operands.ts";
import { loadSystemThread } from "./function-entries.ts";
import { Status, supportedVersions } from "./layout.ts";

enum PageLayout {
  /** Pointer to the table. */
  javaVm = 0,
  /** The system thread that runs Java, or 0 once the VM is closed. */
  vmThread = 8,
  /** Pointer to the pointer to the running thread's block. */
  runningThread = 16,
  arena = 24,
  table = 32,
  code = 128,
}

enum Slot {
  DestroyJavaVM = 3,
  AttachCurrentThread,
  DetachCurrentThread,
  GetEnv,
  AttachCurrentThreadAsDaemon,
}

export class JavaVm {
  /** The `JavaVM*`. */
  readonly address: number;
  /** The C function of a static native `(long hook, long javaVm)`, which calls a library's `hook(javaVm, NULL)`. */
  readonly hookCaller: number;
  private readonly words: BigInt64Array;

  constructor({ host, arena }: Machine, vmThread: number) {
    const page = host.allocatePage();
    if (page === undefined) throw new SpaceExhausted("no memory for the JavaVM");
    this.address = page.address;
    this.words = new BigInt64Array(page.bytes.buffer);
    this.words[PageLayout.javaVm / 8] = BigInt(page.address + PageLayout.table);
    this.words[PageLayout.vmThread / 8] = BigInt(vmThread);
    this.words[PageLayout.runningThread / 8] = arena.i64[EngineGlobal.runningThread >> 3];
    this.words[PageLayout.arena / 8] = BigInt(arena.base);

    const asm = new Assembler(page.bytes, PageLayout.code);
    const define = (slot: Slot, emit: () => void): void => {
      this.words[PageLayout.table / 8 + slot] = BigInt(page.address + asm.position);
      emit();
    };
    define(Slot.DestroyJavaVM, () => answer(asm, Status.error));
    define(Slot.AttachCurrentThread, () => emitAttach(asm));
    define(Slot.AttachCurrentThreadAsDaemon, () => emitAttach(asm));
    define(Slot.DetachCurrentThread, () => {
      // A thread with Java frames cannot detach, and any other is detached already.
      findEnv(asm, Status.ok);
      answer(asm, Status.error);
    });
    define(Slot.GetEnv, () => emitGetEnv(asm));
    this.hookCaller = page.address + asm.position;
    asm.mov(Q, Reg.rdi, Reg.rcx);
    asm.zero(Reg.rsi);
    asm.jmpIndirect(Reg.rdx);
  }

  /** From now on every thread counts as detached. */
  close(): void {
    this.words[PageLayout.vmThread / 8] = 0n;
  }
}

function answer(asm: Assembler, status: Status): void {
  asm.movImm(D, Reg.rax, status);
  asm.ret();
}

/** Goes on with the caller's `JNIEnv*` in RCX, or returns `otherwise` if it is no Java thread. */
function findEnv(asm: Assembler, otherwise: Status): void {
  const page = Reg.rdi;
  asm.leaCode(page, 0);
  loadSystemThread(asm, Reg.rax);
  asm.cmp(Q, Reg.rax, at(page, PageLayout.vmThread));
  const isForeign = asm.skipIf(Cond.notEqual);
  asm.mov(Q, Reg.rax, at(page, PageLayout.runningThread));
  asm.mov(Q, Reg.rax, at(Reg.rax));
  asm.test(Q, Reg.rax, Reg.rax);
  const isRunning = asm.skipIf(Cond.notEqual);
  asm.land(isForeign);
  answer(asm, otherwise);
  asm.land(isRunning);
  asm.mov(D, Reg.rcx, at(Reg.rax, ThreadLayout.jniEnv));
  asm.add(Q, Reg.rcx, at(page, PageLayout.arena));
}

function emitAttach(asm: Assembler): void {
  asm.movImm(Q, at(Reg.rsi), 0);
  findEnv(asm, Status.error);
  asm.store(Q, at(Reg.rsi), Reg.rcx);
  answer(asm, Status.ok);
}

function emitGetEnv(asm: Assembler): void {
  const isSupported = new Label();
  asm.movImm(Q, at(Reg.rsi), 0);
  findEnv(asm, Status.detached);
  for (const version of supportedVersions()) {
    asm.cmpImm(D, Reg.rdx, version);
    asm.jumpIf(Cond.equal, isSupported);
  }
  answer(asm, Status.wrongVersion);
  asm.bind(isSupported);
  asm.store(Q, at(Reg.rsi), Reg.rcx);
  answer(asm, Status.ok);
}
