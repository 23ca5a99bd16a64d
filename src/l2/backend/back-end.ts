// What L2's instruction selection, register allocation and emission ask of a processor, beside its `Target`.
import type { CodeBuilder } from "../../jit/code-builder.ts";
import type { Capabilities } from "../capabilities.ts";
import type { Constant, Node } from "../ir/nodes.ts";
import type { Allocation } from "./allocation.ts";
import type { Emission } from "./emission.ts";
export interface BackEnd extends Capabilities {
  /** An address can hold a constant index, or a constant that is added to an index, if its magnitude is below this. */
  readonly indexOffsetLimit: number;
  /** The largest new object whose fields need no write barrier until the collector next has a chance to run. */
  readonly maxSizeWithoutBarrier: number;
  /** Whether the node's instructions can hold `constant`, its input number `i`. If not, the constant gets a register. */
  takesConstant(node: Node, i: number, constant: Constant): boolean;
  /** Whether the node's instructions can take its input number `i` from the frame. */
  takesMemory(node: Node, i: number): boolean;
  /** Whether the node's instructions write the result before they have read all the inputs. */
  writesEarly(node: Node): boolean;
  createEmission(builder: CodeBuilder, allocation: Allocation): Emission;
}
