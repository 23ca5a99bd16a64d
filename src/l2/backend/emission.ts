import { Kind } from "../../classfile/descriptor.ts";
import { type Cond, flagsFor, type Operand, type Reg, widthOf } from "../../cpu/x86/operands.ts";
import type { X64Emitter } from "../../cpu/x86/x64/emitter/emitter.ts";
import { operandAt } from "../../cpu/x86/x64/emitter/values.ts";
import type { CodeBuilder } from "../../jit/code-builder.ts";
import type { Label } from "../../jit/label.ts";
import { DEAD, type Location, locate, type Place, Where } from "../../jit/locations.ts";
import { ParallelMoves } from "../../jit/moves.ts";
import type { State } from "../../jit/sites.ts";
import type { Constant, FrameState, Node } from "../ir/nodes.ts";
import type { Opcode } from "../ir/opcodes.ts";
import { Effect, has } from "../ir/opcodes.ts";
import { type Allocation, locationOf, type Move } from "./allocation.ts";

/** The instruction that is being emitted, and where its values are. */
export class Emission {
  readonly asm: X64Emitter;
  position = 0;
  private readonly constants = new Map<Node, Location>();
  private readonly parallel = new ParallelMoves();

  constructor(
    readonly builder: CodeBuilder,
    readonly allocation: Allocation,
  ) {
    this.asm = builder.emitter as X64Emitter;
  }

  place(value: Node): Place {
    return this.allocation.placeAt(value, this.position);
  }

  /** For an input that must be in one. */
  register(value: Node): Reg {
    return this.place(value);
  }

  operand(value: Node): Operand {
    return operandAt(this.place(value));
  }

  /** Where the current node's result goes: a register, unless it is a call. */
  result(node: Node): Reg {
    return this.allocation.placeAt(node, this.position + 1);
  }

  constant(node: Constant): Location {
    let location = this.constants.get(node);
    if (location === undefined) {
      location = this.builder.constant(node.kind, node.detail.low, node.detail.high);
      this.constants.set(node, location);
    }
    return location;
  }

  /** Puts any input in a register. The flags stay. */
  load(to: Reg, value: Node): void {
    if (value.isConstant) this.asm.copyConstant(to, this.constant(value));
    else this.asm.move(value.kind, to, this.operand(value));
  }

  moveAll(moves: readonly Move[] | undefined): void {
    if (moves === undefined) return;
    for (const { source, to, from } of moves) if (!source.isConstant) this.parallel.add(source.kind, to, from);
    this.parallel.emit(this.asm);
    for (const { source, to } of moves) {
      if (!source.isConstant) continue;
      this.asm.copyConstant(to, this.constant(source));
    }
  }

  /** Compares the first two inputs of a guard, branch or select, and returns the condition on the flags. */
  compare({
    inputs: [left, right],
    detail: { condition, floatOrder },
  }: Node<Opcode.guard | Opcode.branch | Opcode.select>): Cond {
    const { asm } = this;
    const first = this.register(left);
    if (floatOrder !== undefined) return asm.testFloats(floatOrder, condition, first, this.register(right));
    if (!right.isConstant) asm.cmp(widthOf(left.kind), first, this.operand(right));
    else if (right.detail.low === 0) asm.test(widthOf(left.kind), first, first);
    else asm.cmpImm(widthOf(left.kind), first, right.detail.low);
    return flagsFor(condition);
  }

  trap(node: Node): Label {
    return this.builder.trap(node.reason, this.state(node));
  }

  /** Describes the frame at the current node. */
  state(node: Node): State {
    const { scope, bci } = node.state as FrameState;
    const resumes = has(node, Effect.stops);
    const position = resumes ? this.position + 1 : this.position;
    const virtuals = node.virtuals ?? [];
    const locationFor = (value: Node | undefined): Location => {
      if (value === undefined) return DEAD;
      if (value.isConstant) return this.constant(value);
      if (value.block !== undefined) return locationOf(value.kind, this.allocation.placeAt(value, position));
      return locate(
        Kind.reference,
        Where.virtual,
        virtuals.findIndex(({ allocation }) => allocation === value),
      );
    };
    const values: Location[] = [];
    const addScope = (state: FrameState): void => {
      if (state.caller !== undefined) addScope(state.caller);
      for (const value of state.values) values.push(locationFor(value));
    };
    addScope(node.state as FrameState);
    const objects = virtuals.map(({ allocation, length, places, values: fields }) => ({
      klass: this.builder.dependencies.klass(allocation.detail),
      length,
      fields: places.map(({ offset, type }, i) => ({ offset, type, value: locationFor(fields[i]) })),
    }));
    // Neither a trap nor a throw gives the collector a chance before the frame is gone.
    const references = resumes ? this.allocation.referencesAt(position) : [];
    return this.builder.sites.describe(scope, bci, values, values.length, { objects, references });
  }
}
