// Where the library's `VMStorage`s are on x86-64, and the moves between those places and Java's.
import { isFloating, Kind } from "../../../../../classfile/descriptor.ts";
import { ParallelMoves } from "../../../../../jit/moves.ts";
import type { CallShape, Storage } from "../../../../../runtime/native-interface.ts";
import { exception } from "../../../../../runtime/objects/exceptions.ts";
import { isXmm, type Operand, Reg } from "../../../operands.ts";
import type { CConvention, RegisterFiles } from "../../conventions.ts";
import type { MacroAssembler } from "../../macros.ts";
import { FLOAT_SCRATCH, SCRATCH } from "../../registers.ts";

/** `X86_64Architecture.StorageType`. */
export enum StorageType {
  integer = 0,
  vector = 1,
  stack = 3,
  placeholder = 4,
}

/** `StubLocations`: the arguments that are for the stub, and not for C. */
export enum Placeholder {
  targetAddress,
  returnBuffer,
  capturedStateBuffer,
}

function registerAmong(
  { name }: CConvention,
  { integers, floats }: RegisterFiles,
  { type, indexOrOffset }: Storage,
): Reg {
  const register = type === StorageType.vector ? Reg.xmm0 + indexOrOffset : indexOrOffset;
  if (
    type === StorageType.vector
      ? floats.includes(register)
      : type === StorageType.integer && integers.includes(register)
  )
    return register;
  throw exception("UnsupportedOperationException", `Cortado links only calls that keep to the ${name} convention`);
}

export const argumentRegister = (convention: CConvention, storage: Storage): Reg =>
  registerAmong(
    convention,
    { integers: [...convention.integers, convention.floatCount], floats: convention.floats },
    storage,
  );

/** The parts of a result lie in the return buffer in their order, each with room for its whole register. */
export function resultParts(
  convention: CConvention,
  { results }: CallShape,
): { kind: Kind; register: Reg; offset: number }[] {
  let end = 0;
  return results.map((storage) => {
    const register = registerAmong(convention, convention.results, storage);
    const offset = end;
    end += isXmm(register) ? 16 : 8;
    return { kind: isXmm(register) ? Kind.double : Kind.long, register, offset };
  });
}

export interface Move {
  readonly kind: Kind;
  readonly to: Operand;
  readonly from: Operand;
}

/** Makes the moves as if all at once. None may change the base register of another's operand, or name `SCRATCH`. */
export function emitMoves(asm: MacroAssembler, moves: readonly Move[]): void {
  // A variadic float may have to go in a general register too.
  const copy = (kind: Kind, to: Reg, from: Operand): void =>
    typeof from === "number" && isXmm(from) && !isXmm(to) ? asm.reinterpret(kind, to, from) : asm.move(kind, to, from);
  const setAside = (kind: Kind, from: Operand): Reg => {
    const scratch = isFloating(kind) ? FLOAT_SCRATCH : SCRATCH;
    copy(kind, scratch, from);
    return scratch;
  };
  const amongRegisters = new ParallelMoves();
  for (const { kind, to, from } of moves) {
    if (typeof to !== "number") asm.save(kind, to, typeof from === "number" ? from : setAside(kind, from));
    else if (typeof from === "number") amongRegisters.add(kind, to, from);
  }
  amongRegisters.emit({ copy, setAside });
  for (const { kind, to, from } of moves) if (typeof to === "number" && typeof from !== "number") copy(kind, to, from);
}
