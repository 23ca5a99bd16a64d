// Copies a suspended continuation's frames into the heap, and back onto any stack. The frozen form is ordinary arrays, so
// the collector needs to know nothing of it: an `Object[]` with the frames' references, whose first element is an
// `int[]` with the frames' bytes.
import { BasicType } from "../../classfile/descriptor.ts";
import { type Address, ArrayLayout, NULL, type Ref } from "../../heap/layout.ts";
import type { RefMapper } from "../../heap/tracing.ts";
import { arrayClassOf } from "../classes/class-builder.ts";
import type { CompiledCode } from "../engine.ts";
import {
  CodeRange,
  CompiledFrame,
  ContinuationStack,
  ExitFrame,
  FrameLayout,
  InterpretedFrame,
  LockRecord,
} from "../frames/layout.ts";
import { visitStack } from "../frames/stack-roots.ts";
import type { Runtime } from "../runtime.ts";
import type { SuspendedStack } from "./suspended-stack.ts";

/** The `int[]`, by byte offset. The first four fields hold addresses in the stack that the frames were on. */
enum Frames {
  base = ArrayLayout.elements,
  exit = ArrayLayout.elements + 4,
  lockTop = ArrayLayout.elements + 8,
  /** Where the copy starts. It ends at the entry frame's frame pointer. */
  low = ArrayLayout.elements + 12,
  copy = ArrayLayout.elements + 16,
}

/** The `Object[]`, by index. The keepers of the frames' code follow the references. */
enum Frozen {
  frames,
  references,
}

/** The arrays of the last freeze serve again, unless they are this many times too long. */
const MOST_WASTE = 4;
/** Up to this many words, a loop copies faster than a call does. */
const SHORT_COPY = 512;

export class Freezer {
  /**
   * By code id: the *keeper* of code that has had a frozen frame, or null. A keeper is an array of the code's classes,
   * which each such frame holds strongly and this table weakly. So code stays just as long as a frame may need it.
   */
  private readonly keepers: Ref[] = [];
  private readonly intArray: Address;
  private readonly objectArray: Address;
  /** The references on their way between a stack and an array. */
  private readonly found: Ref[] = [];
  private count = 0;
  private next = 0;

  constructor(private readonly vm: Runtime) {
    this.intArray = arrayClassOf(vm, vm.primitiveClasses[BasicType.int]).address;
    this.objectArray = arrayClassOf(vm, vm.bootClass("java/lang/Object")).address;
    vm.weakTables.push(this);
  }

  /** Returns the frozen form of the stack's frames. `old` is an earlier one that may be written over, or null. */
  freeze(stack: SuspendedStack, old: Ref): Ref {
    const { arena, heap } = this.vm;
    const { i32 } = arena;
    const { base, exitFrame } = stack;
    const low = arena.int(base + ContinuationStack.hasRegisters) === 0 ? exitFrame : exitFrame + ExitFrame.bottom;
    const size = base + ContinuationStack.entryFrame - low;
    const oldFrames = old === NULL ? NULL : this.vm.objects.element(old, Frozen.frames);
    const frames = this.arrayFor(oldFrames, this.intArray, (Frames.copy - ArrayLayout.elements + size) >> 2);
    arena.setInt(frames + Frames.base, base);
    arena.setInt(frames + Frames.exit, exitFrame);
    arena.setInt(frames + Frames.lockTop, stack.lockTop);
    arena.setInt(frames + Frames.low, low);
    this.copy(frames + Frames.copy, low, size);

    this.count = Frozen.frames;
    this.note(frames);
    visitStack(stack, this.note);
    this.noteKeepers(stack);
    const { found, count } = this;
    const frozen = this.arrayFor(old, this.objectArray, count);
    const first = (frozen + ArrayLayout.elements) >>> 2;
    for (let i = 0; i < count; i++) i32[first + i] = found[i];
    heap.dirtyCards(frozen + ArrayLayout.elements, 4 * count);
    return frozen;
  }

  /** Puts the frames on an empty stack. */
  thaw(frozen: Ref, stack: SuspendedStack): void {
    const { arena, objects } = this.vm;
    const { base } = stack;
    const frames = objects.element(frozen, Frozen.frames);
    const distance = base - arena.int(frames + Frames.base);
    const exit = arena.int(frames + Frames.exit) + distance;
    const low = arena.int(frames + Frames.low) + distance;
    const entry = base + ContinuationStack.entryFrame;
    this.copy(low, frames + Frames.copy, entry - low);
    arena.setPointer(entry + FrameLayout.savedFp, base);
    arena.setPointer(base + ContinuationStack.innerExit, exit);
    arena.setPointer(base + ContinuationStack.innerLock, arena.int(frames + Frames.lockTop) + distance);
    arena.setInt(base + ContinuationStack.hasRegisters, low === exit ? 0 : 1);
    if (distance !== 0) this.relocate(stack, low, distance);
    this.next = ((frozen + ArrayLayout.elements) >>> 2) + Frozen.references;
    visitStack(stack, this.take);
  }

  /** Lets go of all that thawed frames referred to. The arrays are kept for the next freeze. */
  clear(frozen: Ref): void {
    const { i32 } = this.vm.arena;
    const first = (frozen + ArrayLayout.elements) >>> 2;
    for (let i = this.vm.objects.length(frozen) - 1; i >= Frozen.references; i--) i32[first + i] = NULL;
  }

  /** The code in which a frozen frame may go on. */
  frozenCode(): CompiledCode[] {
    return this.keepers.flatMap((keeper, id) => (keeper === NULL ? [] : this.vm.engine.compiledCode(id)));
  }

  sweep(survivor: RefMapper): void {
    const { keepers } = this;
    for (let id = 0; id < keepers.length; id++) if (keepers[id] !== NULL) keepers[id] = survivor(keepers[id]);
  }

  private readonly note = (ref: Ref): Ref => {
    this.found[this.count++] = ref;
    return ref;
  };

  private readonly take = (): Ref => this.vm.arena.i32[this.next++] as Ref;

  private noteKeepers({ exitFrame, base }: SuspendedStack): void {
    const { arena } = this.vm;
    let last = -1;
    for (let callee = exitFrame; callee !== base + ContinuationStack.entryFrame; ) {
      const fp = arena.pointer(callee + FrameLayout.savedFp);
      if (arena.pointer(callee + FrameLayout.returnPc) >= CodeRange.compiled) {
        const id = arena.int(fp + CompiledFrame.codeId);
        if (id !== last) this.note(this.keeperOf(id));
        last = id;
      }
      callee = fp;
    }
  }

  private keeperOf(id: number): Ref {
    const { keepers, vm } = this;
    while (keepers.length <= id) keepers.push(NULL);
    if (keepers[id] === NULL) {
      const unloadable = vm.engine.compiledCode(id).classes.filter(({ group }) => group !== undefined);
      keepers[id] = vm.objects.arrayOf(
        vm.classClass,
        unloadable.map((klass) => vm.mirrorOf(klass)),
      );
    }
    return keepers[id];
  }

  /** Adds `distance` to each pointer that the frames and their lock records have into the stack. */
  private relocate({ base, exitFrame, lockTop, lastLock }: SuspendedStack, low: Address, distance: number): void {
    const { arena } = this.vm;
    for (let lock = lockTop; lock !== lastLock; ) lock = this.move(lock + LockRecord.link, distance);
    for (let callee = exitFrame; callee !== base + ContinuationStack.entryFrame; ) {
      const fp = this.move(callee + FrameLayout.savedFp, distance);
      const pc = arena.pointer(callee + FrameLayout.returnPc);
      if (pc >= CodeRange.interpreter && pc < CodeRange.adapters) {
        // An interpreter may have its pointer to the locals in a register, and has nothing else of the stack's there.
        const locals = arena.pointer(fp + InterpretedFrame.locals);
        for (let register = low; register < callee && callee === exitFrame; register += 8)
          if (arena.pointer(register) === locals) this.move(register, distance);
        this.move(fp + InterpretedFrame.senderSp, distance);
        this.move(fp + InterpretedFrame.locals, distance);
        this.move(fp + InterpretedFrame.monitorTop, distance);
        const lastSp = fp + InterpretedFrame.lastSp;
        if (arena.base !== 0 && (arena.int(lastSp) | arena.int(lastSp + 4)) !== 0) this.move(lastSp, distance);
      }
      callee = fp;
    }
  }

  private move(pointer: Address, distance: number): Address {
    const { arena } = this.vm;
    const moved = arena.pointer(pointer) + distance;
    arena.setPointer(pointer, moved);
    return moved;
  }

  private arrayFor(old: Ref, arrayClass: Address, length: number): Ref {
    const room = old === NULL ? 0 : this.vm.objects.length(old);
    return room >= length && room <= MOST_WASTE * length ? old : this.vm.heap.allocateArray(arrayClass, length);
  }

  private copy(to: Address, from: Address, size: number): void {
    const { i32 } = this.vm.arena;
    const [target, source, words] = [to >>> 2, from >>> 2, size >> 2];
    if (words > SHORT_COPY) i32.copyWithin(target, source, source + words);
    else for (let i = 0; i < words; i++) i32[target + i] = i32[source + i];
  }
}
