// Zero's loop over the rewritten bytecode of one frame. Calls, returns and all that needs the runtime leave the loop as
// a message. Stack positions are indexes of 4-byte words: see `state.ts`.
import { Op, SHUFFLES } from "../classfile/opcodes.ts";
import {
  ArrayLayout,
  Card,
  Global,
  KlassLayout,
  type KlassRecord,
  type MethodRecord,
  ObjectLayout,
  Region,
} from "../heap/layout.ts";
import {
  compare,
  longToDouble,
  longToFloat,
  multiplyHigh,
  narrow,
  toInt,
  toLongHigh,
  toLongLow,
} from "../runtime/arithmetic.ts";
import { ReturnAddress } from "../runtime/frames/layout.ts";
import { MethodLayout, SiteLayout } from "../runtime/layout.ts";
import { FastOp } from "../runtime/linking/fast-opcodes.ts";
import { Message } from "../runtime/messages.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { freeLockRecord, tryLock, tryUnlock } from "./locks.ts";
import { Block, type Registers, Resume, Slot } from "./state.ts";

/** Offsets in words. */
enum W {
  klass = ObjectLayout.klass / 4,
  length = ArrayLayout.length / 4,
  elements = ArrayLayout.elements / 4,
  extra = SiteLayout.extra / 4,
  siteKlass = SiteLayout.klass / 4,
}

const SIGN = 1 << 31;

/**
 * The bytecode interpreter. The function that this returns runs the frame in `registers` until it needs its frame
 * manager, and returns the message. It is one large switch over local variables, which is what V8 compiles best.
 * With `isStepping` it runs one instruction, and returns `method_resume` if the instruction sent no message.
 */
export function createInterpreter(vm: Runtime, registers: Registers, isStepping = false): () => Message {
  const { u8, i8, u16, i16, i32, i64, f32, f64 } = vm.arena;
  const { dispatch } = vm;
  /** When stepping, this bit makes the second opcode miss every case of the switch. Otherwise V8 folds the 0 away. */
  const stepBit = isStepping ? 0x100 : 0;

  const leave = (message: Message, pc: number, sp: number, resume: number): Message => {
    i32[registers.fp + Slot.bcp] = pc;
    registers.sp = sp;
    registers.resume = resume;
    return message;
  };
  const send = (message: Message, pc: number, sp: number, resume: number, first: number, second: number): Message => {
    i32[registers.block + Block.argument0] = first;
    i32[registers.block + Block.argument1] = second;
    return leave(message, pc, sp, resume);
  };
  const nullPointer = (pc: number, sp: number): Message => leave(Message.null_pointer, pc, sp, Resume.dispatch);
  const badElement = (pc: number, sp: number, array: number, index: number): Message =>
    array === 0 ? nullPointer(pc, sp) : send(Message.index_out_of_bounds, pc, sp, Resume.dispatch, index, array);
  const isOutside = (array: number, index: number): boolean =>
    array === 0 || index >>> 0 >= i32[(array >>> 2) + W.length];
  const operand = (pc: number): number => u8[pc + 1] | (u8[pc + 2] << 8);
  const unaligned = (at: number): number => u8[at] | (u8[at + 1] << 8) | (u8[at + 2] << 16) | (u8[at + 3] << 24);
  const argumentWords = (site: number): number => 2 * u8[4 * site + SiteLayout.argumentSlots];

  /** Returns 0 if the allocation chunk is too small. */
  const allocate = (klass: number, size: number): number => {
    const object = i32[Global.allocationTop >> 2];
    if (size > i32[Global.allocationEnd >> 2] - object) return 0;
    i32[Global.allocationTop >> 2] = object + size;
    i32[(object >> 2) + W.klass] = klass;
    return object;
  };

  const shuffle = (op: Op, sp: number): number => {
    const [popped, pushed] = SHUFFLES[op] as [number, number[]];
    const bottom = sp + 2 * popped - 2;
    const scratch = sp - 8 - 2 * popped;
    for (let word = 0; word < 2 * popped; word++) i32[scratch + word] = i32[sp + word];
    for (let i = 0; i < pushed.length; i++) {
      const from = scratch + 2 * (popped - 1 - pushed[i]);
      i32[bottom - 2 * i] = i32[from];
      i32[bottom - 2 * i + 1] = i32[from + 1];
    }
    return bottom - 2 * pushed.length + 2;
  };

  const lookUpSwitch = (table: number, key: number): number => {
    for (let low = 0, high = i32[table + 1]; low < high; ) {
      const middle = (low + high) >> 1;
      const match = i32[table + 2 + 2 * middle];
      if (match === key) return i32[table + 3 + 2 * middle];
      if (match < key) low = middle + 1;
      else high = middle;
    }
    return i32[table];
  };

  /** `ldiv` and `lrem`, of the long at `sp + 4` by the one at `sp`. Most are small enough to need no bigint. */
  const divideLongs = (sp: number, isRemainder: boolean): void => {
    const dividend = longToDouble(i32[sp + 5], i32[sp + 4]);
    const divisor = longToDouble(i32[sp + 1], i32[sp]);
    if (Math.abs(dividend) < 2 ** 52) {
      const quotient = Math.trunc(dividend / divisor);
      const result = isRemainder ? dividend - quotient * divisor : quotient;
      i32[sp + 4] = result;
      i32[sp + 5] = Math.floor(result / 2 ** 32);
    } else i64[(sp >> 1) + 2] = isRemainder ? i64[(sp >> 1) + 2] % i64[sp >> 1] : i64[(sp >> 1) + 2] / i64[sp >> 1];
  };

  // biome-ignore format: a line for each instruction keeps the table readable.
  return function interpret(): Message {
    const fp = registers.fp | 0;
    const locals = i32[fp + Slot.locals] >>> 2;
    const cache = i32[fp + Slot.cache] >> 2;
    let sp = registers.sp | 0;
    let pc = i32[fp + Slot.bcp];
    let op: Op | FastOp = registers.opcode || u8[pc];
    registers.opcode = 0;
    for (;;) {
      // An instruction that goes on to the next breaks out of the switch; one that branches sets `jump`.
      let jump = 0;
      // biome-ignore lint/suspicious/noConfusingLabels: it lets all branches share one tail.
      branch: {
        switch (op) {
          case Op.nop: pc += 1; break;
          case Op.aconst_null: sp -= 2; i32[sp] = 0; pc += 1; break;
          case Op.iconst_m1: case Op.iconst_0: case Op.iconst_1: case Op.iconst_2: case Op.iconst_3: case Op.iconst_4: case Op.iconst_5:
            sp -= 2; i32[sp] = op - Op.iconst_0; pc += 1; break;
          case Op.lconst_0: case Op.lconst_1: sp -= 4; i32[sp] = op - Op.lconst_0; i32[sp + 1] = 0; pc += 1; break;
          case Op.fconst_0: case Op.fconst_1: case Op.fconst_2: sp -= 2; f32[sp] = op - Op.fconst_0; pc += 1; break;
          case Op.dconst_0: case Op.dconst_1: sp -= 4; f64[sp >> 1] = op - Op.dconst_0; pc += 1; break;
          case Op.bipush: sp -= 2; i32[sp] = i8[pc + 1]; pc += 2; break;
          case Op.sipush: sp -= 2; i32[sp] = u8[pc + 1] | (i8[pc + 2] << 8); pc += 3; break;
          case FastOp.ldc_32: sp -= 2; i32[sp] = i32[cache - 2 * u8[pc + 1] - 2]; pc += 2; break;
          case FastOp.ldc_reference: sp -= 2; i32[sp] = i32[i32[cache - 2 * u8[pc + 1] - 2] >> 2]; pc += 2; break;
          case FastOp.ldc_w_32: sp -= 2; i32[sp] = i32[cache + 2 * operand(pc)]; pc += 3; break;
          case FastOp.ldc_w_reference: sp -= 2; i32[sp] = i32[i32[cache + 2 * operand(pc)] >> 2]; pc += 3; break;
          case FastOp.ldc2_w: { const site = cache + 2 * operand(pc); sp -= 4; i32[sp] = i32[site]; i32[sp + 1] = i32[site + 1]; pc += 3; break; }

          case Op.iload: case Op.fload: case Op.aload: sp -= 2; i32[sp] = i32[locals - 2 * u8[pc + 1]]; pc += 2; break;
          case Op.iload_0: case Op.fload_0: case Op.aload_0: sp -= 2; i32[sp] = i32[locals]; pc += 1; break;
          case Op.iload_1: case Op.fload_1: case Op.aload_1: sp -= 2; i32[sp] = i32[locals - 2]; pc += 1; break;
          case Op.iload_2: case Op.fload_2: case Op.aload_2: sp -= 2; i32[sp] = i32[locals - 4]; pc += 1; break;
          case Op.iload_3: case Op.fload_3: case Op.aload_3: sp -= 2; i32[sp] = i32[locals - 6]; pc += 1; break;
          case Op.lload: case Op.dload: { const at = locals - 2 * u8[pc + 1] - 2; sp -= 4; i32[sp] = i32[at]; i32[sp + 1] = i32[at + 1]; pc += 2; break; }
          case Op.lload_0: case Op.lload_1: case Op.lload_2: case Op.lload_3: case Op.dload_0: case Op.dload_1: case Op.dload_2: case Op.dload_3: {
            const at = locals - 2 * ((op - Op.lload_0) & 3) - 2; sp -= 4; i32[sp] = i32[at]; i32[sp + 1] = i32[at + 1]; pc += 1; break;
          }
          case Op.istore: case Op.fstore: case Op.astore: i32[locals - 2 * u8[pc + 1]] = i32[sp]; sp += 2; pc += 2; break;
          case Op.istore_0: case Op.fstore_0: case Op.astore_0: i32[locals] = i32[sp]; sp += 2; pc += 1; break;
          case Op.istore_1: case Op.fstore_1: case Op.astore_1: i32[locals - 2] = i32[sp]; sp += 2; pc += 1; break;
          case Op.istore_2: case Op.fstore_2: case Op.astore_2: i32[locals - 4] = i32[sp]; sp += 2; pc += 1; break;
          case Op.istore_3: case Op.fstore_3: case Op.astore_3: i32[locals - 6] = i32[sp]; sp += 2; pc += 1; break;
          case Op.lstore: case Op.dstore: { const at = locals - 2 * u8[pc + 1] - 2; i32[at] = i32[sp]; i32[at + 1] = i32[sp + 1]; sp += 4; pc += 2; break; }
          case Op.lstore_0: case Op.lstore_1: case Op.lstore_2: case Op.lstore_3: case Op.dstore_0: case Op.dstore_1: case Op.dstore_2: case Op.dstore_3: {
            const at = locals - 2 * ((op - Op.lstore_0) & 3) - 2; i32[at] = i32[sp]; i32[at + 1] = i32[sp + 1]; sp += 4; pc += 1; break;
          }
          case Op.iinc: { const at = locals - 2 * u8[pc + 1]; i32[at] = (i32[at] + i8[pc + 2]) | 0; pc += 3; break; }
          case Op.wide: {
            const modified = u8[pc + 1];
            const at = locals - 2 * operand(pc + 1);
            if (modified === Op.ret) { pc = methodStart(fp) + (i32[at] & 0xffff); i32[at] = 0; break; }
            if (modified === Op.iinc) { i32[at] = (i32[at] + ((operand(pc + 3) << 16) >> 16)) | 0; pc += 2; }
            else if (modified === Op.lload || modified === Op.dload) { sp -= 4; i32[sp] = i32[at - 2]; i32[sp + 1] = i32[at - 1]; }
            else if (modified === Op.lstore || modified === Op.dstore) { i32[at - 2] = i32[sp]; i32[at - 1] = i32[sp + 1]; sp += 4; }
            else if (modified <= Op.aload) { sp -= 2; i32[sp] = i32[at]; }
            else { i32[at] = i32[sp]; sp += 2; }
            pc += 4; break;
          }

          case Op.iaload: case Op.faload: case Op.aaload: {
            const array = i32[sp + 2]; const index = i32[sp];
            if (isOutside(array, index)) return badElement(pc, sp, array, index);
            sp += 2; i32[sp] = i32[(array >>> 2) + W.elements + index]; pc += 1; break;
          }
          case Op.laload: case Op.daload: {
            const array = i32[sp + 2]; const index = i32[sp];
            if (isOutside(array, index)) return badElement(pc, sp, array, index);
            const at = (array >>> 2) + W.elements + 2 * index; i32[sp] = i32[at]; i32[sp + 1] = i32[at + 1]; pc += 1; break;
          }
          case Op.baload: {
            const array = i32[sp + 2]; const index = i32[sp];
            if (isOutside(array, index)) return badElement(pc, sp, array, index);
            sp += 2; i32[sp] = i8[(array + ArrayLayout.elements + index) >>> 0]; pc += 1; break;
          }
          case Op.caload: case Op.saload: {
            const array = i32[sp + 2]; const index = i32[sp];
            if (isOutside(array, index)) return badElement(pc, sp, array, index);
            const at = ((array + ArrayLayout.elements) >>> 1) + index; sp += 2; i32[sp] = op === Op.caload ? u16[at] : i16[at]; pc += 1; break;
          }
          case Op.iastore: case Op.fastore: {
            const array = i32[sp + 4]; const index = i32[sp + 2];
            if (isOutside(array, index)) return badElement(pc, sp, array, index);
            i32[(array >>> 2) + W.elements + index] = i32[sp]; sp += 6; pc += 1; break;
          }
          case Op.lastore: case Op.dastore: {
            const array = i32[sp + 6]; const index = i32[sp + 4];
            if (isOutside(array, index)) return badElement(pc, sp, array, index);
            const at = (array >>> 2) + W.elements + 2 * index; i32[at] = i32[sp]; i32[at + 1] = i32[sp + 1]; sp += 8; pc += 1; break;
          }
          case Op.aastore: {
            const array = i32[sp + 4]; const index = i32[sp + 2]; const value = i32[sp];
            if (isOutside(array, index)) return badElement(pc, sp, array, index);
            const element = i32[(i32[(array >>> 2) + W.klass] + KlassLayout.element) >> 2] as KlassRecord;
            if (value !== 0 && !dispatch.isSubtype(vm, i32[(value >>> 2) + W.klass] as KlassRecord, element)) return send(Message.array_store, pc, sp, Resume.dispatch, value, 0);
            const at = (array >>> 2) + W.elements + index; i32[at] = value; u8[Region.cards + (at >> (Card.shift - 2))] = Card.dirty; sp += 6; pc += 1; break;
          }
          case Op.bastore: {
            const array = i32[sp + 4]; const index = i32[sp + 2];
            if (isOutside(array, index)) return badElement(pc, sp, array, index);
            const isBoolean = i32[(array >>> 2) + W.klass] === i32[Global.booleanArray >> 2];
            u8[(array + ArrayLayout.elements + index) >>> 0] = isBoolean ? i32[sp] & 1 : i32[sp]; sp += 6; pc += 1; break;
          }
          case Op.castore: case Op.sastore: {
            const array = i32[sp + 4]; const index = i32[sp + 2];
            if (isOutside(array, index)) return badElement(pc, sp, array, index);
            u16[((array + ArrayLayout.elements) >>> 1) + index] = i32[sp]; sp += 6; pc += 1; break;
          }
          case Op.arraylength: if (i32[sp] === 0) return nullPointer(pc, sp); i32[sp] = i32[(i32[sp] >>> 2) + W.length]; pc += 1; break;

          case Op.pop: sp += 2; pc += 1; break;
          case Op.pop2: sp += 4; pc += 1; break;
          case Op.dup: sp -= 2; i32[sp] = i32[sp + 2]; pc += 1; break;
          case Op.dup_x1: sp -= 2; i32[sp] = i32[sp + 2]; i32[sp + 2] = i32[sp + 4]; i32[sp + 4] = i32[sp]; pc += 1; break;
          case Op.dup2: sp -= 4; i32[sp] = i32[sp + 4]; i32[sp + 1] = i32[sp + 5]; i32[sp + 2] = i32[sp + 6]; pc += 1; break;
          case Op.dup_x2: case Op.dup2_x1: case Op.dup2_x2: case Op.swap: sp = shuffle(op, sp) | 0; pc += 1; break;

          case Op.iadd: sp += 2; i32[sp] = (i32[sp] + i32[sp - 2]) | 0; pc += 1; break;
          case Op.isub: sp += 2; i32[sp] = (i32[sp] - i32[sp - 2]) | 0; pc += 1; break;
          case Op.imul: sp += 2; i32[sp] = Math.imul(i32[sp], i32[sp - 2]); pc += 1; break;
          case Op.idiv: if (i32[sp] === 0) return leave(Message.division_by_zero, pc, sp, Resume.dispatch); sp += 2; i32[sp] = (i32[sp] / i32[sp - 2]) | 0; pc += 1; break;
          case Op.irem: if (i32[sp] === 0) return leave(Message.division_by_zero, pc, sp, Resume.dispatch); sp += 2; i32[sp] = (i32[sp] % i32[sp - 2]) | 0; pc += 1; break;
          case Op.ineg: i32[sp] = (0 - i32[sp]) | 0; pc += 1; break;
          case Op.ishl: sp += 2; i32[sp] <<= i32[sp - 2]; pc += 1; break;
          case Op.ishr: sp += 2; i32[sp] >>= i32[sp - 2]; pc += 1; break;
          case Op.iushr: sp += 2; i32[sp] = (i32[sp] >>> i32[sp - 2]) | 0; pc += 1; break;
          case Op.iand: sp += 2; i32[sp] &= i32[sp - 2]; pc += 1; break;
          case Op.ior: sp += 2; i32[sp] |= i32[sp - 2]; pc += 1; break;
          case Op.ixor: sp += 2; i32[sp] ^= i32[sp - 2]; pc += 1; break;

          case Op.ladd: {
            const a = i32[sp + 4]; const low = (a + i32[sp]) | 0;
            i32[sp + 5] = (i32[sp + 5] + i32[sp + 1] + ((low ^ SIGN) < (a ^ SIGN) ? 1 : 0)) | 0; i32[sp + 4] = low; sp += 4; pc += 1; break;
          }
          case Op.lsub: {
            const a = i32[sp + 4]; const b = i32[sp];
            i32[sp + 5] = (i32[sp + 5] - i32[sp + 1] - ((a ^ SIGN) < (b ^ SIGN) ? 1 : 0)) | 0; i32[sp + 4] = (a - b) | 0; sp += 4; pc += 1; break;
          }
          case Op.lmul: {
            const a = i32[sp + 4]; const b = i32[sp];
            i32[sp + 5] = (multiplyHigh(a, b) + Math.imul(a, i32[sp + 1]) + Math.imul(i32[sp + 5], b)) | 0; i32[sp + 4] = Math.imul(a, b); sp += 4; pc += 1; break;
          }
          case Op.ldiv: case Op.lrem:
            if ((i32[sp] | i32[sp + 1]) === 0) return leave(Message.division_by_zero, pc, sp, Resume.dispatch);
            divideLongs(sp, op === Op.lrem); sp += 4; pc += 1; break;
          case Op.lneg: i32[sp + 1] = (~i32[sp + 1] + (i32[sp] === 0 ? 1 : 0)) | 0; i32[sp] = (0 - i32[sp]) | 0; pc += 1; break;
          case Op.lshl: {
            const count = i32[sp]; sp += 2; const low = i32[sp];
            if (count & 32) { i32[sp + 1] = low << count; i32[sp] = 0; }
            else { i32[sp + 1] = (i32[sp + 1] << count) | ((low >>> 1) >>> ~count); i32[sp] = low << count; }
            pc += 1; break;
          }
          case Op.lshr: case Op.lushr: {
            const count = i32[sp]; sp += 2; const high = i32[sp + 1];
            const shifted = op === Op.lshr ? high >> count : (high >>> count) | 0;
            if (count & 32) { i32[sp] = shifted; i32[sp + 1] = op === Op.lshr ? high >> 31 : 0; }
            else { i32[sp] = (i32[sp] >>> count) | ((high << 1) << ~count); i32[sp + 1] = shifted; }
            pc += 1; break;
          }
          case Op.land: sp += 4; i32[sp] &= i32[sp - 4]; i32[sp + 1] &= i32[sp - 3]; pc += 1; break;
          case Op.lor: sp += 4; i32[sp] |= i32[sp - 4]; i32[sp + 1] |= i32[sp - 3]; pc += 1; break;
          case Op.lxor: sp += 4; i32[sp] ^= i32[sp - 4]; i32[sp + 1] ^= i32[sp - 3]; pc += 1; break;
          case Op.lcmp: {
            const differ = i32[sp + 5] !== i32[sp + 1];
            const a = differ ? i32[sp + 5] : i32[sp + 4] ^ SIGN; const b = differ ? i32[sp + 1] : i32[sp] ^ SIGN;
            sp += 6; i32[sp] = a < b ? -1 : a > b ? 1 : 0; pc += 1; break;
          }

          case Op.fadd: sp += 2; f32[sp] += f32[sp - 2]; pc += 1; break;
          case Op.fsub: sp += 2; f32[sp] -= f32[sp - 2]; pc += 1; break;
          case Op.fmul: sp += 2; f32[sp] *= f32[sp - 2]; pc += 1; break;
          case Op.fdiv: sp += 2; f32[sp] /= f32[sp - 2]; pc += 1; break;
          case Op.frem: sp += 2; f32[sp] %= f32[sp - 2]; pc += 1; break;
          case Op.fneg: i32[sp] ^= SIGN; pc += 1; break;
          case Op.fcmpl: case Op.fcmpg: sp += 2; i32[sp] = compare(f32[sp], f32[sp - 2], op === Op.fcmpl ? -1 : 1); pc += 1; break;
          case Op.dadd: sp += 4; f64[sp >> 1] += f64[(sp >> 1) - 2]; pc += 1; break;
          case Op.dsub: sp += 4; f64[sp >> 1] -= f64[(sp >> 1) - 2]; pc += 1; break;
          case Op.dmul: sp += 4; f64[sp >> 1] *= f64[(sp >> 1) - 2]; pc += 1; break;
          case Op.ddiv: sp += 4; f64[sp >> 1] /= f64[(sp >> 1) - 2]; pc += 1; break;
          case Op.drem: sp += 4; f64[sp >> 1] %= f64[(sp >> 1) - 2]; pc += 1; break;
          case Op.dneg: i32[sp + 1] ^= SIGN; pc += 1; break;
          case Op.dcmpl: case Op.dcmpg: sp += 6; i32[sp] = compare(f64[(sp >> 1) - 1], f64[(sp >> 1) - 3], op === Op.dcmpl ? -1 : 1); pc += 1; break;

          case Op.i2l: sp -= 2; i32[sp] = i32[sp + 2]; i32[sp + 1] = i32[sp + 2] >> 31; pc += 1; break;
          case Op.i2f: f32[sp] = i32[sp]; pc += 1; break;
          case Op.i2d: sp -= 2; f64[sp >> 1] = i32[sp + 2]; pc += 1; break;
          case Op.l2i: sp += 2; i32[sp] = i32[sp - 2]; pc += 1; break;
          case Op.l2f: sp += 2; f32[sp] = longToFloat(i32[sp - 1], i32[sp - 2]); pc += 1; break;
          case Op.l2d: f64[sp >> 1] = longToDouble(i32[sp + 1], i32[sp]); pc += 1; break;
          case Op.f2i: i32[sp] = toInt(f32[sp]); pc += 1; break;
          case Op.f2l: { const value = f32[sp]; sp -= 2; i32[sp] = toLongLow(value); i32[sp + 1] = toLongHigh(value); pc += 1; break; }
          case Op.f2d: sp -= 2; f64[sp >> 1] = f32[sp + 2]; pc += 1; break;
          case Op.d2i: sp += 2; i32[sp] = toInt(f64[(sp >> 1) - 1]); pc += 1; break;
          case Op.d2l: { const value = f64[sp >> 1]; i32[sp] = toLongLow(value); i32[sp + 1] = toLongHigh(value); pc += 1; break; }
          case Op.d2f: sp += 2; f32[sp] = f64[(sp >> 1) - 1]; pc += 1; break;
          case Op.i2b: i32[sp] = (i32[sp] << 24) >> 24; pc += 1; break;
          case Op.i2c: i32[sp] &= 0xffff; pc += 1; break;
          case Op.i2s: i32[sp] = (i32[sp] << 16) >> 16; pc += 1; break;

          case Op.ifeq: case Op.ifnull: sp += 2; if (i32[sp - 2] === 0) break branch; pc += 3; break;
          case Op.ifne: case Op.ifnonnull: sp += 2; if (i32[sp - 2] !== 0) break branch; pc += 3; break;
          case Op.iflt: sp += 2; if (i32[sp - 2] < 0) break branch; pc += 3; break;
          case Op.ifge: sp += 2; if (i32[sp - 2] >= 0) break branch; pc += 3; break;
          case Op.ifgt: sp += 2; if (i32[sp - 2] > 0) break branch; pc += 3; break;
          case Op.ifle: sp += 2; if (i32[sp - 2] <= 0) break branch; pc += 3; break;
          case Op.if_icmpeq: case Op.if_acmpeq: sp += 4; if (i32[sp - 2] === i32[sp - 4]) break branch; pc += 3; break;
          case Op.if_icmpne: case Op.if_acmpne: sp += 4; if (i32[sp - 2] !== i32[sp - 4]) break branch; pc += 3; break;
          case Op.if_icmplt: sp += 4; if (i32[sp - 2] < i32[sp - 4]) break branch; pc += 3; break;
          case Op.if_icmpge: sp += 4; if (i32[sp - 2] >= i32[sp - 4]) break branch; pc += 3; break;
          case Op.if_icmpgt: sp += 4; if (i32[sp - 2] > i32[sp - 4]) break branch; pc += 3; break;
          case Op.if_icmple: sp += 4; if (i32[sp - 2] <= i32[sp - 4]) break branch; pc += 3; break;
          case Op.goto: break branch;
          case Op.jsr: sp -= 2; i32[sp] = ReturnAddress.tag | (pc + 3 - methodStart(fp)); break branch;
          case Op.goto_w: jump = unaligned(pc + 1); break branch;
          case Op.jsr_w: sp -= 2; i32[sp] = ReturnAddress.tag | (pc + 5 - methodStart(fp)); jump = unaligned(pc + 1); break branch;
          case Op.ret: { const at = locals - 2 * u8[pc + 1]; pc = methodStart(fp) + (i32[at] & 0xffff); i32[at] = 0; break; }
          case Op.tableswitch: {
            const table = (pc + 4) >> 2; const key = i32[sp]; sp += 2;
            jump = key < i32[table + 1] || key > i32[table + 2] ? i32[table] : i32[table + 3 + key - i32[table + 1]]; break branch;
          }
          case Op.lookupswitch: jump = lookUpSwitch((pc + 4) >> 2, i32[sp]) | 0; sp += 2; break branch;

          case Op.ireturn: case Op.freturn: case Op.areturn: case Op.lreturn: case Op.dreturn: case Op.return:
            registers.resultSlots = op === Op.return ? 0 : op === Op.lreturn || op === Op.dreturn ? 2 : 1;
            if (op === Op.ireturn) i32[sp] = narrow(i32[sp], i32[(i32[fp + Slot.method] + MethodLayout.resultType) >> 2]);
            return leave(Message.return_from_method, pc, sp, Resume.dispatch);
          case Op.athrow: return i32[sp] === 0 ? nullPointer(pc, sp) : send(Message.throwing_exception, pc, sp, Resume.dispatch, i32[sp], 0);

          case FastOp.aload_0_getfield_32:
            if (i32[locals] === 0) return nullPointer(pc + 1, sp);
            sp -= 2; i32[sp] = i32[(i32[locals] + operand(pc + 1)) >>> 2]; pc += 4; break;
          case FastOp.getfield_32: if (i32[sp] === 0) return nullPointer(pc, sp); i32[sp] = i32[(i32[sp] + operand(pc)) >>> 2]; pc += 3; break;
          case FastOp.getfield_byte: if (i32[sp] === 0) return nullPointer(pc, sp); i32[sp] = i8[(i32[sp] + operand(pc)) >>> 0]; pc += 3; break;
          case FastOp.getfield_char: if (i32[sp] === 0) return nullPointer(pc, sp); i32[sp] = u16[(i32[sp] + operand(pc)) >>> 1]; pc += 3; break;
          case FastOp.getfield_short: if (i32[sp] === 0) return nullPointer(pc, sp); i32[sp] = i16[(i32[sp] + operand(pc)) >>> 1]; pc += 3; break;
          case FastOp.getfield_64: {
            if (i32[sp] === 0) return nullPointer(pc, sp);
            const at = (i32[sp] + operand(pc)) >>> 2; sp -= 2; i32[sp] = i32[at]; i32[sp + 1] = i32[at + 1]; pc += 3; break;
          }
          case FastOp.putfield_boolean: case FastOp.putfield_8:
            if (i32[sp + 2] === 0) return nullPointer(pc, sp);
            u8[(i32[sp + 2] + operand(pc)) >>> 0] = op === FastOp.putfield_8 ? i32[sp] : i32[sp] & 1; sp += 4; pc += 3; break;
          case FastOp.putfield_16: if (i32[sp + 2] === 0) return nullPointer(pc, sp); u16[(i32[sp + 2] + operand(pc)) >>> 1] = i32[sp]; sp += 4; pc += 3; break;
          case FastOp.putfield_32: if (i32[sp + 2] === 0) return nullPointer(pc, sp); i32[(i32[sp + 2] + operand(pc)) >>> 2] = i32[sp]; sp += 4; pc += 3; break;
          case FastOp.putfield_reference: {
            if (i32[sp + 2] === 0) return nullPointer(pc, sp);
            const at = (i32[sp + 2] + operand(pc)) >>> 2; i32[at] = i32[sp]; u8[Region.cards + (at >> (Card.shift - 2))] = Card.dirty; sp += 4; pc += 3; break;
          }
          case FastOp.putfield_64: {
            if (i32[sp + 4] === 0) return nullPointer(pc, sp);
            const at = (i32[sp + 4] + operand(pc)) >>> 2; i32[at] = i32[sp]; i32[at + 1] = i32[sp + 1]; sp += 6; pc += 3; break;
          }
          case FastOp.getstatic_32: sp -= 2; i32[sp] = i32[i32[cache + 2 * operand(pc)] >> 2]; pc += 3; break;
          case FastOp.getstatic_byte: sp -= 2; i32[sp] = i8[i32[cache + 2 * operand(pc)]]; pc += 3; break;
          case FastOp.getstatic_char: sp -= 2; i32[sp] = u16[i32[cache + 2 * operand(pc)] >> 1]; pc += 3; break;
          case FastOp.getstatic_short: sp -= 2; i32[sp] = i16[i32[cache + 2 * operand(pc)] >> 1]; pc += 3; break;
          case FastOp.getstatic_64: { const at = i32[cache + 2 * operand(pc)] >> 2; sp -= 4; i32[sp] = i32[at]; i32[sp + 1] = i32[at + 1]; pc += 3; break; }
          // A static field has eight bytes to itself, so a narrow field can take a whole int.
          case FastOp.putstatic_boolean: case FastOp.putstatic_8: case FastOp.putstatic_16: case FastOp.putstatic_32:
            i32[i32[cache + 2 * operand(pc)] >> 2] = op === FastOp.putstatic_boolean ? i32[sp] & 1 : i32[sp]; sp += 2; pc += 3; break;
          case FastOp.putstatic_64: { const at = i32[cache + 2 * operand(pc)] >> 2; i32[at] = i32[sp]; i32[at + 1] = i32[sp + 1]; sp += 4; pc += 3; break; }

          case FastOp.invokestatic:
            registers.callee = i32[cache + 2 * operand(pc)] as MethodRecord;
            return leave(Message.call_method, pc, sp, Resume.dispatch + 3);
          case FastOp.invokedirect: case FastOp.invokeinterface_direct: {
            const site = cache + 2 * operand(pc);
            if (i32[sp + argumentWords(site) - 2] === 0) return nullPointer(pc, sp);
            registers.callee = i32[site] as MethodRecord;
            return leave(Message.call_method, pc, sp, Resume.dispatch + (op === FastOp.invokedirect ? 3 : 5));
          }
          case FastOp.invokevirtual: {
            const site = cache + 2 * operand(pc); const receiver = i32[sp + argumentWords(site) - 2];
            if (receiver === 0) return nullPointer(pc, sp);
            const klass = i32[(receiver >>> 2) + W.klass] as KlassRecord;
            registers.callee = (i32[(klass + i32[site]) >> 2] as MethodRecord) || dispatch.fillVtable(vm, klass, i32[site]);
            return leave(Message.call_method, pc, sp, Resume.dispatch + 3);
          }
          case FastOp.invokeinterface: case FastOp.invokevirtual_by_search: {
            const site = cache + 2 * operand(pc); const receiver = i32[sp + argumentWords(site) - 2];
            if (receiver === 0) return nullPointer(pc, sp);
            const klass = i32[(receiver >>> 2) + W.klass] as KlassRecord;
            if (i32[site + W.siteKlass] !== klass) { i32[site + W.extra] = dispatch.select(vm, klass, i32[site] as MethodRecord); i32[site + W.siteKlass] = klass; }
            registers.callee = i32[site + W.extra] as MethodRecord;
            return leave(Message.call_method, pc, sp, Resume.dispatch + (op === FastOp.invokeinterface ? 5 : 3));
          }
          case FastOp.invokehandle: case FastOp.invokedynamic: {
            const site = cache + 2 * operand(pc);
            if (i32[site + W.extra] !== 0) { sp -= 2; i32[sp] = i32[i32[site + W.extra] >> 2]; }
            if (op === FastOp.invokehandle && i32[sp + argumentWords(site) - 2] === 0) return nullPointer(pc, sp);
            registers.callee = i32[site] as MethodRecord;
            return leave(Message.call_method, pc, sp, Resume.dispatch + (op === FastOp.invokehandle ? 3 : 5));
          }

          case FastOp.new: {
            const site = cache + 2 * operand(pc); const object = allocate(i32[site], i32[site + W.extra]);
            if (object === 0) return send(Message.allocate_instance, pc, sp, Resume.withResult + 3, i32[site], 0);
            sp -= 2; i32[sp] = object; pc += 3; break;
          }
          case Op.newarray: case FastOp.anewarray: {
            const klass = i32[op === Op.newarray ? (Global.primitiveArrays >> 2) + u8[pc + 1] : cache + 2 * operand(pc)];
            const length = i32[sp]; const advance = op === Op.newarray ? 2 : 3;
            const array = length >>> 24 !== 0 ? 0 : allocate(klass, (ArrayLayout.elements + (length << i32[(klass + KlassLayout.size) >> 2]) + 7) & ~7);
            if (array === 0) return send(Message.allocate_array, pc, sp + 2, Resume.withResult + advance, klass, length);
            i32[(array >> 2) + W.length] = length; i32[sp] = array; pc += advance; break;
          }
          case FastOp.multianewarray: {
            const dimensions = u8[pc + 3];
            for (let i = dimensions - 1; i >= 0; i--, sp += 2) i32[registers.block + Block.parameters + 2 * i] = i32[sp];
            return send(Message.allocate_multi_array, pc, sp, Resume.withResult + 4, i32[cache + 2 * operand(pc)], dimensions);
          }
          case FastOp.checkcast: {
            const object = i32[sp]; const klass = i32[cache + 2 * operand(pc)] as KlassRecord;
            if (object !== 0 && !dispatch.isSubtype(vm, i32[(object >>> 2) + W.klass] as KlassRecord, klass)) return send(Message.class_cast, pc, sp, Resume.dispatch, object, klass);
            pc += 3; break;
          }
          case FastOp.instanceof: i32[sp] = i32[sp] !== 0 && dispatch.isSubtype(vm, i32[(i32[sp] >>> 2) + W.klass] as KlassRecord, i32[cache + 2 * operand(pc)] as KlassRecord) ? 1 : 0; pc += 3; break;

          case Op.monitorenter: {
            const object = i32[sp];
            if (object === 0) return nullPointer(pc, sp);
            registers.sp = sp + 2; const record = freeLockRecord(i32, registers); sp = registers.sp | 0;
            if (!tryLock(i32, registers.block, object, record)) return leave(Message.monitor_enter, pc, sp, Resume.dispatch + 1);
            pc += 1; break;
          }
          case Op.monitorexit:
            if (i32[sp] === 0) return nullPointer(pc, sp);
            if (!tryUnlock(i32, registers.block, i32[sp], fp)) return send(Message.monitor_exit, pc, sp + 2, Resume.dispatch + 1, i32[sp], 0);
            sp += 2; pc += 1; break;

          case Op.getstatic: case Op.putstatic: case Op.invokestatic: case Op.new: {
            const site = cache + 2 * operand(pc); const guard = i32[site + W.siteKlass];
            if (guard === 0 || i32[(guard + KlassLayout.initializer) >> 2] >>> 2 !== registers.block) return leave(Message.resolve, pc, sp, Resume.resolved);
            op = u8[4 * site + SiteLayout.guardedOpcode];
            continue;
          }
          case FastOp.breakpoint: return leave(Message.breakpoint, pc, sp, Resume.resolved);
          default: return op > 0xff ? leave(Message.method_resume, pc, sp, Resume.dispatch) : leave(Message.resolve, pc, sp, Resume.resolved);
        }
        op = u8[pc] | stepBit;
        continue;
      }
      if (op < Op.goto_w && op !== Op.tableswitch && op !== Op.lookupswitch) jump = u8[pc + 1] | (i8[pc + 2] << 8);
      pc = (pc + jump) | 0;
      if (jump <= 0 && --registers.budget < 0) return leave(Message.poll, pc, sp, Resume.dispatch);
      op = u8[pc] | stepBit;
    }
  };

  function methodStart(fp: number): number {
    return i32[(i32[fp + Slot.method] + MethodLayout.bytecode) >> 2];
  }
}
