// The code behind the `JavaVM`'s table. Any thread may call it, even after the VM has gone, so it lies on a page of its
// own that is never freed, and touches the arena only once it knows that the caller is the VM's system thread.
import { Kind } from "../../../../classfile/descriptor.ts";
import { SpaceExhausted } from "../../../../heap/spaces.ts";
import { PAGE_SIZE, type SystemThread } from "../../../../host/machine-code.ts";
import { CodeMemory } from "../../../../jit/code-memory.ts";
import { Label } from "../../../../jit/label.ts";
import type { VmFunctions } from "../../../../jni/back-end.ts";
import { EnvLayout, Status } from "../../../../jni/layout.ts";
import { ThreadLayout } from "../../../../runtime/layout.ts";
import { Assembler } from "../../assembler.ts";
import { at, Cond, D, Q, Reg } from "../../operands.ts";
import type { Abi } from "../abi/abi.ts";
import { POINTER, parameterRegisters } from "../abi/c-functions.ts";
import { EngineGlobal } from "../globals.ts";
import type { Machine } from "../machine.ts";
import { SCRATCH, SCRATCH2 } from "../registers.ts";

enum PageLayout {
  /** The handle of the system thread that runs Java, or 0 once the VM is closed. */
  vmThread = 0,
  /** Pointer to the pointer to the running thread's block. */
  runningThread = 8,
  arena = 16,
  code = 32,
}

/** Where `findEnv` leaves the `JNIEnv*`. */
const ENV = SCRATCH;

export function emitVmFunctions(
  { host, abi, arena }: Machine,
  vmThread: SystemThread,
  versions: readonly number[],
): VmFunctions {
  const page = host.allocatePage();
  if (page === undefined) throw new SpaceExhausted("no memory for the JavaVM");
  const words = new BigInt64Array(page.bytes.buffer);
  words[PageLayout.vmThread / 8] = BigInt(vmThread.handle);
  words[PageLayout.runningThread / 8] = arena.i64[EngineGlobal.runningThread >> 3];
  words[PageLayout.arena / 8] = BigInt(arena.base);

  const memory = new CodeMemory(page.bytes);
  const asm = new Assembler(memory.begin(PageLayout.code, PAGE_SIZE), PageLayout.code);
  const define = (emit: (asm: Assembler, abi: Abi) => void): number => {
    const start = asm.position;
    emit(asm, abi);
    return page.address + start;
  };
  const functions = {
    destroyJavaVm: define(() => answer(asm, Status.error)),
    attachCurrentThread: define(emitAttach),
    detachCurrentThread: define(emitDetach),
    getEnv: define(() => emitGetEnv(asm, abi, versions)),
    hookCaller: define(emitHookCaller),
    returnZero: define(() => answer(asm, Status.ok)),
    close() {
      words[PageLayout.vmThread / 8] = 0n;
    },
  };
  memory.finish(asm.position);
  return functions;
}

function answer(asm: Assembler, status: Status): void {
  asm.movImm(D, Reg.rax, status);
  asm.ret();
}

/** Goes on with the caller's `JNIEnv*` in `ENV`, or returns `otherwise` if the caller is no Java thread. */
function findEnv(asm: Assembler, abi: Abi, otherwise: Status): void {
  const page = SCRATCH2;
  asm.leaCode(page, 0);
  abi.loadSystemThread(asm, Reg.rax);
  asm.cmp(Q, Reg.rax, at(page, PageLayout.vmThread));
  const isForeign = asm.skipIf(Cond.notEqual);
  asm.mov(Q, Reg.rax, at(page, PageLayout.runningThread));
  asm.mov(Q, Reg.rax, at(Reg.rax));
  asm.test(Q, Reg.rax, Reg.rax);
  const isRunning = asm.skipIf(Cond.notEqual);
  asm.land(isForeign);
  answer(asm, otherwise);
  asm.land(isRunning);
  asm.mov(D, ENV, at(Reg.rax, ThreadLayout.jniEnv));
  asm.add(Q, ENV, at(page, PageLayout.arena));
  asm.mov(Q, ENV, at(ENV, EnvLayout.pointer));
}

function emitAttach(asm: Assembler, abi: Abi): void {
  const [, result] = parameterRegisters(abi.convention, [POINTER, POINTER]);
  asm.movImm(Q, at(result), 0);
  findEnv(asm, abi, Status.error);
  asm.store(Q, at(result), ENV);
  answer(asm, Status.ok);
}

/** A thread with Java frames cannot detach, and any other is detached already. */
function emitDetach(asm: Assembler, abi: Abi): void {
  findEnv(asm, abi, Status.ok);
  answer(asm, Status.error);
}

function emitGetEnv(asm: Assembler, abi: Abi, versions: readonly number[]): void {
  const [, result, version] = parameterRegisters(abi.convention, [POINTER, POINTER, Kind.int]);
  const isSupported = new Label();
  asm.movImm(Q, at(result), 0);
  findEnv(asm, abi, Status.detached);
  for (const supported of versions) {
    asm.cmpImm(D, version, supported);
    asm.jumpIf(Cond.equal, isSupported);
  }
  answer(asm, Status.wrongVersion);
  asm.bind(isSupported);
  asm.store(Q, at(result), ENV);
  answer(asm, Status.ok);
}

function emitHookCaller(asm: Assembler, abi: Abi): void {
  const [first, second, hook, javaVm] = parameterRegisters(abi.convention, [POINTER, POINTER, Kind.long, Kind.long]);
  asm.mov(Q, first, javaVm);
  asm.zero(second);
  asm.jmpIndirect(hook);
}
