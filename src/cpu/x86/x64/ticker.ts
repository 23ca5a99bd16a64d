// The machine code of the `Ticker`: a loop that sleeps in the system's way, and a function that wakes it.
import { PAGE_SIZE } from "../../../host/machine-code.ts";
import type { CodeMemory } from "../../../jit/code-memory.ts";
import { Label } from "../../../jit/label.ts";
import { TickerLayout } from "../../../jit/ticker.ts";
import { ThreadLayout } from "../../../runtime/layout.ts";
import { Assembler } from "../assembler.ts";
import { at, Cond, D, Q, Reg } from "../operands.ts";
import type { Sleeper } from "./abi/abi.ts";

export function writeTicker(page: CodeMemory, sleeper: Sleeper): number {
  const asm = new Assembler(page.begin(TickerLayout.data, PAGE_SIZE), TickerLayout.data);
  sleeper.writeData(asm);
  asm.position = TickerLayout.code;
  emitLoop(asm, sleeper);
  const wake = asm.position;
  sleeper.emitWake(asm);
  page.finish(asm.position);
  return wake;
}

function emitLoop(asm: Assembler, sleeper: Sleeper): void {
  const { page } = sleeper;
  const [loop, end] = [new Label(), new Label()];
  sleeper.emitStart(asm);
  asm.bind(loop);
  asm.mov(D, Reg.rdx, at(page, TickerLayout.missed));
  asm.cmpImm(D, at(page, TickerLayout.isStopped), 0);
  asm.jumpIf(Cond.notEqual, end);
  sleeper.emitSleep(asm);

  asm.movImm(D, Reg.rax, 1);
  asm.xchg(D, Reg.rax, at(page, TickerLayout.isBusy));
  asm.mov(Q, Reg.rax, at(page, TickerLayout.running));
  asm.test(Q, Reg.rax, Reg.rax);
  const isIdle = asm.skipIf(Cond.equal);
  asm.movImm(Q, at(Reg.rax, ThreadLayout.stackLimit), -1);
  asm.movImm(D, at(page, TickerLayout.missed), -1);
  asm.land(isIdle);
  asm.movImm(D, at(page, TickerLayout.isBusy), 0);
  asm.atomically();
  asm.addImm(D, at(page, TickerLayout.missed), 1);
  asm.jmp(loop);
  asm.bind(end);
  sleeper.emitEnd(asm);
}
