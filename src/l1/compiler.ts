// L1, the baseline compiler: one pass over the bytecode, with a virtual stack that keeps values in registers for as long
// as it can. It chooses the registers and frame slots, and the target's `Emitter` chooses the instructions.
import { isWide, Kind } from "../classfile/descriptor.ts";
import type { CodeParts } from "../jit/code.ts";
import type { CodeBuilder } from "../jit/code-builder.ts";
import { Use } from "../jit/dependencies.ts";
import { DEAD, Flag, NO_REGISTER } from "../jit/locations.ts";
import { LockDepths } from "../jit/lock-depths.ts";
import { Scope } from "../jit/scope.ts";
import type { Method } from "../runtime/classes/method.ts";
import { Body } from "./body.ts";
import { Compilation, type L1Settings } from "./compilation.ts";
import { arrive, meet } from "./edges.ts";
import { atHome, type Item, inRegister } from "./virtual-stack.ts";

export function compileL1(builder: CodeBuilder, settings: L1Settings): CodeParts {
  const { method, emitter } = builder;
  const lockDepths = new LockDepths(method);
  const c: Compilation = new Compilation(builder, settings, lockDepths.max, (callee, base) => inline(c, callee, base));
  emitter.prologue();
  if (method.isSynchronized) emitter.checkStack();
  c.stack.restore(receiveArguments(c, method));
  if (method.isSynchronized) {
    const object = method.isStatic ? c.stack.allocate(Kind.reference) : c.stack.use(0);
    if (method.isStatic) emitter.loadMirror(object, method.owner);
    emitter.enterMonitor(object, c.stack.locks++, c.state());
  }
  emitter.poll(c.state(), !method.isSynchronized);
  new Body(c, lockDepths).compile();
  return builder.finish(lockDepths.max, c.stack.depth);
}

/** An argument stays in its register until the register is needed. */
function receiveArguments(c: Compilation, method: Method): Item[] {
  const items: Item[] = [];
  for (const { kind, local, register, stackOffset } of c.convention.layOutArguments(method.argumentKinds).arguments) {
    const isPooled = register !== NO_REGISTER && (c.stack.poolOf(kind) & (1 << register)) !== 0;
    if (register === NO_REGISTER) c.emitter.receiveArgument(kind, c.stack.home(local), stackOffset);
    else if (!isPooled) c.emitter.copy(kind, c.stack.home(local), register);
    items.push(isPooled ? inRegister(kind, register) : atHome(kind));
    if (isWide(kind)) items.push(DEAD);
  }
  if (!method.isStatic) items[0] |= Flag.nonNull;
  while (items.length < method.code.maxLocals) items.push(DEAD);
  return items;
}

function inline(c: Compilation, callee: Method, base: number): void {
  const { scope, bci, stack } = c;
  c.builder.dependencies.add(Use.body, callee);
  c.scope = new Scope(callee, scope, bci, base, stack.locks);
  while (stack.top < c.scope.stackBase) stack.push(DEAD);
  const body = new Body(c, undefined);
  body.compile();
  c.scope = scope;
  c.bci = bci;
  if (body.returns.length > 0) arrive(c, body.returns, meet(c, body.returns, undefined));
}
