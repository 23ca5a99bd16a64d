// The x86-64 emitter's fields, arrays, type tests, allocation and monitors.
import { BasicType, elementShift } from "../../../../classfile/descriptor.ts";
import { ArrayLayout, KlassLayout, ObjectLayout } from "../../../../heap/layout.ts";
import { Tier } from "../../../../jit/code.ts";
import type { Objects } from "../../../../jit/emitter.ts";
import { isLeaf } from "../../../../jit/hierarchy.ts";
import { type Destination, Label } from "../../../../jit/label.ts";
import type { Location } from "../../../../jit/locations.ts";
import { SiteKind, type State } from "../../../../jit/sites.ts";
import type { Field } from "../../../../runtime/classes/field.ts";
import { ClassState, type Klass } from "../../../../runtime/classes/klass.ts";
import { LockRecord } from "../../../../runtime/frames/layout.ts";
import { type CacheEntry, SiteLayout, ThreadLayout } from "../../../../runtime/layout.ts";
import { Message } from "../../../../runtime/messages.ts";
import { Alu, Insn } from "../../instructions.ts";
import { Cond, D, frame, type Mem, Q, Reg } from "../../operands.ts";
import { lockRecordAt } from "../frames.ts";
import { field, global, SCRATCH, SCRATCH2, thread } from "../registers.ts";
import { ArithmeticEmitter } from "./arithmetic.ts";

export class ObjectEmitter extends ArithmeticEmitter implements Objects {
  loadField(member: Field, to: Reg, object: Reg): void {
    this.load(member.type, to, this.placeOf(member, object));
  }

  storeField(member: Field, object: Reg, value: Reg): void {
    const { type } = member;
    if (type === BasicType.boolean) {
      this.mov(D, SCRATCH2, value);
      this.aluImm(Alu.and, D, SCRATCH2, 1);
    }
    this.storeAs(type, this.placeOf(member, object), type === BasicType.boolean ? SCRATCH2 : value);
    if (type === BasicType.reference && object !== Reg.none) this.markCard(object, member.offset);
  }

  storeConstantInField(member: Field, object: Reg, constant: Location): void {
    const { type } = member;
    const low = this.builder.lowOf(constant);
    const high = this.builder.highOf(constant);
    this.storeBitsAs(type, this.placeOf(member, object), type === BasicType.boolean ? low & 1 : low, high);
  }

  private placeOf(member: Field, object: Reg): Mem {
    return object === Reg.none ? global(this.dependencies.staticField(member)) : field(object, member.offset);
  }

  loadMirror(to: Reg, klass: Klass): void {
    this.mov(D, to, global(this.dependencies.mirror(klass)));
  }

  loadLength(to: Reg, array: Reg): void {
    this.mov(D, to, field(array, ArrayLayout.length));
  }

  checkIndex(array: Reg, index: Reg, fails: Destination): void {
    this.cmp(D, index, field(array, ArrayLayout.length));
    this.jumpIf(Cond.aboveOrEqual, fails); // unsigned, so a negative index fails too
  }

  loadElement(type: BasicType, to: Reg, array: Reg, index: Reg): void {
    this.load(type, to, this.element(array, index, elementShift(type)));
  }

  storeElement(type: BasicType, array: Reg, index: Reg, value: Reg): void {
    const shift = elementShift(type);
    if (type === BasicType.byte) this.narrowForByteArray(SCRATCH2, array, value);
    this.storeAs(type, this.element(array, index, shift), type === BasicType.byte ? SCRATCH2 : value);
    if (type === BasicType.reference) this.markCard(array, ArrayLayout.elements, index, shift);
  }

  storeConstantInElement(type: BasicType, array: Reg, index: Reg, constant: Location): void {
    const place = this.element(array, index, elementShift(type));
    this.storeBitsAs(type, place, this.builder.lowOf(constant), this.builder.highOf(constant));
  }

  checkClass(object: Reg, klass: Klass, fails: Destination): void {
    this.cmpImm(D, field(object, ObjectLayout.klass), this.dependencies.klass(klass));
    this.jumpIf(Cond.notEqual, fails);
  }

  checkCast(object: Reg, mayBeNull: boolean, klass: Klass, entry: CacheEntry, fails: Destination): void {
    const done = new Label();
    if (mayBeNull) this.jumpIfNull(object, done);
    this.testType(object, klass, entry);
    this.jumpIf(Cond.notEqual, fails);
    this.bind(done);
  }

  instanceOf(to: Reg, object: Reg, mayBeNull: boolean, klass: Klass, entry: CacheEntry): void {
    const done = new Label();
    if (to !== object) this.zero(to);
    if (mayBeNull) this.jumpIfNull(object, done);
    this.testType(object, klass, entry);
    this.set(Cond.equal, to);
    if (to === object) this.op(Insn.movzxb, to, to);
    this.bind(done);
  }

  /** Sets the zero flag if `object` is a `klass`. */
  private testType(object: Reg, klass: Klass, entry: CacheEntry): void {
    if (isLeaf(klass)) {
      this.cmpImm(D, field(object, ObjectLayout.klass), this.dependencies.klass(klass));
      return;
    }
    const superOffset = this.builder.jit.vm.arena.int(this.dependencies.klass(klass) + KlassLayout.superOffset);
    this.loadKlass(SCRATCH, object);
    if (superOffset !== 0) this.cmpImm(D, field(SCRATCH, superOffset), this.dependencies.klass(klass));
    else if (entry === 0) {
      this.movImm(D, SCRATCH2, this.dependencies.klass(klass));
      this.call(this.stubs.isSubtype);
    } else {
      this.cmp(D, SCRATCH, global(this.dependencies.cacheEntry(entry) + SiteLayout.klass));
      const isKnown = this.skipIf(Cond.equal);
      this.lea(Q, SCRATCH2, global(this.dependencies.cacheEntry(entry)));
      this.call(this.stubs.testAtSite);
      this.land(isKnown);
    }
  }

  checkInitialized(klass: Klass, fails: Destination): void {
    this.cmpImm(D, global(this.dependencies.klass(klass) + KlassLayout.state), ClassState.initialized);
    const isInitialized = this.skipIf(Cond.equal);
    this.mov(D, SCRATCH, global(this.dependencies.klass(klass) + KlassLayout.initializer));
    this.cmp(D, SCRATCH, thread(ThreadLayout.self));
    this.jumpIf(Cond.notEqual, fails);
    this.land(isInitialized);
  }

  newInstance(to: Reg, klass: Klass, state: State): void {
    const { builder } = this;
    const done = new Label();
    const slow = builder.detour(done, () => {
      this.movImm(D, SCRATCH, this.dependencies.klass(klass));
      builder.send(Message.allocate_instance, SiteKind.allocation, state);
      this.mov(D, to, SCRATCH);
      // The runtime may put the object in the old space, and L2 initializes its fields without the write barrier.
      if (builder.tier === Tier.l2) for (const offset of [0, klass.instanceSize - 1]) this.markCard(to, offset);
    });
    this.allocate(to, klass.instanceSize, slow);
    this.movImm(D, field(to, ObjectLayout.klass), this.dependencies.klass(klass));
    this.bind(done);
  }

  newArray(to: Reg, klass: Klass, length: Reg, state: State): void {
    const { builder } = this;
    const done = new Label();
    const slow = builder.detour(done, () => {
      this.movImm(D, SCRATCH, this.dependencies.klass(klass));
      this.mov(D, SCRATCH2, length);
      builder.send(Message.allocate_array, SiteKind.slowPath, state);
      this.mov(D, to, SCRATCH);
    });
    this.allocateArray(to, length, elementShift((klass.element as Klass).type), slow);
    this.movImm(D, field(to, ObjectLayout.klass), this.dependencies.klass(klass));
    this.bind(done);
  }

  passLength(dimension: number, length: Reg): void {
    this.store(D, thread(ThreadLayout.parameters + 8 * dimension), length);
  }

  newMultiArray(to: Reg, klass: Klass, dimensions: number, state: State): void {
    this.movImm(D, SCRATCH, this.dependencies.klass(klass));
    this.movImm(D, SCRATCH2, dimensions);
    this.call(this.stubs.allocateMultiArray);
    this.builder.site(SiteKind.slowPath, state);
    this.mov(D, to, SCRATCH);
  }

  enterMonitor(object: Reg, lock: number, state: State): void {
    const { builder } = this;
    const done = new Label();
    const slow = builder.detour(done, () => {
      this.lockSlowly(object, lockRecordAt(lock));
      builder.site(SiteKind.slowPath, state);
    });
    this.lock(object, lockRecordAt(lock), slow);
    this.bind(done);
  }

  exitMonitor(lock: number): void {
    const done = new Label();
    const slow = this.builder.detour(done, () => this.unlockSlowly());
    this.unlock(lockRecordAt(lock), slow);
    this.bind(done);
  }

  checkLock(object: Reg, lock: number, fails: Destination): void {
    this.cmp(D, object, frame(lockRecordAt(lock) + LockRecord.object));
    this.jumpIf(Cond.notEqual, fails);
  }
}
