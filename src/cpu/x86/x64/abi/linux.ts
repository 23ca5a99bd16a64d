// Generated code on Linux. It makes its few system calls itself.
import { Label } from "../../../../jit/label.ts";
import { IDLE_TICKS, PERIOD_NANOSECONDS, TickerLayout } from "../../../../jit/ticker.ts";
import type { Assembler } from "../../assembler.ts";
import { Unary } from "../../instructions.ts";
import { at, Cond, D, Q, Reg } from "../../operands.ts";
import { SYSTEM_V } from "../conventions.ts";
import type { Abi, CClock, Sleeper } from "./abi.ts";

enum Syscall {
  write = 1,
  futex = 202,
}
const FUTEX_WAIT_PRIVATE = 128;
const FUTEX_WAKE_PRIVATE = 129;
const STDERR = 2;

/** A futex operation on `missed`, with the value in EDX and the timeout in R10. */
function emitFutex(asm: Assembler, operation: number): void {
  asm.leaCode(Reg.rdi, TickerLayout.missed);
  asm.movImm(D, Reg.rsi, operation);
  asm.movImm(D, Reg.rax, Syscall.futex);
  asm.syscall();
}

const sleeper: Sleeper = {
  page: Reg.r8,
  /** A `timespec` of two quadwords, which holds the period. */
  writeData(asm) {
    asm.position += 8;
    asm.int(PERIOD_NANOSECONDS);
  },
  emitStart: (asm) => asm.mov(Q, sleeper.page, SYSTEM_V.integers[0]),
  emitEnd: (asm) => asm.ret(),
  emitSleep(asm) {
    asm.lea(Q, Reg.r10, at(sleeper.page, TickerLayout.data));
    asm.cmpImm(D, Reg.rdx, IDLE_TICKS);
    const isActive = asm.skipIf(Cond.less);
    asm.zero(Reg.r10);
    asm.land(isActive);
    emitFutex(asm, FUTEX_WAIT_PRIVATE);
  },
  emitWake(asm) {
    asm.movImm(D, Reg.rdx, 1);
    emitFutex(asm, FUTEX_WAKE_PRIVATE);
    asm.ret();
  },
};

enum Clock {
  realTime = 0,
  monotonic = 1,
}

const NANOSECONDS = 1e9;

const clockOf = (clock: Clock, unitsPerSecond: number): CClock => ({
  symbol: "clock_gettime",
  emit(asm, call) {
    asm.addImm(Q, Reg.rsp, -16);
    const [clockId, timespec] = SYSTEM_V.integers;
    asm.movImm(D, clockId, clock);
    asm.mov(Q, timespec, Reg.rsp);
    call();
    asm.imulImm(Q, Reg.rsi, at(Reg.rsp), unitsPerSecond);
    asm.mov(D, Reg.rax, at(Reg.rsp, 8));
    if (unitsPerSecond !== NANOSECONDS) {
      asm.zero(Reg.rdx);
      asm.movImm(D, Reg.rcx, NANOSECONDS / unitsPerSecond);
      asm.unary(Unary.div, D, Reg.rcx);
    }
    asm.add(Q, Reg.rax, Reg.rsi);
    asm.addImm(Q, Reg.rsp, 16);
  },
});

export const LINUX: Abi = {
  convention: SYSTEM_V,
  stackBounds: undefined,
  sleeper,
  clocks: { nanoTime: clockOf(Clock.monotonic, NANOSECONDS), currentTimeMillis: clockOf(Clock.realTime, 1e3) },
  fdlibm: (name) => `_ZN2v84base7ieee754${name.length}${name}Ed`,

  /** Linux's C libraries keep the handle at the start of FS. */
  loadSystemThread(asm, to) {
    asm.raw(0x64, 0x48, 0x8b, 0x04 | (to << 3), 0x25, 0, 0, 0, 0); // mov to, fs:[0]
  },

  emitFatalError(asm, text) {
    const start = new Label();
    asm.movImm(D, Reg.rax, Syscall.write);
    asm.movImm(D, Reg.rdi, STDERR);
    asm.leaCode(Reg.rsi, start);
    asm.movImm(D, Reg.rdx, text.length);
    asm.syscall();
    asm.ud2();
    asm.bind(start);
    for (const letter of text) asm.byte(letter.charCodeAt(0));
  },
};
