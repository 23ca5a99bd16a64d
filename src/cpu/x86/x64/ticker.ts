// The machine code of the `Ticker`, for Linux: a loop that sleeps on a futex, and a function that wakes it.
import { PAGE_SIZE } from "../../../host/machine-code.ts";
import type { CodeMemory } from "../../../jit/code-memory.ts";
import { Label } from "../../../jit/label.ts";
import { IDLE_TICKS, PERIOD_NANOSECONDS, TickerLayout } from "../../../jit/ticker.ts";
import { ThreadLayout } from "../../../runtime/layout.ts";
import { Assembler } from "../assembler.ts";
import { at, Cond, D, Q, Reg } from "../operands.ts";
import { NATIVE } from "./conventions.ts";

const SYS_FUTEX = 202;
const FUTEX_WAIT_PRIVATE = 128;
const FUTEX_WAKE_PRIVATE = 129;
/** A `timespec` of two quadwords, which holds the ticker's period. */
const PERIOD = TickerLayout.data;

export function writeTicker(page: CodeMemory): number {
  const asm = new Assembler(page.begin(PERIOD, PAGE_SIZE), PERIOD + 8);
  asm.int(PERIOD_NANOSECONDS);
  asm.position = TickerLayout.code;
  emitLoop(asm);
  const wake = asm.position;
  asm.movImm(D, Reg.rdx, 1);
  emitFutex(asm, FUTEX_WAKE_PRIVATE);
  asm.ret();
  page.finish(asm.position);
  return wake;
}

/** A futex operation on `missed`, with the value in EDX and the timeout in R10. */
function emitFutex(asm: Assembler, operation: number): void {
  asm.leaCode(Reg.rdi, TickerLayout.missed);
  asm.movImm(D, Reg.rsi, operation);
  asm.movImm(D, Reg.rax, SYS_FUTEX);
  asm.syscall();
}

function emitLoop(asm: Assembler): void {
  const page = Reg.r8;
  const [loop, end] = [new Label(), new Label()];
  asm.mov(Q, page, NATIVE.integers[0]);
  asm.bind(loop);
  asm.mov(D, Reg.rdx, at(page, TickerLayout.missed));
  asm.cmpImm(D, at(page, TickerLayout.isStopped), 0);
  asm.jumpIf(Cond.notEqual, end);
  asm.lea(Q, Reg.r10, at(page, PERIOD));
  asm.cmpImm(D, Reg.rdx, IDLE_TICKS);
  const isActive = asm.skipIf(Cond.less);
  asm.zero(Reg.r10);
  asm.land(isActive);
  emitFutex(asm, FUTEX_WAIT_PRIVATE);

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
  asm.ret();
}
