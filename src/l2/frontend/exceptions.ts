// Sends an exception to its handler within the graph. Only methods that have caught something get their handlers compiled.
import { Kind } from "../../classfile/descriptor.ts";
import { Condition } from "../../jit/conditions.ts";
import { loadedClass } from "../../jit/linkage.ts";
import type { Node } from "../ir/nodes.ts";
import { comparing, Opcode } from "../ir/opcodes.ts";
import type { Step } from "./flow.ts";
import { exitMonitor, instanceOf } from "./objects.ts";
import { Path, type Translation } from "./translation.ts";

/** The profile does not say how often a call throws. */
const THROWING_SHARE = 0.08;

/** Splits the path after a call that comes back even if it throws. Gives the part on which the call has returned. */
export function catchFromCall(t: Translation): Path {
  const { graph, path } = t;
  const exception = t.emit(Opcode.caught, Kind.reference, []);
  t.emit(Opcode.branch, Kind.none, [exception, graph.constant(Kind.reference, 0)], comparing(Condition.notEqual));
  const throwing = path.fork(graph, THROWING_SHARE);
  t.throws.push({ path: throwing, exception: t.refine(throwing, exception, undefined) });
  return path.fork(graph, 1 - THROWING_SHARE);
}

/** Ends each path on which the current instruction throws. `escapes` takes those that leave an inlined scope. */
export function dispatchThrows(t: Translation, escapes: Path[], goTo: (handler: Step, path: Path) => void): void {
  for (const { path, exception } of t.throws.splice(0)) {
    path.slots.length = t.method.code.maxLocals;
    path.push(exception);
    t.goOn(path);
    tryHandlers(t, exception, goTo);
    if (t.isReachable) leaveScope(t, exception, escapes);
  }
  t.isReachable = false;
}

function throwInRuntime(t: Translation, exception: Node): void {
  t.end(Opcode.throw, [exception]).state = t.stateUpTo(t.method.code.maxLocals);
}

function tryHandlers(t: Translation, exception: Node, goTo: (handler: Step, path: Path) => void): void {
  const { graph, method, step } = t;
  for (let i = 0; i < step.block.handlers.length && t.isReachable; i++) {
    if (step.block.handlers[i] === undefined) continue;
    const { catchType } = method.code.handlers[i];
    const { path } = t;
    const klass = catchType === 0 ? undefined : loadedClass(t.vm, method, catchType);
    const handler = step.handlers[i];
    if (handler === undefined || (catchType !== 0 && klass === undefined)) {
      throwInRuntime(t, exception);
      return;
    }
    const matches = klass === undefined ? graph.int(1) : instanceOf(t, exception, klass, 0);
    if (!matches.isConstant) {
      t.emit(Opcode.branch, Kind.none, [matches, graph.int(0)], comparing(Condition.notEqual));
      const caught = path.fork(graph, 0.5);
      t.refine(caught, exception, klass);
      goTo(handler, caught);
      t.goOn(path.fork(graph, 0.5));
    } else if (matches.detail.low !== 0) goTo(handler, path);
  }
}

function leaveScope(t: Translation, exception: Node, escapes: Path[]): void {
  const { path, scope, method } = t;
  if (path.locks !== scope.lockBase + (method.isSynchronized ? 1 : 0)) {
    throwInRuntime(t, exception);
    return;
  }
  if (method.isSynchronized) exitMonitor(t);
  if (scope.depth === 0) t.end(Opcode.unwind, [exception]);
  else escapes.push(new Path(path.block, [exception], path.locks));
}
