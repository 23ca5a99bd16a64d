import { instructionLength } from "../classfile/bytecode.ts";
import { Op } from "../classfile/opcodes.ts";
import type { Block } from "../classfile/type-flow.ts";
import type { Method } from "../runtime/classes/method.ts";

/** Deeper locking is left to the interpreter. */
const MAX_DEPTH = 16;

/**
 * How many locks a method holds at the start of each block, which gives each lock a fixed record in a compiled frame.
 * Where paths disagree the first one counts, and the compilers leave the others to the interpreter.
 */
export class LockDepths {
  /** On entry and at a return. */
  readonly base: number;
  readonly max: number;
  private readonly depths: number[] = [];

  constructor(method: Method) {
    const { bytecode, handlers } = method.code;
    this.base = method.isSynchronized ? 1 : 0;
    this.max = this.base;
    if (!bytecode.includes(Op.monitorenter)) return;
    const pending = [method.flow.blocks[0]];
    const caught: [block: Block, depth: number][] = [];
    const reach = (block: Block, depth: number): void => {
      if (this.depths[block.id] !== undefined) return;
      this.depths[block.id] = depth;
      pending.push(block);
    };
    this.depths[0] = this.base;
    while (pending.length > 0 || caught.length > 0) {
      const block = pending.pop();
      if (block === undefined) {
        reach(...(caught.shift() as [Block, number]));
        continue;
      }
      let depth = this.depths[block.id];
      for (let i = 0; i < handlers.length; i++) {
        const handler = block.handlers[i];
        if (handler === undefined) continue;
        caught.push([handler, depth]);
        if (handlers[i].catchType === 0) break;
      }
      for (let bci = block.start; bci < block.end; bci += instructionLength(bytecode, bci)) {
        if (bytecode[bci] === Op.monitorenter) depth = Math.min(depth + 1, MAX_DEPTH);
        else if (bytecode[bci] === Op.monitorexit) depth = Math.max(depth - 1, this.base);
        this.max = Math.max(this.max, depth);
      }
      for (const successor of block.successors) reach(successor, depth);
    }
  }

  at({ id }: Block): number {
    return this.depths[id] ?? this.base;
  }
}
