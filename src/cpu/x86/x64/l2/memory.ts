// The instructions for L2's loads and stores: of fields, of elements, and through `Unsafe`.
import { BasicType, elementShift } from "../../../../classfile/descriptor.ts";
import { ArrayLayout } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import type { Node } from "../../../../l2/ir/nodes.ts";
import { type Access, Effect, has, type Load, Opcode, type Store } from "../../../../l2/ir/opcodes.ts";
import { isNull } from "../../../../l2/ir/simplify.ts";
import { Insn } from "../../instructions.ts";
import { at, Cond, D, indexed, type Mem, Q, Reg } from "../../operands.ts";
import { field, global, SCRATCH, SCRATCH2, widthOf } from "../registers.ts";
import type { X64Emission } from "./emission.ts";

type UnsafeAccess = Node<Opcode.unsafeLoad | Opcode.unsafeStore | Opcode.unsafeExchange>;

const typeOf = ({ op, detail }: Access | UnsafeAccess): BasicType =>
  op === Opcode.loadField || op === Opcode.storeField ? detail.field.type : detail.type;

/** The place that a node reads or writes, as an offset from its object, and perhaps an index. */
function partsOf(
  e: X64Emission,
  { op, detail, inputs }: Access | UnsafeAccess,
): [offset: number, index: Reg, shift: number] {
  if (op === Opcode.loadField || op === Opcode.storeField) return [detail.field.offset, Reg.none, 0];
  const isElement = op === Opcode.loadElement || op === Opcode.storeElement;
  const shift = isElement ? elementShift(detail.type) : 0;
  const start = isElement ? ArrayLayout.elements + (detail.indexOffset << shift) : 0;
  return inputs[1].isConstant
    ? [start + (inputs[1].detail.low << shift), Reg.none, 0]
    : [start, e.register(inputs[1]), shift];
}

/** The operand for a load or a store. It may use `SCRATCH`, which must then keep its value. */
function addressOf(e: X64Emission, node: Access | UnsafeAccess): Mem {
  const { asm } = e;
  if ((node.op === Opcode.loadField || node.op === Opcode.storeField) && node.detail.field.isStatic)
    return global(e.builder.dependencies.staticField(node.detail.field));
  const object = e.register(node.inputs[0]);
  const [offset, index, shift] = partsOf(e, node);
  if (index === Reg.none) return field(object, offset);
  if (has(node, Effect.anywhere) && hasNullBase(node)) return at(index);
  asm.lea(Q, SCRATCH, field(object, 0));
  if (has(node, Effect.anywhere) && !node.inputs[0].isNonNull) {
    // With no object, the offset is an address.
    asm.test(D, object, object);
    asm.cmov(Cond.equal, Q, SCRATCH, object);
  }
  return indexed(SCRATCH, index, shift, offset);
}

function markCard(e: X64Emission, node: Store | UnsafeAccess): void {
  if (node.op === Opcode.storeField && (node.detail.field.isStatic || node.detail.isInitializing)) return;
  if (typeOf(node) === BasicType.reference) e.asm.markCard(e.register(node.inputs[0]), ...partsOf(e, node));
}

export const emitLoad = (e: X64Emission, node: Load | UnsafeAccess): void =>
  e.asm.load(typeOf(node), e.result(node), addressOf(e, node));

export function emitStore(e: X64Emission, node: Store | UnsafeAccess): void {
  const { asm } = e;
  const { inputs } = node;
  const basicType = typeOf(node);
  const value = inputs[inputs.length - 1];
  if (value.isConstant) asm.storeBitsAs(basicType, addressOf(e, node), value.detail.low, value.detail.high);
  else if (node.op === Opcode.storeElement && basicType === BasicType.boolean) {
    asm.narrowForByteArray(SCRATCH2, e.register(inputs[0]), e.register(value));
    asm.storeAs(basicType, addressOf(e, node), SCRATCH2);
  } else {
    asm.storeAs(basicType, addressOf(e, node), e.register(value));
    markCard(e, node);
  }
}

/** Whether an `Unsafe` access may lie outside the heap, where C or another process can see it. */
const mayBeShared = ({ inputs, detail }: UnsafeAccess): boolean =>
  !inputs[0].isNonNull && detail.type !== BasicType.reference;

const hasNullBase = ({ inputs: [base] }: Node): boolean => base.op === Opcode.materialize && isNull(base.inputs[0]);

export function emitUnsafeStore(e: X64Emission, node: Node<Opcode.unsafeStore>): void {
  const { asm } = e;
  emitStore(e, node);
  if (!node.detail.isVolatile || !mayBeShared(node)) return;
  asm.test(D, e.register(node.inputs[0]), e.register(node.inputs[0]));
  const isInHeap = asm.skipIf(Cond.notEqual);
  asm.fullFence();
  asm.land(isInHeap);
}

/** One Java thread runs at a time, so in the heap a load, a comparison and a store are atomic. */
export function emitExchange(e: X64Emission, node: UnsafeAccess): void {
  const { asm } = e;
  const { kind, inputs } = node;
  const width = widthOf(kind);
  const [expected, value] = [e.register(inputs[2]), e.register(inputs[3])];
  const address = mayBeShared(node) ? e.register(inputs[1]) : Reg.none;
  const exchangeShared = (): void => {
    // `cmpxchg` compares with RAX, whose own value waits in the second scratch register.
    const kept = (register: Reg): Reg => (register === Reg.rax ? SCRATCH2 : register);
    asm.mov(Q, SCRATCH2, Reg.rax);
    asm.mov(width, Reg.rax, expected);
    asm.atomically();
    asm.op(Insn.cmpxchgStore, kept(value), at(kept(address)), width);
    asm.xchg(Q, Reg.rax, SCRATCH2);
  };
  if (address !== Reg.none && hasNullBase(node)) exchangeShared();
  else {
    const done = new Label();
    if (address !== Reg.none) asm.jumpIfNull(e.register(node.inputs[0]), e.builder.detour(done, exchangeShared));
    const place = addressOf(e, node);
    asm.move(kind, SCRATCH2, place);
    asm.cmp(width, SCRATCH2, expected);
    const differs = asm.skipIf(Cond.notEqual);
    asm.save(kind, place, value);
    markCard(e, node);
    asm.land(differs);
    asm.bind(done);
  }
  asm.move(kind, e.result(node), SCRATCH2);
}
