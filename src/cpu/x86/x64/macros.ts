import { BasicType, Kind, kindOf } from "../../../classfile/descriptor.ts";
import {
  type Address,
  ArrayLayout,
  Card,
  Global,
  KlassLayout,
  Mark,
  ObjectLayout,
  Region,
} from "../../../heap/layout.ts";
import type { Destination } from "../../../jit/label.ts";
import { LockRecord } from "../../../runtime/frames/layout.ts";
import { ThreadLayout } from "../../../runtime/layout.ts";
import type { Message } from "../../../runtime/messages.ts";
import { Assembler } from "../assembler.ts";
import type { Features } from "../features.ts";
import { Alu, Insn, Shift } from "../instructions.ts";
import { at, Cond, D, frame, indexed, isXmm, type Mem, type Operand, Q, Reg } from "../operands.ts";
import { field, global, HEAP, SCRATCH, SCRATCH2, THREAD, thread, widthOf } from "./registers.ts";
import type { Stubs } from "./stubs.ts";

/** A longer array is allocated by the runtime, which keeps the size from overflowing here. */
export const MAX_INLINE_LENGTH = 1 << 24;

/** What the interpreter and the compilers emit alike for objects and monitors. Any method may change the scratch registers. */
export class MacroAssembler extends Assembler {
  constructor(
    bytes: Uint8Array,
    position: Address,
    readonly stubs: Stubs,
    readonly features: Features,
  ) {
    super(bytes, position);
  }

  send(message: Message): void {
    this.call(this.stubs.messages[message]);
  }

  /** Copies a value to a register of its kind, from another or from memory. The flags are unchanged. */
  move(kind: Kind, to: Reg, from: Operand): void {
    if (to === from) return;
    if (!isXmm(to)) this.mov(widthOf(kind), to, from);
    else this.op(typeof from === "number" ? Insn.movaps : kind === Kind.float ? Insn.movss : Insn.movsd, to, from);
  }

  save(kind: Kind, to: Mem, from: Reg): void {
    if (isXmm(from)) this.op(kind === Kind.float ? Insn.movssStore : Insn.movsdStore, from, to);
    else this.store(widthOf(kind), to, from);
  }

  /** Loads a primitive's bits into either file. The flags are unchanged. */
  moveBits(kind: Kind, to: Reg, low: number, high: number): void {
    const bits = isXmm(to) ? SCRATCH : to;
    if (isXmm(to) && (low | high) === 0) this.op(Insn.xorps, to, to);
    else {
      this.movImm64(bits, low, widthOf(kind) === Q ? high : 0);
      if (isXmm(to)) this.op(Insn.movd, to, bits, widthOf(kind));
    }
  }

  saveBits(kind: Kind, to: Mem, low: number, high: number): void {
    if (widthOf(kind) === D || high === low >> 31) this.movImm(widthOf(kind), to, low);
    else {
      this.movImm64(SCRATCH2, low, high);
      this.store(Q, to, SCRATCH2);
    }
  }

  /** Moves bits between the two files. */
  reinterpret(kind: Kind, to: Reg, from: Reg): void {
    if (isXmm(to)) this.op(Insn.movd, to, from, widthOf(kind));
    else this.op(Insn.movdStore, from, to, widthOf(kind));
  }

  /** Loads a field or an element, or narrows an int in a register as a store and a load would. */
  load(type: BasicType, to: Reg, from: Operand): void {
    if (type === BasicType.boolean || type === BasicType.byte) this.op(Insn.movsxb, to, from);
    else if (type === BasicType.char) this.op(Insn.movzxw, to, from);
    else if (type === BasicType.short) this.op(Insn.movsxw, to, from);
    else this.move(kindOf(type), to, from);
  }

  /** Stores a field or an element, without the write barrier. A boolean must be 0 or 1 already. */
  storeAs(type: BasicType, to: Mem, from: Reg): void {
    if (type === BasicType.boolean || type === BasicType.byte) this.store8(to, from);
    else if (type === BasicType.char || type === BasicType.short) this.store16(to, from);
    else this.save(kindOf(type), to, from);
  }

  storeBitsAs(type: BasicType, to: Mem, low: number, high: number): void {
    if (type === BasicType.boolean || type === BasicType.byte) this.movImm8(to, low);
    else if (type === BasicType.char || type === BasicType.short) {
      this.movImm(D, SCRATCH2, low);
      this.store16(to, SCRATCH2);
    } else this.saveBits(kindOf(type), to, low, high);
  }

  loadKlass(to: Reg, object: Reg): void {
    this.mov(D, to, field(object, ObjectLayout.klass));
  }

  jumpIfNull(object: Reg, target: Destination): void {
    this.test(D, object, object);
    this.jumpIf(Cond.equal, target);
  }

  /** An element's place, which is valid until the first scratch register changes. */
  element(array: Reg, index: Reg, shift: number, offset = 0): Mem {
    this.lea(Q, SCRATCH, field(array, 0));
    return indexed(SCRATCH, index, shift, ArrayLayout.elements + offset);
  }

  /** The write barrier, for a reference stored at `holder + (index << shift) + offset`. */
  markCard(holder: Reg, offset: number, index = Reg.none, shift = 0): void {
    this.lea(D, SCRATCH, indexed(holder, index, shift, offset));
    this.shiftImm(Shift.shr, D, SCRATCH, Card.shift);
    this.movImm8(indexed(HEAP, SCRATCH, 0, Region.cards), Card.dirty);
  }

  /** Keeps later loads from passing earlier stores, which is the one reordering that x86 makes. */
  fullFence(): void {
    this.atomically();
    this.addImm(D, at(Reg.rsp, -8), 0);
  }

  /** Goes to `fails` unless `array` may hold `value`. */
  checkArrayStore(array: Reg, value: Reg, fails: Destination): void {
    this.test(D, value, value);
    const isNull = this.skipIf(Cond.equal);
    this.loadKlass(SCRATCH2, array);
    this.mov(D, SCRATCH2, field(SCRATCH2, KlassLayout.element));
    this.cmp(D, SCRATCH2, global(Global.staticBase + ObjectLayout.klass));
    const takesAnything = this.skipIf(Cond.equal);
    this.loadKlass(SCRATCH, value);
    this.cmp(D, SCRATCH, SCRATCH2);
    const isExact = this.skipIf(Cond.equal);
    this.call(this.stubs.isSubtype);
    this.jumpIf(Cond.notEqual, fails);
    for (const skip of [isNull, takesAnything, isExact]) this.land(skip);
  }

  /** `bastore` keeps only the low bit if the array is of booleans. */
  narrowForByteArray(to: Reg, array: Reg, value: Reg): void {
    this.loadKlass(SCRATCH, array);
    if (to !== value) this.mov(D, to, value);
    this.cmp(D, SCRATCH, global(Global.booleanArray));
    const isBytes = this.skipIf(Cond.notEqual);
    this.aluImm(Alu.and, D, to, 1);
    this.land(isBytes);
  }

  /** Makes the address in the first scratch register the allocation top, if there is room. */
  private bump(slow: Destination): void {
    this.cmp(D, SCRATCH, global(Global.allocationEnd));
    this.jumpIf(Cond.above, slow);
    this.store(D, global(Global.allocationTop), SCRATCH);
  }

  /** Takes zeroed memory for an instance. The caller stores its class. */
  allocate(result: Reg, size: number | Mem, slow: Destination): void {
    this.mov(D, result, global(Global.allocationTop));
    if (typeof size === "number") this.lea(D, SCRATCH, at(result, size));
    else {
      this.mov(D, SCRATCH, size);
      this.add(D, SCRATCH, result);
    }
    this.bump(slow);
  }

  /** Takes zeroed memory for an array, and stores its length. `result` and `length` must differ. */
  allocateArray(result: Reg, length: Reg, shift: number, slow: Destination): void {
    this.cmpImm(D, length, MAX_INLINE_LENGTH);
    this.jumpIf(Cond.aboveOrEqual, slow);
    this.mov(D, result, global(Global.allocationTop));
    this.lea(D, SCRATCH, indexed(result, length, shift, ArrayLayout.elements + 7));
    this.aluImm(Alu.and, D, SCRATCH, -8);
    this.bump(slow);
    this.store(D, field(result, ArrayLayout.length), length);
  }

  /** Locks an object that nobody holds, with the lock record at `record` from the frame pointer. */
  lock(object: Reg, record: number, slow: Destination): void {
    const mark = field(object, ObjectLayout.mark);
    this.mov(D, SCRATCH, mark);
    this.testImm8(SCRATCH, Mark.locked);
    this.jumpIf(Cond.notEqual, slow);
    this.aluImm(Alu.or, D, SCRATCH, Mark.locked);
    this.store(D, mark, SCRATCH);
    this.store(Q, frame(record + LockRecord.object), object);
    this.mov(Q, SCRATCH, thread(ThreadLayout.lockTop));
    this.store(Q, frame(record + LockRecord.link), SCRATCH);
    this.lea(Q, SCRATCH, frame(record));
    this.store(Q, thread(ThreadLayout.lockTop), SCRATCH);
  }

  /** The slow path of `lock`. It ends with a call that may block. */
  lockSlowly(object: Reg, record: number): void {
    this.mov(D, SCRATCH, object);
    this.lea(Q, SCRATCH2, frame(record));
    this.call(this.stubs.monitorEnter);
  }

  /** Releases the thread's newest lock, at `record`, unless it is recursive or has threads to wake. */
  unlock(record: number, slow: Destination): void {
    this.mov(D, SCRATCH, frame(record + LockRecord.object));
    this.mov(D, SCRATCH2, field(SCRATCH, ObjectLayout.mark));
    this.cmpImm(D, frame(record + LockRecord.recursive), 0);
    this.jumpIf(Cond.notEqual, slow);
    this.testImm8(SCRATCH2, Mark.contended);
    this.jumpIf(Cond.notEqual, slow);
    this.aluImm(Alu.and, D, SCRATCH2, ~Mark.locked);
    this.store(D, field(SCRATCH, ObjectLayout.mark), SCRATCH2);
    this.mov(Q, SCRATCH, frame(record + LockRecord.link));
    this.store(Q, thread(ThreadLayout.lockTop), SCRATCH);
  }

  /** The slow path of `unlock`. It neither blocks nor throws. */
  unlockSlowly(): void {
    this.call(this.stubs.monitorExit);
  }

  /**
   * Sets the flags to `belowOrEqual` if the thread has to stop or, with `checksStack`, if its stack has overflowed. A frame
   * that has changed tiers may lie past the limit, so any other poll looks only at the limit's top byte, which is 0 or all
   * ones. The low byte of the block's address is never 0, and comparing with a register lets the branch fuse.
   */
  comparePoll(checksStack = false): void {
    if (checksStack) this.cmp(Q, Reg.rsp, thread(ThreadLayout.stackLimit));
    else this.cmp8(THREAD, thread(ThreadLayout.stackLimit + 7));
  }
}
