// The clock that preempts Java threads. It runs on a thread of its own, and stops the running Java thread by raising
// its stack limit. Its code and variables lie outside the arena, so it survives a worker that is torn down.
import type { MachineCode, Page } from "../../../host/machine-code.ts";
import { ThreadLayout } from "../../../runtime/layout.ts";
import { Assembler, Label } from "../assembler.ts";
import { at, Cond, D, Q, Reg } from "../operands.ts";

/** The variables come first in the page. */
enum Variable {
  /** Pointer to the block of the thread that is in generated code, or 0. */
  running = 0,
  /** Not 0 while the ticker may be using a pointer that it has read from `running`. */
  isBusy = 8,
  /** How many ticks in a row have found no thread running. This word is also the futex on which the ticker sleeps. */
  missed = 12,
  isStopped = 16,
  /** A `timespec`. */
  period = 32,
  code = 1024,
}

const PERIOD_NANOSECONDS = 1_000_000;
/** After this many missed ticks the ticker sleeps until Java runs again. */
const IDLE_TICKS = 50;
/** A thread that is always in the runtime when the ticks come is stopped after this many. */
const OVERDUE_TICKS = 4;
const SYS_FUTEX = 202;
const FUTEX_WAIT_PRIVATE = 128;
const FUTEX_WAKE_PRIVATE = 129;

export class Ticker {
  private readonly words: Int32Array;
  private readonly wakeAddress: number;
  private handle: bigint | undefined = undefined;

  constructor(
    private readonly host: MachineCode,
    private readonly page: Page,
  ) {
    this.words = new Int32Array(page.bytes.buffer);
    this.words[Variable.period / 4 + 2] = PERIOD_NANOSECONDS;
    const asm = new Assembler(page.bytes, Variable.code);
    emitLoop(asm);
    this.wakeAddress = page.address + asm.position;
    asm.movImm(D, Reg.rdx, 1);
    emitFutex(asm, FUTEX_WAKE_PRIVATE);
    asm.ret();
  }

  /** Where generated code announces the running thread. */
  get runningAddress(): number {
    return this.page.address + Variable.running;
  }

  /** Starts the ticker's system thread, and tells whether the system allowed one. */
  start(): boolean {
    this.handle = this.host.startThread(this.page.address + Variable.code, this.page.address);
    return this.handle !== undefined;
  }

  /** Whether the next thread to run should poll at once. */
  takeOverdue(): boolean {
    if (this.words[Variable.missed / 4] < OVERDUE_TICKS) return false;
    if (Atomics.exchange(this.words, Variable.missed / 4, 0) >= IDLE_TICKS) this.wake();
    return true;
  }

  /** Waits until the ticker is using no thread's block, so that the block of a thread that has ended can be freed. */
  settle(): void {
    while (Atomics.or(this.words, Variable.isBusy / 4, 0) !== 0);
  }

  close(): void {
    if (this.handle !== undefined) {
      Atomics.store(this.words, Variable.isStopped / 4, 1);
      Atomics.store(this.words, Variable.missed / 4, -1);
      this.wake();
      this.host.joinThread(this.handle);
    }
    this.host.freePage(this.page);
  }

  private wake(): void {
    this.host.functionAt(this.wakeAddress)(0);
  }
}

/** A futex operation on `missed`, with the value in EDX and the timeout in R10. */
function emitFutex(asm: Assembler, operation: number): void {
  asm.leaCode(Reg.rdi, Variable.missed);
  asm.movImm(D, Reg.rsi, operation);
  asm.movImm(D, Reg.rax, SYS_FUTEX);
  asm.syscall();
}

function emitLoop(asm: Assembler): void {
  const page = Reg.r8;
  const [loop, end] = [new Label(), new Label()];
  asm.mov(Q, page, Reg.rdi);
  asm.bind(loop);
  asm.mov(D, Reg.rdx, at(page, Variable.missed));
  asm.cmpImm(D, at(page, Variable.isStopped), 0);
  asm.jumpIf(Cond.notEqual, end);
  asm.lea(Q, Reg.r10, at(page, Variable.period));
  asm.cmpImm(D, Reg.rdx, IDLE_TICKS);
  const isActive = asm.skipIf(Cond.less);
  asm.zero(Reg.r10);
  asm.land(isActive);
  emitFutex(asm, FUTEX_WAIT_PRIVATE);

  asm.movImm(D, Reg.rax, 1);
  asm.xchg(D, Reg.rax, at(page, Variable.isBusy));
  asm.mov(Q, Reg.rax, at(page, Variable.running));
  asm.test(Q, Reg.rax, Reg.rax);
  const isIdle = asm.skipIf(Cond.equal);
  asm.movImm(Q, at(Reg.rax, ThreadLayout.stackLimit), -1);
  asm.movImm(D, at(page, Variable.missed), -1);
  asm.land(isIdle);
  asm.movImm(D, at(page, Variable.isBusy), 0);
  asm.byte(0xf0); // lock
  asm.addImm(D, at(page, Variable.missed), 1);
  asm.jmp(loop);
  asm.bind(end);
  asm.ret();
}
