// The Java Native Interface of one VM. A native method is a generated wrapper that calls C on a stack of its own. When
// C calls back, the thread sends `jni_function`, and this module runs that function as the runtime runs any message.
// Nothing in this folder is loaded until a program opens a library.
import { BasicType } from "../classfile/descriptor.ts";
import { NULL, type Ref } from "../heap/layout.ts";
import { SpaceExhausted } from "../heap/spaces.ts";
import type { RefMapper } from "../heap/tracing.ts";
import type { ForeignMemory } from "../host/foreign-memory.ts";
import type { NativeAccess } from "../host/host.ts";
import type { EntryPoints } from "../jit/entry-points.ts";
import type { Field } from "../runtime/classes/field.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { ThreadLayout } from "../runtime/layout.ts";
import { Message } from "../runtime/messages.ts";
import type { NativeInterface } from "../runtime/native-interface.ts";
import type { NativeFunction } from "../runtime/natives.ts";
import { exception, JavaException } from "../runtime/objects/exceptions.ts";
import { materialize } from "../runtime/objects/throwables.ts";
import { type Value, writeSlot } from "../runtime/objects/values.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Steps, Thread } from "../runtime/threads/thread.ts";
import type { JniBackEnd } from "./back-end.ts";
import { Env } from "./env.ts";
import { Foreign } from "./foreign.ts";
import { type JniFunction, type Outcome, type Returns, type Shared, tableOrder } from "./function-table.ts";
import { buildFunctions } from "./functions/index.ts";
import { JavaVm } from "./java-vm.ts";
import { Status, supportedVersions } from "./layout.ts";
import { Libraries } from "./libraries.ts";
import { MemberIds } from "./member-ids.ts";
import { GlobalReferences } from "./references.ts";

export class Jni implements NativeInterface, Shared {
  readonly memory: ForeignMemory;
  readonly methods = new MemberIds<Method>("NoSuchMethodError");
  readonly fields = new MemberIds<Field>("NoSuchFieldError");
  readonly globals: GlobalReferences;
  readonly javaVm: JavaVm;
  readonly libraries: Libraries;
  readonly foreign: Foreign;
  private readonly functions: readonly JniFunction[];
  private readonly envs = new Map<Thread, Env>();

  constructor(
    private readonly vm: Runtime,
    readonly backEnd: JniBackEnd,
    entryPoints: EntryPoints,
  ) {
    // Only the native engine has JNI, and that engine runs only on a host with native access.
    const native = vm.host.native as NativeAccess;
    const vmThread = native.currentThread();
    this.memory = native.openForeignMemory();
    this.globals = new GlobalReferences(vm);
    const { jniVersion } = vm.library.release;
    const vmFunctions = backEnd.emitVmFunctions(vmThread, supportedVersions(jniVersion));
    this.javaVm = new JavaVm(this.memory, backEnd.pointerSize, vmFunctions, tableOrder(jniVersion).length);
    this.libraries = new Libraries(vm, backEnd, entryPoints, this.javaVm, native.openDynamicLinker());
    this.foreign = new Foreign(vm, backEnd.createForeignBackEnd(vmThread), this.libraries, vmFunctions.returnZero);
    this.functions = buildFunctions(this, jniVersion);
    const fastPaths = this.functions.map(({ fastPath }) => fastPath);
    this.javaVm.setEnvFunctions(backEnd.emitEnvFunctions(fastPaths, vmThread).map((entry) => vm.arena.base + entry));
  }

  load(thread: Thread, path: string, caller: Klass): Steps<{ handle: number; version: number }> {
    return this.libraries.load(thread, path, caller);
  }

  unload(thread: Thread, handle: number): Steps {
    return this.libraries.unload(thread, handle);
  }

  symbol(handle: number, name: string): number {
    // The library lets a `SymbolLookup` search after its arena has closed the file.
    if (!this.libraries.isOpen(handle) && !this.foreign.isOpen(handle))
      throw exception("IllegalStateException", "Already closed");
    return this.libraries.linker.symbol(handle, name);
  }

  findNative(method: Method): NativeFunction | undefined {
    return this.libraries.findNative(method);
  }

  handle(thread: Thread, message: Message): Steps | undefined {
    const { vm } = this;
    if (message === Message.jni_attach) {
      this.envs.set(thread, new Env(thread, this.memory, this.javaVm.takeEnv()));
      return undefined;
    }
    // C holds no raw reference, and may allocate for long without passing a poll.
    vm.safepoint();
    if (vm.heap.wantsCollection) vm.heap.makeRoom(0);
    const env = this.envs.get(thread) as Env;
    const { returns, body } = this.functions[thread.argument(Message.jni_function, 0)];
    try {
      const outcome = body(env, this.backEnd.callArguments(env));
      if (typeof outcome === "object") return finish(env, returns, outcome);
      answer(env, returns, outcome);
      return undefined;
    } catch (error) {
      return fail(env, returns, error);
    }
  }

  keepsTurn(thread: Thread): boolean {
    return this.envs.get(thread)?.keepsTurn() === true;
  }

  visitRoots(visit: RefMapper): void {
    for (const env of this.envs.values()) env.visitRoots(visit);
  }

  threadEnded(thread: Thread): void {
    const env = this.envs.get(thread);
    if (env === undefined) return;
    env.dispose();
    this.javaVm.returnEnv(env.pointer);
    this.envs.delete(thread);
  }

  close(): void {
    this.javaVm.close();
    this.foreign.dispose();
    this.libraries.linker.abandon();
    for (const env of this.envs.values()) env.dispose();
    this.envs.clear();
  }
}

function answer({ vm, thread, locals }: Env, returns: Returns, outcome: Outcome): void {
  const { arena } = vm;
  const result = thread.block + ThreadLayout.result;
  if (returns === "pointer") {
    arena.setInt(result, outcome as number);
    arena.setInt(result + 4, Math.floor((outcome as number) / 2 ** 32));
  } else if (returns === "status") arena.setWord(result, (outcome as Status | undefined) ?? Status.ok);
  else if (returns === BasicType.reference) arena.setWord(result, locals.add(outcome as Ref));
  else writeSlot(arena, returns, result, outcome as Value);
}

/**
 * Runs a function's remaining steps. An exception that is already pending is set aside meanwhile, or the next native
 * method to return would throw it.
 */
function* finish(env: Env, returns: Returns, steps: Steps<Outcome>): Steps {
  const earlier = env.thread.handle(env.pending);
  env.pending = NULL;
  try {
    answer(env, returns, yield* steps);
    env.pending ||= earlier.ref;
  } catch (error) {
    yield* fail(env, returns, error);
  }
}

/** No exception unwinds C's frames: it is pending until the native method returns. */
function* fail(env: Env, returns: Returns, error: unknown): Steps {
  const { thread } = env;
  const failure = error instanceof SpaceExhausted ? exception("OutOfMemoryError", error.message) : error;
  if (!(failure instanceof JavaException)) throw error;
  env.pending = NULL;
  try {
    env.pending = yield* materialize(thread, failure);
  } catch (replacement) {
    return yield* fail(env, returns, replacement);
  }
  thread.setResult(returns === "status" ? Status.error : 0);
}
