// Routines that call the C library, on the Java thread's stack. The slack below its limit is room enough.
import { Alu } from "../../instructions.ts";
import { Q, Reg } from "../../operands.ts";
import type { Abi } from "../abi/abi.ts";
import type { MacroAssembler } from "../macros.ts";
import type { Routine, RoutineContext } from "./routine.ts";

/** A function's symbol, which may depend on the system. */
export type CSymbol = string | ((abi: Abi) => string);

/** `emit` is given `callC`, which calls the function and changes R13. The first doubles are where C wants them. */
export function withCFunction(
  symbol: CSymbol,
  emit: (asm: MacroAssembler, callC: () => void, context: RoutineContext) => void,
): Routine {
  const nameOn = (abi: Abi): string => (typeof symbol === "string" ? symbol : symbol(abi));
  return {
    needs: ({ host, abi }) => host.symbol(nameOn(abi)) !== 0,
    emit(asm, context) {
      const { abi } = context.machine;
      const { stackAlignment, shadowSpace } = abi.convention;
      const pointer = context.machine.cFunction(nameOn(abi));
      const callC = (): void => {
        asm.mov(Q, Reg.r13, Reg.rsp);
        asm.aluImm(Alu.and, Q, Reg.rsp, -stackAlignment);
        if (shadowSpace > 0) asm.addImm(Q, Reg.rsp, -shadowSpace);
        asm.callIndirect(pointer);
        asm.mov(Q, Reg.rsp, Reg.r13);
      };
      emit(asm, callC, context);
    },
  };
}

export const readClock = (clock: keyof Abi["clocks"]): Routine =>
  withCFunction(
    ({ clocks }) => clocks[clock].symbol,
    (asm, callC, { machine }) => {
      machine.abi.clocks[clock].emit(asm, callC);
      asm.ret();
    },
  );
