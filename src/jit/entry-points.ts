import type { Address } from "../heap/layout.ts";
import type { Method } from "../runtime/classes/method.ts";
import { isLinkerKind, type MethodKind, MethodLayout } from "../runtime/layout.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Target } from "./target.ts";

/** Keeps the entries in each method's record, and the direct calls to it, pointing at its current code. */
export class EntryPoints {
  /** By method id: where its direct calls end, in code that may still run. */
  private readonly callers = new Map<number, Set<Address>>();

  constructor(
    private readonly vm: Runtime,
    private readonly target: Target,
  ) {
    vm.arena.setPointer(MethodLayout.interpretedEntry, target.stubs.fillVtableInterpreted);
    vm.arena.setPointer(MethodLayout.compiledEntry, target.stubs.fillVtableCompiled);
  }

  /** Gives a new record its entries. */
  link(method: Method): void {
    const { arena } = this.vm;
    const { record } = method;
    const kind: MethodKind = arena.int(record + MethodLayout.kind);
    const entry = this.target.interpreter.entries[kind];
    arena.setPointer(record + MethodLayout.interpreterEntry, entry);
    arena.setPointer(record + MethodLayout.interpretedEntry, entry);
    arena.setPointer(record + MethodLayout.compiledEntry, this.target.stubs.linkAdapter);
    if (isLinkerKind(kind)) this.target.publishHandleLayout();
    const routine = this.target.routines.entryOf(method);
    if (routine !== 0) this.install(method, routine);
  }

  /** Where compiled code calls `method` now. */
  compiledEntry(method: Method): Address {
    const { vm, target } = this;
    const at = vm.recordOf(method) + MethodLayout.compiledEntry;
    if (vm.arena.pointer(at) === target.stubs.linkAdapter) vm.arena.setPointer(at, this.adapter(method));
    return vm.arena.pointer(at);
  }

  /** Notes a direct call to `compiledEntry(method)`, which ends at `end`. */
  addCaller(method: Method, end: Address): void {
    const ends = this.callers.get(method.id);
    if (ends === undefined) this.callers.set(method.id, new Set<Address>().add(end));
    else ends.add(end);
    // A class that was defined while the caller was being compiled may have retired the code that it calls.
    this.target.retargetCall(end, this.vm.arena.pointer(method.record + MethodLayout.compiledEntry));
  }

  removeCaller({ id }: Method, end: Address): void {
    const ends = this.callers.get(id) as Set<Address>;
    ends.delete(end);
    if (ends.size === 0) this.callers.delete(id);
  }

  /** Sends all callers to code in the compiled convention. */
  install(method: Method, entry: Address): void {
    this.redirect(method, this.target.i2c(method.argumentKinds), entry);
  }

  /** Sends all callers back to the interpreter. */
  uninstall(method: Method): void {
    this.redirect(method, this.vm.arena.pointer(method.record + MethodLayout.interpreterEntry), this.adapter(method));
  }

  private adapter({ record, argumentKinds }: Method): Address {
    const kind: MethodKind = this.vm.arena.int(record + MethodLayout.kind);
    return isLinkerKind(kind) ? this.target.linker(kind, argumentKinds) : this.target.c2i(argumentKinds);
  }

  private redirect({ record, id }: Method, interpreted: Address, compiled: Address): void {
    const { arena } = this.vm;
    arena.setPointer(record + MethodLayout.interpretedEntry, interpreted);
    arena.setPointer(record + MethodLayout.compiledEntry, compiled);
    for (const end of this.callers.get(id) ?? []) this.target.retargetCall(end, compiled);
  }
}
