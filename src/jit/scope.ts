import type { Method } from "../runtime/classes/method.ts";
import type { Position } from "../runtime/engine.ts";

/**
 * A method's activation within compiled code: the root, or a call that was inlined. A frame's slots are numbered
 * through all its scopes, and as in the interpreter, a callee's first locals are its caller's last operands.
 */
export class Scope {
  readonly depth: number;
  /** The scope's index in the code's table, once a site has named the scope. */
  index = -1;

  constructor(
    readonly method: Method,
    readonly caller: Scope | undefined = undefined,
    readonly callerBci = 0,
    /** The slot of the method's local 0. */
    readonly base = 0,
    /** The number of locks that the method's callers in the frame hold. */
    readonly lockBase = 0,
  ) {
    this.depth = caller === undefined ? 0 : caller.depth + 1;
  }

  /** The slot at which the method's operand stack starts. */
  get stackBase(): number {
    return this.base + this.method.code.maxLocals;
  }

  /** Innermost first. */
  positionsAt(bci: number): Position[] {
    const positions = [{ method: this.method, bci }];
    for (let scope: Scope = this; scope.caller !== undefined; scope = scope.caller)
      positions.push({ method: scope.caller.method, bci: scope.callerBci });
    return positions;
  }

  /** Whether a handler in the frame may catch what the instruction at `bci` throws. */
  isCovered(bci: number): boolean {
    return this.covers(bci) || (this.caller?.isCovered(this.callerBci) ?? false);
  }

  /** As `isCovered`, counting only methods that have caught something before. */
  isLikelyCaught(bci: number): boolean {
    return (this.method.hasCaught && this.covers(bci)) || (this.caller?.isLikelyCaught(this.callerBci) ?? false);
  }

  /** How many activations of `method` the frame has at this point. */
  count(method: Method): number {
    return (this.method === method ? 1 : 0) + (this.caller?.count(method) ?? 0);
  }

  private covers(bci: number): boolean {
    for (const { start, end } of this.method.code.handlers) if (bci >= start && bci < end) return true;
    return false;
  }
}
