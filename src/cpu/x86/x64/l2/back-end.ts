// L2's back end for x86-64: which operands its instructions take, and what its vectors can do.
import { BasicType, isFloating, Kind } from "../../../../classfile/descriptor.ts";
import { Op } from "../../../../classfile/opcodes.ts";
import type { CodeBuilder } from "../../../../jit/code-builder.ts";
import type { Intrinsic } from "../../../../jit/intrinsics.ts";
import type { Routines } from "../../../../jit/target.ts";
import type { Allocation } from "../../../../l2/backend/allocation.ts";
import type { BackEnd } from "../../../../l2/backend/back-end.ts";
import type { Vectors } from "../../../../l2/capabilities.ts";
import type { Constant, Node } from "../../../../l2/ir/nodes.ts";
import { Opcode } from "../../../../l2/ir/opcodes.ts";
import { isDivision, isShift, Operation, operationOf } from "../../../../l2/ir/operations.ts";
import { isNull, smallValueOf } from "../../../../l2/ir/simplify.ts";
import type { Method } from "../../../../runtime/classes/method.ts";
import type { Features } from "../../features.ts";
import { supportsIntrinsic } from "../intrinsics.ts";
import { X64Emission } from "./emission.ts";
import { AVX2 } from "./vectors.ts";

/** Scaled by any element's size, an index below this still fits in a displacement. */
const INDEX_OFFSET_LIMIT = 1 << 20;

/** Whether a node's instructions begin by moving its inputs to where they want them, from anywhere. */
const movesItsInputs = (op: Opcode): boolean =>
  op === Opcode.call || op === Opcode.vectorLoop || op === Opcode.return || op === Opcode.newMultiArray;

export class X64L2BackEnd implements BackEnd {
  readonly vectors: Vectors | undefined;
  readonly indexOffsetLimit = INDEX_OFFSET_LIMIT;
  /** The slow path of an allocation marks the cards at both ends of the object, which are all that one this small has. */
  readonly maxSizeWithoutBarrier = 512;

  constructor(
    private readonly features: Features,
    private readonly routines: Routines,
  ) {
    this.vectors = features.avx2 ? AVX2 : undefined;
  }

  supports(intrinsic: Intrinsic): boolean {
    return supportsIntrinsic(this.features, intrinsic);
  }

  hasRoutine(method: Method): boolean {
    return this.routines.has(method);
  }

  takesConstant(node: Node, i: number, input: Constant): boolean {
    const { op, inputs, detail } = node;
    const small = smallValueOf(input);
    switch (op) {
      case Opcode.arithmetic:
        return i === 1 && small !== undefined && (small > 1 || !isDivision(operationOf(detail)));
      case Opcode.guard:
      case Opcode.branch:
      case Opcode.select:
        return i > 1 || (i === 1 && small !== undefined);
      case Opcode.storeField:
        return i === inputs.length - 1 && (input.kind !== Kind.reference || isNull(input));
      case Opcode.loadElement:
      case Opcode.storeElement:
        if (i === 2) return input.kind === Kind.reference ? isNull(input) : detail.type !== BasicType.boolean;
        return i === 1 && input.detail.low >>> 0 < INDEX_OFFSET_LIMIT;
      case Opcode.unsafeLoad:
      case Opcode.unsafeStore:
      case Opcode.unsafeExchange:
        return i === 1 && small !== undefined && inputs[0].isNonNull;
      default:
        return op === Opcode.materialize || movesItsInputs(op);
    }
  }

  takesMemory({ op, detail, kind }: Node, i: number): boolean {
    if (op === Opcode.guard || op === Opcode.branch || op === Opcode.select)
      return i > 1 || (i === 1 && detail.floatOrder === undefined);
    if (op !== Opcode.arithmetic) return movesItsInputs(op);
    if (i !== 1) return false;
    const operation = operationOf(detail);
    if (operation === Operation.compare) return detail === Op.lcmp;
    if (operation === Operation.divide) return isFloating(kind);
    return operation !== Operation.remainder && !isShift(operation);
  }

  writesEarly({ op }: Node): boolean {
    return op === Opcode.newArray;
  }

  createEmission(builder: CodeBuilder, allocation: Allocation): X64Emission {
    return new X64Emission(builder, allocation);
  }
}
