// The VM's part of the foreign function API. The library classifies a call's arguments and takes its structures apart,
// which leaves a `CallShape`. A downcall is then a hidden native method, and shares JNI's frames and C stacks. An upcall
// is a trampoline that leads back to the frame of the native method that is running.
import { Acc } from "../classfile/access.ts";
import type { Address, MethodRecord, Ref } from "../heap/layout.ts";
import { type Root, SpaceExhausted } from "../heap/spaces.ts";
import type { Frame } from "../runtime/frames/frames.ts";
import type { InstanceField } from "../runtime/library/members.ts";
import type { CallShape, ForeignLinker } from "../runtime/native-interface.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Thread } from "../runtime/threads/thread.ts";
import type { ForeignBackEnd, Trampoline } from "./back-end.ts";
import { ABORTED } from "./functions/exceptions.ts";
import { hiddenNative, type Libraries } from "./libraries.ts";

const FREED_STUB = "FATAL ERROR in native method: an upcall stub was called after its arena was closed\n";

export class Foreign implements ForeignLinker {
  targetOffset = 0;
  /** The open libraries, each as often as it has been opened. */
  private readonly handles: number[] = [];
  /** Calls of one shape share their code, so making and dropping a handle costs the VM nothing. */
  private readonly downcalls = new Map<string, MethodRecord>();
  private readonly upcallEntries = new Map<string, Address>();
  private readonly upcallReturns = new Set<Address>();
  /** By address. */
  private readonly liveStubs = new Map<number, { readonly trampoline: Trampoline; readonly handle: Root }>();
  private readonly spareStubs: Trampoline[] = [];

  constructor(
    private readonly vm: Runtime,
    private readonly backEnd: ForeignBackEnd,
    private readonly libraries: Libraries,
    /** A C function that outlives the VM. */
    private readonly returnZero: number,
  ) {}

  open(name: string): number {
    const handle = this.libraries.linker.openShared(name);
    if (handle !== 0) this.handles.push(handle);
    return handle;
  }

  close(handle: number): void {
    this.handles.splice(this.handles.indexOf(handle), 1);
    this.libraries.linker.closeShared(handle);
  }

  isOpen(handle: number): boolean {
    return this.handles.includes(handle);
  }

  systemSymbol(name: string): number {
    return this.backEnd.lookupSymbol(name) || this.libraries.linker.systemSymbol(name);
  }

  downcall(shape: CallShape, holder: InstanceField): MethodRecord {
    const { vm, backEnd } = this;
    const key = JSON.stringify(shape);
    let record = this.downcalls.get(key);
    if (record !== undefined) return record;
    this.targetOffset = vm.objects.offsetOf(holder);
    backEnd.publishTargetOffset(this.targetOffset);
    const method = hiddenNative(vm.bootClass(holder.owner as string), Acc.STATIC, "downcall", shape.descriptor);
    const wrapper = backEnd.downcallWrapper(method, shape);
    record = vm.recordOf(method);
    this.libraries.entryPoints.install(method, wrapper);
    this.downcalls.set(key, record);
    return record;
  }

  upcall(shape: CallShape, methodHandle: Ref): number {
    const { vm, spareStubs } = this;
    const entry = this.upcallEntry(shape);
    if (spareStubs.length === 0) spareStubs.push(...this.backEnd.allocateTrampolines());
    if (spareStubs.length === 0) throw new SpaceExhausted("Failed to allocate upcall stub");
    const handle = vm.heap.roots.add(methodHandle);
    const trampoline = spareStubs.pop() as Trampoline;
    trampoline.aim(vm.arena.base + entry, handle);
    this.liveStubs.set(trampoline.address, { trampoline, handle });
    return trampoline.address;
  }

  freeUpcall(address: number): boolean {
    const { vm } = this;
    const stub = this.liveStubs.get(address);
    if (stub === undefined) return false;
    stub.trampoline.aim(vm.arena.base + this.backEnd.fatalEntry(FREED_STUB), 0);
    vm.heap.roots.remove(stub.handle);
    this.liveStubs.delete(address);
    this.spareStubs.push(stub.trampoline);
    return true;
  }

  /** The library reports what an upcall's target throws, and exits. This is for when even that fails, as on a full stack. */
  stopsException(thread: Thread, { pc }: Frame, throwable: Ref): boolean {
    if (!this.upcallReturns.has(pc)) return false;
    const { vm } = this;
    vm.log(`Uncaught exception: ${vm.klassOf(throwable).binaryName}`);
    vm.log("FATAL ERROR in native method: Unrecoverable uncaught exception encountered in an upcall");
    thread.activations.push({ steps: vm.scheduler.halt(thread, ABORTED), handleCount: thread.handles.length });
    thread.inRuntime = true;
    return true;
  }

  /** C may keep a stub for longer than the VM lives, as `atexit` does. */
  dispose(): void {
    for (const { trampoline } of this.liveStubs.values()) trampoline.aim(this.returnZero, 0);
    for (const trampoline of this.spareStubs) trampoline.aim(this.returnZero, 0);
  }

  private upcallEntry(shape: CallShape): Address {
    const key = JSON.stringify(shape);
    const known = this.upcallEntries.get(key);
    if (known !== undefined) return known;
    const { entry, returnPc } = this.backEnd.upcallEntry(shape);
    this.upcallEntries.set(key, entry);
    this.upcallReturns.add(returnPc);
    return entry;
  }
}
