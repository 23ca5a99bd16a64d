import type { Address } from "../../heap/layout.ts";
import type { Destination, Label } from "../../jit/label.ts";
import { Alu, Insn, type LaneShift, type Shift, type Unary } from "./instructions.ts";
import { type Cond, D, type Mem, type Operand, Q, Reg, type Width } from "./operands.ts";

/** Set in a REX prefix's bits to emit it even when it is empty, which turns AH to BH into SPL to DIL. */
const BYTE_REX = 0x40;
const VEX_PREFIXES: readonly number[] = [0, 0x66, 0xf3, 0xf2];
const NOPS: readonly (readonly number[])[] = [
  [0x90],
  [0x66, 0x90],
  [0x0f, 0x1f, 0x00],
  [0x0f, 0x1f, 0x40, 0x00],
  [0x0f, 0x1f, 0x44, 0x00, 0x00],
  [0x66, 0x0f, 0x1f, 0x44, 0x00, 0x00],
  [0x0f, 0x1f, 0x80, 0x00, 0x00, 0x00, 0x00],
  [0x0f, 0x1f, 0x84, 0x00, 0x00, 0x00, 0x00, 0x00],
];

const isByte = (value: number): boolean => value === (value << 24) >> 24;
const byteRex = (operand: Operand): number =>
  typeof operand === "number" && operand >= Reg.rsp && operand <= Reg.rdi ? BYTE_REX : 0;

/** Writes x86-64 instructions where they will run. The destination comes first, after the width. */
export class Assembler {
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    public position: Address,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset);
  }

  byte(value: number): void {
    this.bytes[this.position++] = value;
  }

  int(value: number): void {
    this.view.setInt32(this.position, value, true);
    this.position += 4;
  }

  /** An instruction without operands, or a fixed sequence. */
  raw(...values: number[]): void {
    for (const value of values) this.byte(value);
  }

  align(alignment: number): void {
    for (let left = -this.position & (alignment - 1); left > 0; left -= NOPS.length)
      this.raw(...NOPS[Math.min(left, NOPS.length) - 1]);
  }

  /** Any instruction with a ModRM byte. `register` may be an opcode extension. */
  private encode(code: number, rexBits: number, register: number, operand: Operand): void {
    const { bytes } = this;
    let at = this.position;
    let rex = rexBits | ((register & 8) >> 1);
    if (typeof operand === "number") rex |= (operand & 8) >> 3;
    else rex |= (operand.base >> 3) | (operand.index >= 8 ? 2 : 0);
    if (code > 0xffff) bytes[at++] = code >> 16;
    if (rex !== 0) bytes[at++] = 0x40 | rex;
    const map = (code >> 8) & 3;
    if (map !== 0) bytes[at++] = 0x0f;
    if (map > 1) bytes[at++] = map === 2 ? 0x38 : 0x3a;
    bytes[at++] = code;
    this.modRm(at, (register & 7) << 3, operand);
  }

  private modRm(start: Address, register: number, operand: Operand): void {
    const { bytes } = this;
    let at = start;
    if (typeof operand === "number") bytes[at++] = 0xc0 | register | (operand & 7);
    else {
      const { offset, index } = operand;
      const base = operand.base & 7;
      const mode = offset === 0 && base !== Reg.rbp ? 0 : offset === (offset << 24) >> 24 ? 0x40 : 0x80;
      if (index === Reg.none && base !== Reg.rsp) bytes[at++] = mode | register | base;
      else {
        bytes[at++] = mode | register | 4;
        bytes[at++] = (operand.shift << 6) | (index === Reg.none ? 0x20 : (index & 7) << 3) | base;
      }
      if (mode === 0x40) bytes[at++] = offset;
      else if (mode === 0x80) {
        this.view.setInt32(at, offset, true);
        at += 4;
      }
    }
    this.position = at;
  }

  /** An instruction that holds its register in its opcode. */
  private short(opcode: number, width: Width, register: Reg): void {
    if (width !== D || register >= 8) this.byte(0x40 | width | (register >> 3));
    this.byte(opcode | (register & 7));
  }

  op(instruction: Insn, register: Reg, operand: Operand, width: Width = D): void {
    const readsByte = instruction === Insn.movzxb || instruction === Insn.movsxb || instruction === Insn.crc32b;
    this.encode(instruction, readsByte ? width | byteRex(operand) : width, register, operand);
  }

  /** The VEX form. `second` is `none` where the instruction has no use for it. */
  vex(instruction: Insn, register: Reg, second: Reg, operand: Operand, width: Width = D, is256 = false): void {
    const extensions =
      typeof operand === "number" ? (operand & 8) << 2 : ((operand.base & 8) << 2) | (operand.index >= 8 ? 0x40 : 0);
    const source = second === Reg.none ? 0 : second & 15;
    this.byte(0xc4);
    this.byte((~(((register & 8) << 4) | extensions) & 0xe0) | ((instruction >> 8) & 3));
    this.byte((width << 4) | ((~source & 15) << 3) | (is256 ? 4 : 0) | VEX_PREFIXES.indexOf(instruction >> 16));
    this.byte(instruction);
    this.modRm(this.position, (register & 7) << 3, operand);
  }

  mov(width: Width, to: Reg, from: Operand): void {
    this.encode(0x8b, width, to, from);
  }

  store(width: Width, to: Mem, from: Reg): void {
    this.encode(0x89, width, from, to);
  }

  store8(to: Mem, from: Reg): void {
    this.encode(0x88, byteRex(from), from, to);
  }

  store16(to: Mem, from: Reg): void {
    this.encode(0x660089, D, from, to);
  }

  /** A quadword takes the value sign-extended. The flags are unchanged. */
  movImm(width: Width, to: Operand, value: number): void {
    if (typeof to === "number" && (width === D || value >= 0)) this.short(0xb8, D, to);
    else this.encode(0xc7, width, 0, to);
    this.int(value);
  }

  movImm8(to: Mem, value: number): void {
    this.encode(0xc6, D, 0, to);
    this.byte(value);
  }

  movImm64(to: Reg, low: number, high: number): void {
    if (high === 0 || high === low >> 31) this.movImm(high === 0 ? D : Q, to, low);
    else {
      this.short(0xb8, Q, to);
      this.int(low);
      this.int(high);
    }
  }

  lea(width: Width, to: Reg, address: Mem): void {
    this.encode(0x8d, width, to, address);
  }

  /** The machine address of a place in the code. */
  leaCode(to: Reg, target: Destination): void {
    this.raw(0x48 | ((to & 8) >> 1), 0x8d, ((to & 7) << 3) | 5);
    this.relative(target);
  }

  xchg(width: Width, register: Reg, operand: Operand): void {
    this.encode(0x87, width, register, operand);
  }

  alu(operation: Alu, width: Width, to: Reg, from: Operand): void {
    this.encode((operation << 3) | 3, width, to, from);
  }

  aluTo(operation: Alu, width: Width, to: Mem, from: Reg): void {
    this.encode((operation << 3) | 1, width, from, to);
  }

  aluImm(operation: Alu, width: Width, to: Operand, value: number): void {
    this.encode(isByte(value) ? 0x83 : 0x81, width, operation, to);
    if (isByte(value)) this.byte(value);
    else this.int(value);
  }

  cmp8(left: Reg, right: Mem): void {
    this.encode(0x3a, byteRex(left), left, right);
  }

  aluImm8(operation: Alu, to: Operand, value: number): void {
    this.encode(0x80, byteRex(to), operation, to);
    this.byte(value);
  }

  add(width: Width, to: Reg, from: Operand): void {
    this.encode(0x03, width, to, from);
  }

  sub(width: Width, to: Reg, from: Operand): void {
    this.encode(0x2b, width, to, from);
  }

  cmp(width: Width, left: Reg, right: Operand): void {
    this.encode(0x3b, width, left, right);
  }

  addImm(width: Width, to: Operand, value: number): void {
    this.aluImm(Alu.add, width, to, value);
  }

  cmpImm(width: Width, left: Operand, value: number): void {
    this.aluImm(Alu.cmp, width, left, value);
  }

  /** Changes the flags. */
  zero(register: Reg): void {
    this.encode(0x33, D, register, register);
  }

  test(width: Width, left: Reg, right: Operand): void {
    this.encode(0x85, width, left, right);
  }

  testImm(width: Width, left: Operand, value: number): void {
    this.encode(0xf7, width, 0, left);
    this.int(value);
  }

  testImm8(left: Operand, value: number): void {
    this.encode(0xf6, byteRex(left), 0, left);
    this.byte(value);
  }

  imulImm(width: Width, to: Reg, from: Operand, value: number): void {
    this.encode(isByte(value) ? 0x6b : 0x69, width, to, from);
    if (isByte(value)) this.byte(value);
    else this.int(value);
  }

  unary(operation: Unary, width: Width, operand: Operand): void {
    this.encode(0xf7, width, operation, operand);
  }

  shiftImm(operation: Shift, width: Width, operand: Operand, count: number): void {
    this.encode(0xc1, width, operation, operand);
    this.byte(count);
  }

  shiftCl(operation: Shift, width: Width, operand: Operand): void {
    this.encode(0xd3, width, operation, operand);
  }

  bswap(width: Width, register: Reg): void {
    if (width !== D || register >= 8) this.byte(0x40 | width | (register >> 3));
    this.raw(0x0f, 0xc8 | (register & 7));
  }

  /** `cdq` or `cqo`. */
  extendSign(width: Width): void {
    if (width === Q) this.byte(0x48);
    this.byte(0x99);
  }

  set(condition: Cond, to: Operand): void {
    this.encode(0x0190 | condition, byteRex(to), 0, to);
  }

  cmov(condition: Cond, width: Width, to: Reg, from: Operand): void {
    this.encode(0x0140 | condition, width, to, from);
  }

  /** An instruction whose ModRM byte holds an opcode extension, such as those of the x87. */
  extended(code: number, extension: number, operand: Operand, width: Width = D): void {
    this.encode(code, width, extension, operand);
  }

  push(operand: Operand): void {
    if (typeof operand === "number") this.short(0x50, D, operand);
    else this.encode(0xff, D, 6, operand);
  }

  pushImm(value: number): void {
    this.byte(isByte(value) ? 0x6a : 0x68);
    if (isByte(value)) this.byte(value);
    else this.int(value);
  }

  pop(operand: Operand): void {
    if (typeof operand === "number") this.short(0x58, D, operand);
    else this.encode(0x8f, D, 0, operand);
  }

  leave(): void {
    this.byte(0xc9);
  }

  ret(): void {
    this.byte(0xc3);
  }

  ud2(): void {
    this.raw(0x0f, 0x0b);
  }

  /** The prefix that makes the next instruction atomic. */
  atomically(): void {
    this.byte(0xf0);
  }

  /** Shifts each 32-bit or 64-bit lane of a 256-bit register. */
  shiftLanes(operation: LaneShift, width: Width, to: Reg, from: Reg, count: number): void {
    this.vex((width === Q ? 0x660173 : 0x660172) as Insn, operation as number, to, from, D, true);
    this.byte(count);
  }

  vzeroupper(): void {
    this.raw(0xc5, 0xf8, 0x77);
  }

  cpuid(): void {
    this.raw(0x0f, 0xa2);
  }

  syscall(): void {
    this.raw(0x0f, 0x05);
  }

  call(target: Destination): void {
    this.byte(0xe8);
    this.relative(target);
  }

  callIndirect(pointer: Operand): void {
    this.encode(0xff, D, 2, pointer);
  }

  jmp(target: Destination): void {
    if (this.shortJump(0xeb, target)) return;
    this.byte(0xe9);
    this.relative(target);
  }

  jmpIndirect(pointer: Operand): void {
    this.encode(0xff, D, 4, pointer);
  }

  jumpIf(condition: Cond, target: Destination): void {
    if (this.shortJump(0x70 | condition, target)) return;
    this.byte(0x0f);
    this.byte(0x80 | condition);
    this.relative(target);
  }

  /** A two-byte jump over the few instructions up to `land`; unconditional without a condition. */
  skipIf(condition?: Cond): Address {
    this.byte(condition === undefined ? 0xeb : 0x70 | condition);
    return ++this.position;
  }

  land(skip: Address): void {
    if (!isByte(this.position - skip)) throw new Error("a short jump does not reach its target");
    this.bytes[skip - 1] = this.position - skip;
  }

  bind(label: Label): void {
    label.address = this.position;
    for (let end = label.waiting; end !== 0; ) {
      const previous = this.view.getInt32(end - 4, true);
      this.retarget(end, this.position);
      end = previous;
    }
  }

  /** Changes the 32-bit jump or call that ends at `end`. */
  retarget(end: Address, target: Address): void {
    this.view.setInt32(end - 4, target - end, true);
  }

  /** Changes the 32-bit immediate that ends at `end`. */
  patchInt(end: Address, value: number): void {
    this.view.setInt32(end - 4, value, true);
  }

  /** Four bytes that hold the distance from their end to `target`. */
  relative(target: Destination): void {
    if (typeof target === "number") this.int(target - this.position - 4);
    else if (target.address >= 0) this.int(target.address - this.position - 4);
    else {
      this.int(target.waiting);
      target.waiting = this.position;
    }
  }

  private shortJump(opcode: number, target: Destination): boolean {
    const address = typeof target === "number" ? target : target.address;
    const distance = address - this.position - 2;
    if (address < 0 || !isByte(distance)) return false;
    this.byte(opcode);
    this.byte(distance);
    return true;
  }
}
