// The program behind `java.exe` and its like. Without a shell Windows starts only real executables, so this one has
// Node run a script, and stands aside: the child gets its command line untouched, its standard handles and Ctrl-C. If the
// starter is killed the child goes with it, and otherwise the starter ends with the child's exit code.
import {
  HANDLE_FLAG_INHERIT,
  INFINITE,
  INVALID_FILE_ATTRIBUTES,
  STARTF_USESTDHANDLES,
  STD_ERROR_HANDLE,
  STD_INPUT_HANDLE,
} from "../../../host/win32/constants.ts";
import { Label } from "../../../jit/label.ts";
import { Alu, Insn, Unary } from "../instructions.ts";
import { at, Cond, D, indexed, Mem, Q, Reg } from "../operands.ts";
import { microsoftX64 } from "../x64/conventions.ts";
import { DATA, Executable } from "./executable.ts";

const IMPORTS = [
  "AssignProcessToJobObject",
  "CloseHandle",
  "CreateJobObjectW",
  "CreateProcessW",
  "ExitProcess",
  "ExpandEnvironmentStringsW",
  "GetCommandLineW",
  "GetExitCodeProcess",
  "GetFileAttributesW",
  "GetModuleFileNameW",
  "GetStartupInfoW",
  "GetStdHandle",
  "ResumeThread",
  "SearchPathW",
  "SetConsoleCtrlHandler",
  "SetHandleInformation",
  "SetInformationJobObject",
  "Sleep",
  "WaitForSingleObject",
  "WriteFile",
] as const;
type Import = (typeof IMPORTS)[number];

/** After the starter's own folder, as npm's shims have it. The current folder is not searched. */
const NODE_FOLDERS = ";%PATH%;%ProgramFiles%\\nodejs";
/** The most characters in a path, a variable or a command line. */
const LONGEST = 0x7fff;
/** Room for four such texts. */
const TEXT_SIZE = 0x40000;

/** Offsets in the data section, above the constants. */
enum Variable {
  startup = 0x20000,
  child = startup + 0x100,
  limits = child + 0x100,
  result = limits + 0x100,
  script = result + 0x100,
  folders = script + TEXT_SIZE,
  node = folders + TEXT_SIZE,
  commandLine = node + TEXT_SIZE,
  end = commandLine + TEXT_SIZE,
}

enum StartupInfo {
  lpReserved = 8,
  dwFlags = 60,
  hStdInput = 80,
}

enum ProcessInformation {
  hProcess = 0,
  hThread = 8,
}

enum ExtendedLimitInformation {
  infoClass = 9,
  LimitFlags = 16,
  size = 144,
}

const CREATE_SUSPENDED = 4;
const JOB_OBJECT_LIMIT_BREAKAWAY_OK = 0x800;
const JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK = 0x1000;
const JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000;
const CTRL_BREAK_EVENT = 1;

const ARGUMENT_REGISTERS = microsoftX64().integers;
/** Slots for ten arguments, and one that aligns the stack. */
const FRAME_SIZE = 11 * 8;
/** Registers that calls preserve: the data section's address, the two ends of a copy, and a value to keep. */
const [BASE, FROM, TO, KEPT] = [Reg.rbx, Reg.rsi, Reg.rdi, Reg.r12];

/** A number, the contents of a place in memory, a register's, or the address of an offset in the data section. */
type Argument = number | Mem | { readonly register: Reg } | { readonly address: number };

const addressOf = (address: number): Argument => ({ address });
const variable = (offset: number): Mem => at(BASE, offset);
const unit = (character: string): number => character.charCodeAt(0);

class Starter {
  private readonly file = new Executable(IMPORTS);
  private readonly asm = this.file.asm;
  private readonly copier = new Label();
  private readonly handler = new Label();

  /** `script` has Windows's separators. */
  constructor(private readonly script: string) {}

  write(): Uint8Array {
    this.enter();
    this.findFiles();
    this.composeCommandLine();
    this.startChild();
    const child = variable(Variable.child + ProcessInformation.hProcess);
    this.call("WaitForSingleObject", child, INFINITE);
    this.call("GetExitCodeProcess", child, addressOf(Variable.result));
    this.call("ExitProcess", variable(Variable.result));
    this.emitCopier();
    this.emitHandler();
    return this.file.finish(Variable.end);
  }

  private enter(): void {
    this.asm.addImm(Q, Reg.rsp, -FRAME_SIZE);
    this.asm.leaCode(BASE, DATA);
  }

  private findFiles(): void {
    const { asm } = this;
    this.call("GetModuleFileNameW", 0, addressOf(Variable.script), LONGEST);
    asm.mov(D, Reg.rax, Reg.rax);
    asm.lea(Q, KEPT, indexed(BASE, Reg.rax, 1, Variable.script + 2));
    // Back to just after the last separator, where the folder's name ends.
    const back = new Label();
    asm.bind(back);
    asm.addImm(Q, KEPT, -2);
    asm.op(Insn.movzxw, Reg.rax, at(KEPT, -2));
    asm.cmpImm(D, Reg.rax, unit("\\"));
    asm.jumpIf(Cond.notEqual, back);
    asm.movImm(D, at(KEPT), 0);

    asm.lea(Q, TO, variable(Variable.folders));
    this.append(Variable.script);
    this.call("ExpandEnvironmentStringsW", addressOf(this.wide(NODE_FOLDERS)), { register: TO }, LONGEST);
    const name = addressOf(this.wide("node.exe"));
    this.call("SearchPathW", addressOf(Variable.folders), name, 0, LONGEST, addressOf(Variable.node), 0);
    this.failIf(0, "This command runs on Node.js, and there is no node.exe on PATH.");

    asm.mov(Q, TO, KEPT);
    this.append(this.wide(this.script));
    this.call("GetFileAttributesW", addressOf(Variable.script));
    const advice = "Install its package again, or delete the command's .exe file.";
    this.failIf(INVALID_FILE_ATTRIBUTES, `This command of Cortado's has lost its script, ${this.script}. ${advice}`);
  }

  private composeCommandLine(): void {
    const { asm } = this;
    asm.lea(Q, TO, variable(Variable.commandLine));
    for (const part of [this.wide('"'), Variable.node, this.wide('" "'), Variable.script, this.wide('"')])
      this.append(part);

    // The program's own name ends at the first blank outside quotes, and has no escapes.
    const [next, end] = [new Label(), new Label()];
    const [character, isQuoted] = [Reg.rax, Reg.rdx];
    this.call("GetCommandLineW");
    asm.lea(Q, FROM, at(Reg.rax, -2));
    asm.zero(isQuoted);
    asm.bind(next);
    asm.addImm(Q, FROM, 2);
    asm.op(Insn.movzxw, character, at(FROM));
    asm.test(D, character, character);
    asm.jumpIf(Cond.equal, end);
    asm.cmpImm(D, character, unit('"'));
    const noQuote = asm.skipIf(Cond.notEqual);
    asm.unary(Unary.not, D, isQuoted);
    asm.land(noQuote);
    asm.test(D, isQuoted, isQuoted);
    asm.jumpIf(Cond.notEqual, next);
    asm.cmpImm(D, character, unit(" "));
    asm.jumpIf(Cond.equal, end);
    asm.cmpImm(D, character, unit("\t"));
    asm.jumpIf(Cond.notEqual, next);
    asm.bind(end);
    asm.call(this.copier);
  }

  private startChild(): void {
    const { asm } = this;
    // The starter's own start-up record also carries the C runtime's further descriptors, such as Node's IPC channel.
    this.call("GetStartupInfoW", addressOf(Variable.startup));
    asm.movImm(Q, variable(Variable.startup + StartupInfo.lpReserved), 0);
    asm.aluImm(Alu.or, D, variable(Variable.startup + StartupInfo.dwFlags), STARTF_USESTDHANDLES);
    const handles = [0, 1, 2].map((index) => variable(Variable.startup + StartupInfo.hStdInput + 8 * index));
    handles.forEach((handle, index) => {
      this.call("GetStdHandle", STD_INPUT_HANDLE - index);
      asm.store(Q, handle, Reg.rax);
      this.call("SetHandleInformation", handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    });
    asm.leaCode(KEPT, this.handler);
    this.call("SetConsoleCtrlHandler", { register: KEPT }, 1);

    // Only the child stays in the job: what a Java program starts outlives it.
    const breakaway = JOB_OBJECT_LIMIT_BREAKAWAY_OK | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK;
    const { infoClass, LimitFlags, size } = ExtendedLimitInformation;
    const job = { register: KEPT };
    this.call("CreateJobObjectW", 0, 0);
    asm.mov(Q, KEPT, Reg.rax);
    asm.movImm(D, variable(Variable.limits + LimitFlags), JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | breakaway);
    this.call("SetInformationJobObject", job, infoClass, addressOf(Variable.limits), size);

    const [node, line, startup, child] = [Variable.node, Variable.commandLine, Variable.startup, Variable.child].map(
      addressOf,
    );
    const inheritsHandles = 1;
    this.call("CreateProcessW", node, line, 0, 0, inheritsHandles, CREATE_SUSPENDED, 0, 0, startup, child);
    this.failIf(0, "Windows could not start node.exe. The command line may be too long.");
    // Where the system refuses the job, the program still runs.
    this.call("AssignProcessToJobObject", job, variable(Variable.child + ProcessInformation.hProcess));
    this.call("ResumeThread", variable(Variable.child + ProcessInformation.hThread));
    // The other end of a pipe is to notice when the child closes this one.
    for (const handle of handles) this.call("CloseHandle", handle);
  }

  /** Copies the text at FROM to TO, and leaves TO at its terminator. */
  private emitCopier(): void {
    const { asm } = this;
    const again = new Label();
    asm.bind(again);
    asm.addImm(Q, FROM, 2);
    asm.addImm(Q, TO, 2);
    asm.bind(this.copier);
    asm.op(Insn.movzxw, Reg.rax, at(FROM));
    asm.store16(at(TO), Reg.rax);
    asm.test(D, Reg.rax, Reg.rax);
    asm.jumpIf(Cond.notEqual, again);
    asm.ret();
  }

  /**
   * The console sends each event to the child too. Windows ends a process once its handler has returned from the closing
   * of the console or a shutdown, which would cut the child's shutdown hooks short. So the handler never returns from those.
   */
  private emitHandler(): void {
    const { asm } = this;
    asm.bind(this.handler);
    asm.cmpImm(D, Reg.rcx, CTRL_BREAK_EVENT);
    const isKey = asm.skipIf(Cond.belowOrEqual);
    this.enter();
    this.call("Sleep", INFINITE);
    asm.land(isKey);
    asm.movImm(D, Reg.rax, 1);
    asm.ret();
  }

  private wide(text: string): number {
    return this.file.constant(Buffer.from(`${text}\0`, "utf16le"));
  }

  private append(text: number): void {
    this.asm.lea(Q, FROM, variable(text));
    this.asm.call(this.copier);
  }

  /** Ends the program with status 1 if the last call gave `result`. */
  private failIf(result: number, problem: string): void {
    const message = Buffer.from(`Error: ${problem}\r\n`);
    const fine = new Label();
    this.asm.cmpImm(D, Reg.rax, result);
    this.asm.jumpIf(Cond.notEqual, fine);
    this.call("GetStdHandle", STD_ERROR_HANDLE);
    const text = addressOf(this.file.constant(message));
    this.call("WriteFile", { register: Reg.rax }, text, message.length, addressOf(Variable.result), 0);
    this.call("ExitProcess", 1);
    this.asm.bind(fine);
  }

  private call(name: Import, ...args: Argument[]): void {
    const { asm } = this;
    args.forEach((argument, index) => {
      const register = ARGUMENT_REGISTERS[index] ?? Reg.r10;
      if (typeof argument === "number") asm.movImm(D, register, argument);
      else if (argument instanceof Mem) asm.mov(Q, register, argument);
      else if ("register" in argument) asm.mov(Q, register, argument.register);
      else asm.lea(Q, register, variable(argument.address));
      if (index >= ARGUMENT_REGISTERS.length) asm.store(Q, at(Reg.rsp, 8 * index), register);
    });
    asm.callIndirect(variable(this.file.slotOf(name)));
  }
}

/** A program that has Node run `script`, whose path starts from the program's folder. */
export const windowsStarter = (script: string): Uint8Array => new Starter(script.replaceAll("/", "\\")).write();
