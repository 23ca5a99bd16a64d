// Generated code on Windows. docs/frames.md says what Windows asks of code that switches stacks.

import { LARGEST_ARENA } from "../../../../heap/layout.ts";
import { type MachineCode, PAGE_SIZE, SELF_TEST_ROOM } from "../../../../host/machine-code.ts";
import { CURRENT_PROCESS, INFINITE, STD_ERROR_HANDLE } from "../../../../host/win32/constants.ts";
import { Label } from "../../../../jit/label.ts";
import { IDLE_TICKS, PERIOD_NANOSECONDS, TickerLayout } from "../../../../jit/ticker.ts";
import { EnvLayout } from "../../../../jni/layout.ts";
import { Assembler } from "../../assembler.ts";
import { Alu, Insn, Unary } from "../../instructions.ts";
import { at, Cond, D, indexed, Q, Reg } from "../../operands.ts";
import { type CConvention, microsoftX64 } from "../conventions.ts";
import { HEAP, SCRATCH2 } from "../registers.ts";
import type { Abi, Sleeper, StackBounds } from "./abi.ts";
import { loadPointer, returnToC, savePreserved } from "./c-functions.ts";
import { CALL_ROOM, WindowsCalls } from "./windows-calls.ts";
import { emitStdioTable } from "./windows-stdio.ts";

/** A thread's environment block, which GS points to. */
enum Teb {
  /** 0 on Windows. Wine chains handlers of its own from here, which must not lie on another stack. All ones ends the chain. */
  exceptionList = 0x00,
  stackBase = 0x08,
  /** The lowest committed address. */
  stackLimit = 0x10,
  self = 0x30,
  /** The lowest reserved address. */
  deallocationStack = 0x1478,
}

function accessTeb(asm: Assembler, opcode: number, register: Reg, field: Teb): void {
  asm.raw(0x65, 0x48 | ((register & 8) >> 1), opcode, 0x04 | ((register & 7) << 3), 0x25);
  asm.int(field);
}
const loadFromTeb = (asm: Assembler, to: Reg, field: Teb): void => accessTeb(asm, 0x8b, to, field);
const storeInTeb = (asm: Assembler, field: Teb, from: Reg): void => accessTeb(asm, 0x89, from, field);

/** Each bound, and where a thread's `Env` keeps that of its C stack. */
const BOUNDS = [
  [Teb.stackBase, EnvLayout.cStackTop],
  [Teb.stackLimit, EnvLayout.cStackCommitted],
  [Teb.deallocationStack, EnvLayout.cStackBottom],
] as const;

/** All Java stacks count as one that is wholly committed, so a switch among them or to a continuation's changes nothing. */
function declareArena(asm: Assembler): void {
  loadPointer(asm, SCRATCH2, LARGEST_ARENA);
  asm.lea(Q, SCRATCH2, indexed(HEAP, SCRATCH2, 0));
  storeInTeb(asm, Teb.stackBase, SCRATCH2);
  storeInTeb(asm, Teb.stackLimit, HEAP);
  storeInTeb(asm, Teb.deallocationStack, HEAP);
}

const stackBounds: StackBounds = {
  leaveHost(asm) {
    for (const [field] of BOUNDS) {
      loadFromTeb(asm, SCRATCH2, field);
      asm.push(SCRATCH2);
    }
    loadFromTeb(asm, SCRATCH2, Teb.exceptionList);
    asm.push(SCRATCH2);
    // Makes all ones of anything but 0.
    asm.unary(Unary.neg, Q, SCRATCH2);
    asm.alu(Alu.sbb, Q, SCRATCH2, SCRATCH2);
    storeInTeb(asm, Teb.exceptionList, SCRATCH2);
    declareArena(asm);
  },
  returnToHost(asm) {
    asm.pop(SCRATCH2);
    storeInTeb(asm, Teb.exceptionList, SCRATCH2);
    for (const [field] of BOUNDS.toReversed()) {
      asm.pop(SCRATCH2);
      storeInTeb(asm, field, SCRATCH2);
    }
  },
  enterC(asm, env) {
    for (const [field, kept] of BOUNDS) {
      asm.mov(Q, SCRATCH2, env(kept));
      storeInTeb(asm, field, SCRATCH2);
    }
  },
  leaveC(asm, env) {
    loadFromTeb(asm, SCRATCH2, Teb.stackLimit);
    asm.store(Q, env(EnvLayout.cStackCommitted), SCRATCH2);
    declareArena(asm);
  },
};

const CREATE_WAITABLE_TIMER_HIGH_RESOLUTION = 2;
const TIMER_ALL_ACCESS = 0x1f0003;

enum TickerData {
  /** In units of 100 ns, and negative for "from now". */
  dueTime = TickerLayout.data,
  /** 0 before Windows 10 1803, where the ticker makes do with the system's own period of about 16 ms. */
  timer = TickerLayout.data + 8,
  /** What `missed` was before the sleep. */
  seen = TickerLayout.data + 16,
}

function sleeperOf(windows: WindowsCalls): Sleeper {
  const page = Reg.rbx;
  const timer = { value: at(page, TickerData.timer) };
  // After one push, the stack is aligned already.
  const room = CALL_ROOM - 8;
  return {
    page,
    writeData(asm) {
      asm.int(-PERIOD_NANOSECONDS / 100);
      asm.int(-1);
    },
    emitStart(asm) {
      asm.push(page);
      asm.addImm(Q, Reg.rsp, -room);
      asm.mov(Q, page, windows.convention.integers[0]);
      windows.call(asm, "CreateWaitableTimerExW", 0, 0, CREATE_WAITABLE_TIMER_HIGH_RESOLUTION, TIMER_ALL_ACCESS);
      asm.store(Q, timer.value, Reg.rax);
    },
    emitEnd(asm) {
      asm.cmpImm(Q, timer.value, 0);
      const hasNone = asm.skipIf(Cond.equal);
      windows.call(asm, "CloseHandle", timer);
      asm.land(hasNone);
      asm.addImm(Q, Reg.rsp, room);
      asm.pop(page);
      asm.ret();
    },
    emitSleep(asm) {
      const [onWord, done] = [new Label(), new Label()];
      asm.store(D, at(page, TickerData.seen), Reg.rdx);
      asm.movImm(Q, Reg.rax, INFINITE);
      asm.cmpImm(D, Reg.rdx, IDLE_TICKS);
      asm.jumpIf(Cond.greaterOrEqual, onWord);
      asm.movImm(Q, Reg.rax, PERIOD_NANOSECONDS / 1e6);
      asm.cmpImm(Q, timer.value, 0);
      asm.jumpIf(Cond.equal, onWord);
      windows.call(asm, "SetWaitableTimer", timer, at(page, TickerData.dueTime), 0, 0, 0, 0);
      windows.call(asm, "WaitForSingleObject", timer, INFINITE);
      asm.jmp(done);
      asm.bind(onWord);
      windows.call(asm, "WaitOnAddress", at(page, TickerLayout.missed), at(page, TickerData.seen), 4, {
        value: Reg.rax,
      });
      asm.bind(done);
    },
    emitWake(asm) {
      asm.leaCode(windows.convention.integers[0], TickerLayout.missed);
      loadPointer(asm, Reg.rax, windows.host.symbol("WakeByAddressSingle"));
      asm.jmpIndirect(Reg.rax);
    },
  };
}

/** `java.exe` too ends with 1 after a fatal error. A trap would not do, since C may catch it. */
function emitFatalError(asm: Assembler, windows: WindowsCalls, text: string): void {
  const start = new Label();
  asm.addImm(Q, Reg.rsp, -CALL_ROOM);
  asm.aluImm(Alu.and, Q, Reg.rsp, -windows.convention.stackAlignment);
  windows.call(asm, "GetStdHandle", STD_ERROR_HANDLE);
  windows.call(asm, "WriteFile", { value: Reg.rax }, start, text.length, at(Reg.rsp, CALL_ROOM - 8), 0);
  windows.call(asm, "TerminateProcess", CURRENT_PROCESS, 1);
  asm.ud2();
  asm.bind(start);
  for (const letter of text) asm.byte(letter.charCodeAt(0));
}

const PAGE_EXECUTE_READWRITE = 0x40;

/**
 * Does in small what the engine does, and what a guard against exploits might take for one: it switches stacks, returns
 * out of the order of its calls, and calls `VirtualProtect`, its argument, from a stack of its own.
 */
function writeSelfTest(convention: CConvention): Uint8Array {
  const bytes = new Uint8Array(PAGE_SIZE);
  const asm = new Assembler(bytes, 0);
  const [hostSp, ownSp, target] = [Reg.rbx, Reg.r13, Reg.r14];
  const [address, length, protection, oldProtection] = convention.integers;
  const [send, resume, exit] = [new Label(), new Label(), new Label()];
  savePreserved(asm, convention);
  asm.mov(Q, target, convention.integers[0]);
  asm.leaCode(HEAP, 0);
  stackBounds.leaveHost(asm);
  asm.mov(Q, hostSp, Reg.rsp);
  asm.lea(Q, Reg.rsp, at(HEAP, SELF_TEST_ROOM - 2 * convention.shadowSpace));
  asm.call(send);
  asm.mov(Q, address, HEAP);
  asm.movImm(D, length, PAGE_SIZE);
  asm.movImm(D, protection, PAGE_EXECUTE_READWRITE);
  asm.lea(Q, oldProtection, at(Reg.rsp, convention.shadowSpace));
  asm.callIndirect(target);
  asm.call(exit);
  asm.bind(send);
  asm.mov(Q, ownSp, Reg.rsp);
  asm.mov(Q, Reg.rsp, hostSp);
  asm.call(resume);
  asm.ud2();
  asm.bind(resume);
  asm.mov(Q, Reg.rsp, ownSp);
  asm.ret();
  asm.bind(exit);
  asm.mov(Q, Reg.rsp, hostSp);
  stackBounds.returnToHost(asm);
  returnToC(asm, convention);
  return bytes.subarray(0, asm.position);
}

export function windowsAbi(host: MachineCode): Abi {
  const convention = microsoftX64();
  const windows = new WindowsCalls(host, convention);
  return {
    convention,
    stackBounds,
    sleeper: sleeperOf(windows),
    // These are the very functions behind `process.hrtime` and `Date.now`, which do more than read one of Windows's clocks.
    clocks: {
      nanoTime: { symbol: "uv_hrtime", emit: (_, call) => call() },
      currentTimeMillis: {
        symbol: "?TimeCurrentMillis@OS@base@v8@@SANXZ",
        emit(asm, call) {
          call();
          asm.op(Insn.cvttsd2si, Reg.rax, Reg.xmm0, Q);
        },
      },
    },
    fdlibm: (name) => `?${name}@ieee754@base@v8@@YANN@Z`,
    loadSystemThread: (asm, to) => loadFromTeb(asm, to, Teb.self),
    emitFatalError: (asm, text) => emitFatalError(asm, windows, text),
    writeSelfTest: () => writeSelfTest(convention),
    lookupSymbols: new Map([["funcs", (asm, base) => emitStdioTable(asm, windows, base)]]),
  };
}
