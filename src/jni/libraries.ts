// Opens JNI libraries and runs their hooks, and binds native methods to C functions: by mangled name at a method's
// first call, or when C calls `RegisterNatives`.
import { Acc } from "../classfile/access.ts";
import { Kind } from "../classfile/descriptor.ts";
import type { Ref } from "../heap/layout.ts";
import type { DynamicLinker } from "../host/dynamic-linker.ts";
import type { EntryPoints } from "../jit/entry-points.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import { Method } from "../runtime/classes/method.ts";
import { call } from "../runtime/frames/calls.ts";
import { MethodLayout } from "../runtime/layout.ts";
import { JniVersion } from "../runtime/native-interface.ts";
import type { NativeFunction } from "../runtime/natives.ts";
import { exception } from "../runtime/objects/exceptions.ts";
import type { Value } from "../runtime/objects/values.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Steps, Thread } from "../runtime/threads/thread.ts";
import type { JniBackEnd } from "./back-end.ts";
import type { JavaVm } from "./java-vm.ts";
import { supportedVersions } from "./layout.ts";
import { functionNames } from "./mangling.ts";

type CallOfC = (thread: Thread, ...parameters: Value[]) => Steps<Value>;

/** A native method that stack traces leave out, and that is to get a wrapper as its entry. */
export function hiddenNative(owner: Klass, flags: number, name: string, descriptor: string): Method {
  const method = Method.synthetic(owner, flags, name, descriptor);
  // A synthetic method without `native` would be taken for a method-handle linker.
  method.native = (thread, ...parameters) => call<Value>(thread, method, parameters);
  return method;
}

/** The open libraries, and the methods that are bound to their functions. */
export class Libraries {
  /** By a library's handle: the class that has loaded the library. */
  private readonly loadedBy = new Map<number, Klass>();
  private readonly bound = new Set<Method>();
  private bindings = 0;

  constructor(
    private readonly vm: Runtime,
    private readonly backEnd: JniBackEnd,
    readonly entryPoints: EntryPoints,
    private readonly javaVm: JavaVm,
    readonly linker: DynamicLinker,
  ) {}

  *load(thread: Thread, path: string, caller: Klass): Steps<{ handle: number; version: number }> {
    const handle = this.linker.open(path);
    if (typeof handle === "string") throw exception("UnsatisfiedLinkError", `${path}: ${handle}`);
    const bindings = this.bindings;
    try {
      const version = (yield* this.callHook(thread, handle, "JNI_OnLoad", caller)) ?? JniVersion.v1_1;
      if (!supportedVersions(this.vm.library.release.jniVersion).includes(version)) {
        const hex = (version >>> 0).toString(16).toUpperCase().padStart(8, "0");
        throw exception("UnsatisfiedLinkError", `unsupported JNI version 0x${hex} required by ${path}`);
      }
      this.loadedBy.set(handle, caller);
      return { handle, version };
    } catch (error) {
      // A failed `JNI_OnLoad` may have registered methods, which can still be called. The library then stays open.
      if (this.bindings === bindings) this.linker.close(handle);
      throw error;
    }
  }

  *unload(thread: Thread, handle: number): Steps {
    const caller = this.loadedBy.get(handle);
    if (caller === undefined) return;
    this.loadedBy.delete(handle);
    try {
      yield* this.callHook(thread, handle, "JNI_OnUnload", caller);
    } finally {
      this.linker.close(handle);
    }
  }

  isOpen(handle: number): boolean {
    return this.loadedBy.has(handle);
  }

  findNative(method: Method): NativeFunction | undefined {
    for (const name of functionNames(method.owner.name, method.name, method.descriptor)) {
      for (const [handle, { loader }] of this.loadedBy) {
        const address = loader === method.owner.loader ? this.linker.symbol(handle, name) : 0;
        if (address !== 0) return (thread, ...parameters) => this.firstCall(thread, method, address, parameters);
      }
    }
    return undefined;
  }

  /** A method that is refused native access stays unbound, so each call of it comes here and is refused again. */
  private *firstCall(thread: Thread, method: Method, address: number, parameters: Value[]): Steps<Value> {
    const held = parameters.map((value, i) =>
      method.argumentKinds[i] === Kind.reference ? thread.handle(value as Ref) : value,
    );
    const check = this.vm.library.release.checkNativeAccess(thread, method);
    if (check !== undefined) yield* check;
    const callC = this.bind(method, address);
    return yield* callC(thread, ...held.map((value) => (typeof value === "object" ? value.ref : value)));
  }

  /** Sends all callers of `method` to the C function at `address`. Returns the method's new `native`. */
  bind(method: Method, address: number): CallOfC {
    const { owner, flags, name, descriptor } = method;
    this.install(method, address);
    this.bound.add(method);
    this.bindings++;
    // A call that has reached the interpreter's native entry already has its frame and its lock. So it reaches C
    // through a twin of the method, which is hidden and not synchronized.
    let twin: Method | undefined;
    const callC: CallOfC = (thread, ...parameters) => {
      twin ??= this.hiddenMethod(owner, flags & Acc.STATIC, name, descriptor, address);
      return call<Value>(thread, twin, parameters);
    };
    method.native = callC;
    return callC;
  }

  /** The next call looks for the method's function by name again. */
  unbind(method: Method): void {
    if (!this.bound.delete(method)) return;
    method.native = undefined;
    this.entryPoints.uninstall(method);
  }

  private install(method: Method, address: number): void {
    const { vm } = this;
    const wrapper = this.backEnd.wrapperFor(method);
    vm.arena.i64[(vm.recordOf(method) + MethodLayout.nativeFunction) >> 3] = BigInt(address);
    this.entryPoints.install(method, wrapper);
  }

  /** The class gives `FindClass` a loader. */
  private hiddenMethod(owner: Klass, flags: number, name: string, descriptor: string, address: number): Method {
    const method = hiddenNative(owner, flags, name, descriptor);
    this.install(method, address);
    return method;
  }

  /** Calls `JNI_OnLoad` or `JNI_OnUnload`. The result is undefined if the library has no such function. */
  private *callHook(thread: Thread, handle: number, name: string, caller: Klass): Steps<number | undefined> {
    const hook = this.linker.symbol(handle, name);
    if (hook === 0) return undefined;
    const { hookCaller, address } = this.javaVm;
    const method = this.hiddenMethod(caller, Acc.STATIC, name, "(JJ)I", hookCaller);
    return yield* call(thread, method, [BigInt(hook), BigInt(address)]);
  }
}
