// What the instructions for a node are written with: the places of its values, moves between places, and frame states.
import { Kind } from "../../classfile/descriptor.ts";
import type { CodeBuilder } from "../../jit/code-builder.ts";
import type { Emitter } from "../../jit/emitter.ts";
import type { Label } from "../../jit/label.ts";
import { DEAD, type Location, locate, type Place, type Register, Where } from "../../jit/locations.ts";
import { ParallelMoves } from "../../jit/moves.ts";
import type { State } from "../../jit/sites.ts";
import type { Constant, FrameState, Node } from "../ir/nodes.ts";
import { Effect, has, type Opcode } from "../ir/opcodes.ts";
import { type Allocation, locationOf, type Move } from "./allocation.ts";

/** The nodes whose instructions are the back end's own. emitter.ts writes the others through the target's `Emitter`. */
export type BackEndOpcode = Exclude<
  Opcode,
  | Opcode.constant
  | Opcode.parameter
  | Opcode.phi
  | Opcode.refine
  | Opcode.goto
  | Opcode.branch
  | Opcode.switch
  | Opcode.return
  | Opcode.trap
>;

/** One compilation's emission, which each back end extends with its instructions. */
export abstract class Emission {
  readonly emitter: Emitter;
  /** The current node's position among the lifetimes. */
  position = 0;
  private readonly constants = new Map<Node, Location>();
  private readonly parallel = new ParallelMoves();

  constructor(
    readonly builder: CodeBuilder,
    readonly allocation: Allocation,
  ) {
    this.emitter = builder.emitter;
  }

  /** Writes the instructions for the current node, if its opcode is a `BackEndOpcode`. */
  abstract emitNode(node: Node): void;
  /** Jumps if the outcome of the branch's comparison is `outcome`, and otherwise goes on. */
  abstract jumpIf(branch: Node<Opcode.branch>, outcome: boolean, to: Label): void;
  /** Pads the code so that an innermost loop can start here. */
  abstract alignLoop(): void;

  place(value: Node): Place {
    return this.allocation.placeAt(value, this.position);
  }

  /** For an input that the back end takes only in a register. */
  register(value: Node): Register {
    return this.place(value);
  }

  /** Where the current node's result goes: a register, unless the node destroys them all. */
  result(node: Node): Register {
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

  /** Puts any input in a register. The outcome of a comparison survives this. */
  load(to: Register, value: Node): void {
    if (value.isConstant) this.emitter.copyConstant(to, this.constant(value));
    else this.emitter.copy(value.kind, to, this.place(value));
  }

  moveAll(moves: readonly Move[] | undefined): void {
    if (moves === undefined) return;
    for (const { source, to, from } of moves) if (!source.isConstant) this.parallel.add(source.kind, to, from);
    this.parallel.emit(this.emitter);
    for (const { source, to } of moves) if (source.isConstant) this.emitter.copyConstant(to, this.constant(source));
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
