// What C points to: the `JavaVM` with its functions, and each `JNIEnv` with their table. C's own threads use them, and
// so do destructors after the VM has gone. So they lie outside the arena, and are never freed.

import { Assembler, Label } from "../cpu/x86/assembler.ts";
import { at, Cond, D, Q, Reg } from "../cpu/x86/operands.ts";
import { EngineGlobal } from "../cpu/x86/x64/globals.ts";
import type { Machine } from "../cpu/x86/x64/machine.ts";
import { SpaceExhausted } from "../heap/spaces.ts";
import type { ForeignMemory } from "../host/foreign-memory.ts";
import { ThreadLayout } from "../runtime/layout.ts";
import { loadSystemThread } from "./function-entries.ts";
import { RESERVED_ENTRIES } from "./function-table.ts";
import { EnvLayout, Status, supportedVersions } from "./layout.ts";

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
  envTable = 2048,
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
  /** A function that only returns 0. */
  private readonly nothing: number;
  /** Those of threads that have ended. */
  private readonly spareEnvs: number[] = [];

  constructor(
    { host, arena }: Machine,
    private readonly memory: ForeignMemory,
    vmThread: number,
  ) {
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
    this.nothing = page.address + asm.position;
    answer(asm, Status.ok);
  }

  /** Fills the `JNIEnv` table with these process addresses. */
  setFunctions(entries: readonly number[]): void {
    this.words.set(entries.map(BigInt), PageLayout.envTable / 8 + RESERVED_ENTRIES);
  }

  /** A `JNIEnv*` that no other living thread has. It points to the table's address and nothing else. */
  takeEnv(): number {
    const env = this.spareEnvs.pop() ?? this.memory.reallocate(0, 8);
    if (env === 0) throw new SpaceExhausted("C heap space");
    this.memory.setPointer(env, this.address + PageLayout.envTable);
    return env;
  }

  returnEnv(env: number): void {
    this.spareEnvs.push(env);
  }

  /** From now on every thread counts as detached, and no JNI function does anything. */
  close(): void {
    this.words.fill(BigInt(this.nothing), PageLayout.envTable / 8 + RESERVED_ENTRIES);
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
  asm.mov(Q, Reg.rcx, at(Reg.rcx, EnvLayout.pointer));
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
