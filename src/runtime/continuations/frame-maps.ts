// Finds the frame map of a suspended stack. Walking frames is slow, and a program's continuations stop in few places. So a
// stack is walked only if it fits no map that is known, and freezing and thawing just follow the map's lists.
import { type Address, ArrayLayout, alignUp, NULL, type Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { RefMapper } from "../../heap/tracing.ts";
import type { Klass } from "../classes/klass.ts";
import type { CompiledCode } from "../engine.ts";
import { Frame, FrameKind } from "../frames/frames.ts";
import {
  CompiledFrame,
  ContinuationStack,
  ExitFrame,
  FrameLayout,
  InterpretedFrame,
  LockRecord,
} from "../frames/layout.ts";
import { visitStack } from "../frames/stack-roots.ts";
import type { Runtime } from "../runtime.ts";
import { COPY_GRAIN, FrameMap, Frozen, MapCache, MapTable, PoolGlobal } from "./layout.ts";
import type { SuspendedStack } from "./suspended-stack.ts";

export class FrameMaps {
  /**
   * By code id: the *keeper* of code that a map has named, or null. A keeper is an array of the code's classes, which each
   * such map holds strongly and this table weakly. So code stays just as long as a frozen frame may need it.
   */
  private readonly keepers: Ref[] = [];
  private readonly cache: Root;
  private readonly objectClass: Klass;

  constructor(private readonly vm: Runtime) {
    this.objectClass = vm.bootClass("java/lang/Object");
    this.cache = vm.heap.roots.add(vm.objects.newArray(this.objectClass, MapCache.rows * MapCache.rowLength));
    vm.arena.setInt(PoolGlobal.mapCache, this.cache);
    vm.weakTables.push(this);
  }

  mapOf(stack: SuspendedStack): Ref {
    const { arena, heap } = this.vm;
    const index = ((stack.base - stack.exitFrame) >> 3) & (MapCache.rows - 1);
    const row = arena.ref(this.cache) + ArrayLayout.elements + 4 * MapCache.rowLength * index;
    for (let at = row; at < row + 4 * MapCache.rowLength && arena.ref(at) !== NULL; at += 4)
      if (this.fits(stack.base, arena.ref(arena.ref(at) + FrameMap.table))) return arena.ref(at);
    const { map, isReusable } = this.describe(stack);
    if (!isReusable) return map;
    for (let at = row + 4 * (MapCache.rowLength - 1); at > row; at -= 4) heap.store(at, arena.ref(at - 4));
    heap.store(row, map);
    return map;
  }

  /** A known map keeps its code, and is wrong once the classes of its interpreted frames are unloaded. */
  forget(): void {
    this.vm.objects.ints(this.vm.root(this.cache)).fill(NULL);
  }

  /** The code in which a frozen frame may go on. */
  frozenCode(): CompiledCode[] {
    return this.keepers.flatMap((keeper, id) => (keeper === NULL ? [] : this.vm.engine.compiledCode(id)));
  }

  sweep(survivor: RefMapper): void {
    const { keepers } = this;
    for (let id = 0; id < keepers.length; id++) if (keepers[id] !== NULL) keepers[id] = survivor(keepers[id]);
  }

  private fits(base: Address, table: Ref): boolean {
    const { arena } = this.vm;
    const { i32 } = arena;
    for (let i = (table + arena.int(table + MapTable.code)) >>> 2; i32[i] !== 0; i += 2)
      if (i32[(base + i32[i]) >>> 2] !== i32[i + 1]) return false;
    for (let i = (table + MapTable.pointers) >>> 2; i32[i] !== 0; i += 2)
      if (arena.pointer(base + i32[i]) !== base + i32[i + 1]) return false;
    return true;
  }

  private describe(stack: SuspendedStack): { map: Ref; isReusable: boolean } {
    const { arena, objects } = this.vm;
    const { base, exitFrame } = stack;
    const entry = base + ContinuationStack.entryFrame;
    const registers = exitFrame + (arena.int(base + ContinuationStack.hasRegisters) === 0 ? 0 : ExitFrame.bottom);
    const size = alignUp(entry - registers, COPY_GRAIN);
    const pointers = [base + ContinuationStack.innerExit, base + ContinuationStack.innerLock, entry];
    const code: Address[] = [];
    const keepers = new Set<Ref>();
    let isReusable = true;
    for (let lock = stack.lockTop; lock !== stack.lastLock; lock = arena.pointer(lock + LockRecord.link))
      pointers.push(lock + LockRecord.link);
    let callee = exitFrame;
    for (const frame = new Frame(stack); frame.kind !== FrameKind.none; callee = frame.fp, frame.next()) {
      const { fp } = frame;
      pointers.push(callee + FrameLayout.savedFp);
      code.push(callee + FrameLayout.returnPc);
      if (frame.kind === FrameKind.compiled) keepers.add(this.keeperOf(arena.int(fp + CompiledFrame.codeId)));
      if (frame.kind !== FrameKind.interpreted) continue;
      code.push(fp + InterpretedFrame.method, fp + InterpretedFrame.bcp);
      pointers.push(fp + InterpretedFrame.senderSp, fp + InterpretedFrame.locals, fp + InterpretedFrame.monitorTop);
      const lastSp = arena.pointer(fp + InterpretedFrame.lastSp);
      if (lastSp > callee && lastSp < fp && this.isSet(fp + InterpretedFrame.lastSp))
        pointers.push(fp + InterpretedFrame.lastSp);
      // An interpreter may have its pointer to the locals in a register, and needs no other pointer into the stack there.
      for (let register = registers; callee === exitFrame && register < exitFrame; register += 8)
        if (arena.pointer(register) === frame.local(0)) pointers.push(register);
      // In a subroutine, the references depend on more than the instruction.
      if (frame.method.hasCode && frame.method.flow.hasSubroutines) isReusable = false;
    }
    const references = this.referenceSlots(stack, entry - size, size);
    const lists = [
      ...pointers.flatMap((slot) => [slot - base, arena.pointer(slot) - base]),
      0,
      ...references.map((slot) => slot - base),
      0,
    ];
    const table = objects.intArrayOf([
      size,
      (Frozen.references - ArrayLayout.elements) / 4 + references.length,
      MapTable.pointers + 4 * (2 * pointers.length + 1),
      MapTable.pointers + 4 * lists.length,
      ...lists,
      ...code.flatMap((slot) => [slot - base, arena.int(slot)]),
      0,
    ]);
    return { map: objects.arrayOf(this.objectClass, [table, ...keepers]), isReusable };
  }

  private isSet(pointer: Address): boolean {
    return (this.vm.arena.int(pointer) | this.vm.arena.int(pointer + 4)) !== 0;
  }

  /** A visitor is not told where a reference lies, so this has each inverted, sees what has changed, and puts it back. */
  private referenceSlots(stack: SuspendedStack, low: Address, size: number): Address[] {
    const words = this.vm.arena.i32.subarray(low >>> 2, (low + size) >>> 2);
    const before = Int32Array.from(words);
    visitStack(stack, (ref) => ~ref as Ref);
    const slots: Address[] = [];
    for (let i = 0; i < words.length; i++) {
      if (words[i] === before[i]) continue;
      words[i] = before[i];
      slots.push(low + 4 * i);
    }
    return slots;
  }

  private keeperOf(id: number): Ref {
    const { keepers, vm } = this;
    while (keepers.length <= id) keepers.push(NULL);
    if (keepers[id] === NULL) {
      const unloadable = vm.engine.compiledCode(id).classes.filter(({ group }) => group !== undefined);
      const mirrors = unloadable.map((klass) => vm.mirrorOf(klass));
      keepers[id] = vm.objects.arrayOf(this.objectClass, mirrors);
    }
    return keepers[id];
  }
}
