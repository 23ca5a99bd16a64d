// The instructions for each node that does not end a block.

import { BasicType, elementShift, Kind } from "../../classfile/descriptor.ts";
import { Insn } from "../../cpu/x86/instructions.ts";
import {
  at,
  Cond,
  D,
  field,
  global,
  indexed,
  type Mem,
  negate,
  Q,
  Reg,
  resultRegister,
  SCRATCH,
  SCRATCH2,
  thread,
  widthOf,
} from "../../cpu/x86/operands.ts";
import { COMPILED, layOutArguments } from "../../cpu/x86/x64/conventions.ts";
import { INTRINSICS } from "../../cpu/x86/x64/intrinsics.ts";
import { resolveStaticBase } from "../../cpu/x86/x64/routines/unsafe.ts";
import { ArrayLayout } from "../../heap/layout.ts";
import { canOverflow } from "../../jit/intrinsics.ts";
import { Label } from "../../jit/label.ts";
import { SiteKind } from "../../jit/sites.ts";
import { ThreadLayout } from "../../runtime/layout.ts";
import { Message } from "../../runtime/messages.ts";
import type { Node } from "../ir/nodes.ts";
import type { Access, Load, Store } from "../ir/opcodes.ts";
import { Effect, has, Opcode } from "../ir/opcodes.ts";
import { isNull } from "../ir/simplify.ts";
import type { Move } from "./allocation.ts";
import { emitArithmetic, emitSelect } from "./arithmetic.ts";
import type { Emission } from "./emission.ts";
import { emitVectorLoop } from "./vectors.ts";

type Emitter<O extends Opcode> = (e: Emission, node: Node<O>) => void;
type UnsafeAccess = Node<Opcode.unsafeLoad | Opcode.unsafeStore | Opcode.unsafeExchange>;

const firstOf = (e: Emission, { inputs }: Node): Reg => e.register(inputs[0]);
const emitLoad = (e: Emission, node: Load | UnsafeAccess): void =>
  e.asm.load(typeOf(node), e.result(node), addressOf(e, node));

const EMITTERS: { readonly [O in Opcode]?: Emitter<O> } = {
  [Opcode.arithmetic]: emitArithmetic,
  [Opcode.length]: (e, node) => e.asm.loadLength(e.result(node), firstOf(e, node)),
  [Opcode.classOf]: (e, node) => e.asm.loadKlass(e.result(node), firstOf(e, node)),
  [Opcode.instanceOf]: emitTypeTest,
  [Opcode.select]: emitSelect,
  [Opcode.materialize]: (e, node) => e.load(e.result(node), node.inputs[0]),
  [Opcode.staticBase]: (e, node) =>
    resolveStaticBase(
      e.asm,
      { address: e.builder.dependencies.klass(node.detail), instanceSize: node.detail.instanceSize },
      e.result(node),
      firstOf(e, node),
      e.register(node.inputs[1]),
    ),
  [Opcode.intrinsic]: emitIntrinsic,
  [Opcode.guard]: (e, node) => e.asm.jumpIf(negate(e.compare(node)), e.trap(node)),
  [Opcode.checkClass]: emitIdentityCheck,
  [Opcode.checkCast]: emitTypeTest,
  [Opcode.checkStore]: (e, node) => e.asm.checkArrayStore(firstOf(e, node), e.register(node.inputs[1]), e.trap(node)),
  [Opcode.checkInitialized]: (e, node) => e.asm.checkInitialized(node.detail, e.trap(node)),
  [Opcode.checkLock]: emitIdentityCheck,
  [Opcode.loadField]: emitLoad,
  [Opcode.loadElement]: emitLoad,
  [Opcode.newInstance]: (e, node) => e.asm.newInstance(e.result(node), node.detail, e.state(node)),
  [Opcode.storeField]: emitStore,
  [Opcode.storeElement]: emitStore,
  [Opcode.newArray]: (e, node) => e.asm.newArray(e.result(node), node.detail, firstOf(e, node), e.state(node)),
  [Opcode.newMultiArray]: emitMultiArray,
  [Opcode.poll]: (e, node) => e.asm.poll(e.state(node), node.detail.checksStack),
  [Opcode.caught]: (e, node) => {
    e.asm.mov(D, e.result(node), thread(ThreadLayout.caught));
    e.asm.movImm(D, thread(ThreadLayout.caught), 0);
  },
  [Opcode.breakpoint]: (e, node) => e.builder.send(Message.breakpoint, SiteKind.poll, e.state(node)),
  [Opcode.unsafeLoad]: emitLoad,
  [Opcode.unsafeStore]: emitUnsafeStore,
  [Opcode.unsafeExchange]: emitExchange,
  [Opcode.fence]: (e, node) => {
    if (node.detail.isFull) e.asm.fullFence();
  },
  [Opcode.monitorEnter]: (e, node) => e.asm.enterMonitor(firstOf(e, node), node.detail.record, e.state(node)),
  [Opcode.monitorExit]: (e, node) => e.asm.exitMonitor(node.detail.record),
  [Opcode.vectorLoop]: emitVectorLoop,
  [Opcode.call]: emitCall,
};

export function emitNode<O extends Opcode>(e: Emission, node: Node<O>): void {
  EMITTERS[node.op as O]?.(e, node);
}

function emitIntrinsic(e: Emission, node: Node<Opcode.intrinsic>): void {
  const intrinsic = node.detail;
  const [first = Reg.none, second = Reg.none] = node.inputs.map((input) => e.register(input));
  INTRINSICS[intrinsic](e.asm, node.inputs[0]?.kind, e.result(node), first, second);
  if (!canOverflow(intrinsic)) return;
  e.asm.jumpIf(Cond.overflow, e.trap(node));
  e.asm.move(node.kind, e.result(node), SCRATCH);
}

function emitTypeTest(e: Emission, node: Node<Opcode.instanceOf | Opcode.checkCast>): void {
  const { klass, entry, skipsNullTest } = node.detail;
  if (node.op === Opcode.checkCast) e.asm.checkCast(firstOf(e, node), !skipsNullTest, klass, entry, e.trap(node));
  else e.asm.instanceOf(e.result(node), firstOf(e, node), !skipsNullTest, klass, entry);
}

function emitIdentityCheck(e: Emission, node: Node<Opcode.checkClass | Opcode.checkLock>): void {
  if (node.op === Opcode.checkLock) e.asm.checkLock(firstOf(e, node), node.detail.record, e.trap(node));
  else e.asm.checkClass(firstOf(e, node), node.detail, e.trap(node));
}

const typeOf = ({ op, detail }: Access | UnsafeAccess): BasicType =>
  op === Opcode.loadField || op === Opcode.storeField ? detail.field.type : detail.type;

/** The place that a node reads or writes, as an offset from its object, and perhaps an index. */
function partsOf(
  e: Emission,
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
function addressOf(e: Emission, node: Access | UnsafeAccess): Mem {
  const { asm } = e;
  if ((node.op === Opcode.loadField || node.op === Opcode.storeField) && node.detail.field.isStatic)
    return global(e.builder.dependencies.staticField(node.detail.field));
  const object = e.register(node.inputs[0]);
  const [offset, index, shift] = partsOf(e, node);
  if (index === Reg.none) return field(object, offset);
  asm.lea(Q, SCRATCH, field(object, 0));
  if (has(node, Effect.anywhere) && !node.inputs[0].isNonNull) {
    // With no object, the offset is an address.
    asm.test(D, object, object);
    asm.cmov(Cond.equal, Q, SCRATCH, object);
  }
  return indexed(SCRATCH, index, shift, offset);
}

function markCard(e: Emission, node: Store | UnsafeAccess): void {
  if (node.op === Opcode.storeField && (node.detail.field.isStatic || node.detail.isInitializing)) return;
  if (typeOf(node) === BasicType.reference) e.asm.markCard(e.register(node.inputs[0]), ...partsOf(e, node));
}

function emitStore(e: Emission, node: Store | UnsafeAccess): void {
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

function emitUnsafeStore(e: Emission, node: Node<Opcode.unsafeStore>): void {
  const { asm } = e;
  emitStore(e, node);
  if (!node.detail.isVolatile || !mayBeShared(node)) return;
  asm.test(D, firstOf(e, node), firstOf(e, node));
  const isInHeap = asm.skipIf(Cond.notEqual);
  asm.fullFence();
  asm.land(isInHeap);
}

/** One Java thread runs at a time, so in the heap a load, a comparison and a store are atomic. */
function emitExchange(e: Emission, node: UnsafeAccess): void {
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
    if (address !== Reg.none) asm.jumpIfNull(firstOf(e, node), e.builder.detour(done, exchangeShared));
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

function emitMultiArray(e: Emission, node: Node<Opcode.newMultiArray>): void {
  node.inputs.forEach((length, i) => {
    e.load(SCRATCH, length);
    e.asm.passLength(i, SCRATCH);
  });
  e.asm.newMultiArray(e.result(node), node.detail, node.inputs.length, e.state(node));
}

function emitCall(e: Emission, node: Node<Opcode.call>): void {
  const { asm, builder } = e;
  const { inputs, kind } = node;
  const { call, catches } = node.detail;
  const layout = layOutArguments(
    COMPILED,
    inputs.map((input) => input.kind),
  );
  const moves: Move[] = [];
  builder.outgoingBytes = Math.max(builder.outgoingBytes, layout.stackBytes);
  layout.arguments.forEach(({ register, stackOffset }, i) => {
    const value = inputs[i];
    const from = value.isConstant ? 0 : e.place(value);
    if (register !== Reg.none) moves.push({ value, source: value, to: register, from });
    else {
      const isReady = !value.isConstant && from >= 0;
      if (!isReady) e.load(SCRATCH, value);
      asm.save(value.kind, at(Reg.rsp, stackOffset), isReady ? from : SCRATCH);
    }
  });
  e.moveAll(moves);
  if (call.target === undefined) asm.dispatch(call, false);
  else asm.callDirectly(call.target);
  builder.site(SiteKind.call, e.state(node));
  if (catches) asm.markCatch();
  if (kind !== Kind.none) asm.copy(kind, e.result(node), resultRegister(kind));
}
