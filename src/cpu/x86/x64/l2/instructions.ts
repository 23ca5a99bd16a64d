// The table of the instructions for L2's nodes. An opcode without a row is a type error.
import { Kind } from "../../../../classfile/descriptor.ts";
import { canOverflow } from "../../../../jit/intrinsics.ts";
import { SiteKind } from "../../../../jit/sites.ts";
import type { Move } from "../../../../l2/backend/allocation.ts";
import type { BackEndOpcode } from "../../../../l2/backend/emission.ts";
import type { Node } from "../../../../l2/ir/nodes.ts";
import { Opcode } from "../../../../l2/ir/opcodes.ts";
import { ThreadLayout } from "../../../../runtime/layout.ts";
import { Message } from "../../../../runtime/messages.ts";
import { at, Cond, D, negate, Reg } from "../../operands.ts";
import { COMPILED, layOutArguments } from "../conventions.ts";
import { INTRINSICS } from "../intrinsics.ts";
import { resultRegister, SCRATCH, thread } from "../registers.ts";
import { resolveStaticBase } from "../routines/unsafe.ts";
import { emitArithmetic, emitSelect } from "./arithmetic.ts";
import type { X64Emission } from "./emission.ts";
import { emitExchange, emitLoad, emitStore, emitUnsafeStore } from "./memory.ts";
import { emitVectorLoop } from "./vectors.ts";

type NodeEmitter<O extends Opcode> = (e: X64Emission, node: Node<O>) => void;

const firstOf = (e: X64Emission, { inputs }: Node): Reg => e.register(inputs[0]);

export const INSTRUCTIONS: { readonly [O in BackEndOpcode]: NodeEmitter<O> } = {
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
  [Opcode.checkClass]: (e, node) => e.asm.checkClass(firstOf(e, node), node.detail, e.trap(node)),
  [Opcode.checkCast]: emitTypeTest,
  [Opcode.checkStore]: (e, node) => e.asm.checkArrayStore(firstOf(e, node), e.register(node.inputs[1]), e.trap(node)),
  [Opcode.checkInitialized]: (e, node) => e.asm.checkInitialized(node.detail, e.trap(node)),
  [Opcode.checkLock]: (e, node) => e.asm.checkLock(firstOf(e, node), node.detail.record, e.trap(node)),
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
  [Opcode.unwind]: (e, node) => {
    e.load(SCRATCH, node.inputs[0]);
    e.asm.leave();
    e.asm.jmp(e.asm.stubs.throwToCaller);
  },
  [Opcode.throw]: (e, node) => {
    e.load(SCRATCH, node.inputs[0]);
    e.builder.send(Message.throwing_exception, SiteKind.throwing, e.state(node));
  },
};

function emitIntrinsic(e: X64Emission, node: Node<Opcode.intrinsic>): void {
  const intrinsic = node.detail;
  const [first = Reg.none, second = Reg.none] = node.inputs.map((input) => e.register(input));
  INTRINSICS[intrinsic](e.asm, node.inputs[0]?.kind, e.result(node), first, second);
  if (!canOverflow(intrinsic)) return;
  e.asm.jumpIf(Cond.overflow, e.trap(node));
  e.asm.move(node.kind, e.result(node), SCRATCH);
}

function emitTypeTest(e: X64Emission, node: Node<Opcode.instanceOf | Opcode.checkCast>): void {
  const { klass, entry, skipsNullTest } = node.detail;
  if (node.op === Opcode.checkCast) e.asm.checkCast(firstOf(e, node), !skipsNullTest, klass, entry, e.trap(node));
  else e.asm.instanceOf(e.result(node), firstOf(e, node), !skipsNullTest, klass, entry);
}

function emitMultiArray(e: X64Emission, node: Node<Opcode.newMultiArray>): void {
  node.inputs.forEach((length, i) => {
    e.load(SCRATCH, length);
    e.asm.passLength(i, SCRATCH);
  });
  e.asm.newMultiArray(e.result(node), node.detail, node.inputs.length, e.state(node));
}

function emitCall(e: X64Emission, node: Node<Opcode.call>): void {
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
