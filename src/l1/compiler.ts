// L1: one pass over the bytecode, with a virtual stack.
import { isWide, Kind } from "../classfile/descriptor.ts";
import { D, frame, global, Reg, SCRATCH } from "../cpu/x86/operands.ts";
import { COMPILED, layOutArguments } from "../cpu/x86/x64/conventions.ts";
import type { CodeParts } from "../jit/code.ts";
import type { CodeBuilder } from "../jit/code-builder.ts";
import { DEAD, Flag } from "../jit/locations.ts";
import { LockDepths } from "../jit/lock-depths.ts";
import { Scope } from "../jit/scope.ts";
import { enterMonitor } from "../jit/sequences.ts";
import type { Method } from "../runtime/classes/method.ts";
import { FrameLayout } from "../runtime/layout.ts";
import { Body } from "./body.ts";
import { Compilation, type L1Settings } from "./compilation.ts";
import { arrive, meet } from "./edges.ts";
import { atHome, type Item, inRegister } from "./virtual-stack.ts";

export function compileL1(builder: CodeBuilder, settings: L1Settings): CodeParts {
  const { method } = builder;
  const lockDepths = new LockDepths(method);
  const c: Compilation = new Compilation(builder, settings, lockDepths.max, (callee, base) => inline(c, callee, base));
  builder.prologue();
  if (method.isSynchronized) builder.checkStack();
  c.stack.restore(receiveArguments(c, method));
  if (method.isSynchronized) {
    const object = method.isStatic ? c.stack.allocate(Kind.reference) : c.stack.use(0);
    if (method.isStatic) c.asm.mov(D, object, global(method.owner.mirror));
    enterMonitor(builder, object, c.stack.locks++, c.state());
  }
  builder.poll(c.state(), !method.isSynchronized);
  new Body(c, lockDepths).compile();
  return builder.finish(lockDepths.max, c.stack.depth);
}

/** An argument stays in its register until that is needed. */
function receiveArguments(c: Compilation, method: Method): Item[] {
  const items: Item[] = [];
  for (const { kind, local, register, stackOffset } of layOutArguments(COMPILED, method.argumentKinds).arguments) {
    const isPooled = register !== Reg.none && (c.stack.poolOf(kind) & (1 << register)) !== 0;
    if (register === Reg.none) c.asm.move(kind, SCRATCH, frame(FrameLayout.senderSp + stackOffset));
    if (!isPooled) c.spill(kind, local, register === Reg.none ? SCRATCH : register);
    items.push(isPooled ? inRegister(kind, register) : atHome(kind));
    if (isWide(kind)) items.push(DEAD);
  }
  if (!method.isStatic) items[0] |= Flag.nonNull;
  while (items.length < method.code.maxLocals) items.push(DEAD);
  return items;
}

function inline(c: Compilation, callee: Method, base: number): void {
  const { scope, bci, stack } = c;
  c.scope = new Scope(callee, scope, bci, base, stack.locks);
  while (stack.top < c.scope.stackBase) stack.push(DEAD);
  const body = new Body(c, undefined);
  body.compile();
  c.scope = scope;
  c.bci = bci;
  if (body.returns.length > 0) arrive(c, body.returns, meet(c, body.returns, undefined));
}
