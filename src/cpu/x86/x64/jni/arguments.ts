// Finds the arguments that C has passed to a JNI function: in registers, on its stack, or in a `va_list`.
import { isFloating, Kind } from "../../../../classfile/descriptor.ts";
import { Arguments, JavaArguments } from "../../../../jni/arguments.ts";
import type { Env } from "../../../../jni/env.ts";
import { ExitFrame } from "../../../../runtime/frames/layout.ts";
import type { Reg } from "../../operands.ts";
import type { CConvention } from "../conventions.ts";
import { STACK_ARGUMENTS } from "./callbacks.ts";

/** The arguments after the `JNIEnv*`. Those that came in registers lie in the exit frame. */
export class CallArguments extends Arguments {
  private readonly registers = (this.env.thread.exitFrame + ExitFrame.bottom) >>> 0;
  private integers = 1;
  private floats = 0;
  private stackOffset = 0;

  constructor(
    env: Env,
    private readonly convention: CConvention,
  ) {
    super(env);
  }

  pointer(): number {
    this.advance(Kind.long);
    return this.view.getUint32(this.at, true) + 2 ** 32 * this.view.getInt32(this.at + 4, true);
  }

  protected advance(kind: Kind): void {
    const { integers, floats, isPositional } = this.convention;
    const register: Reg | undefined =
      isFloating(kind) && !isPositional
        ? floats[this.floats++]
        : (isFloating(kind) ? floats : integers)[this.integers++];
    const { view } = this.env.vm.arena;
    if (register === undefined) {
      this.moveTo(Number(view.getBigInt64(this.registers + 8 * STACK_ARGUMENTS, true)) + this.stackOffset);
      this.stackOffset += 8;
    } else {
      this.view = view;
      this.at = this.registers + 8 * register;
    }
  }
}

/** A `va_list` that points to the arguments themselves. */
export class RowArguments extends JavaArguments {
  constructor(
    env: Env,
    private next: number,
  ) {
    super(env);
  }

  protected advance(): void {
    this.moveTo(this.next);
    this.next += 8;
  }
}

/** The record behind System V's `va_list`. */
enum VaList {
  integerOffset = 0,
  floatOffset = 4,
  stack = 8,
  savedRegisters = 16,
}

export class RecordArguments extends JavaArguments {
  private integerOffset: number;
  private floatOffset: number;
  private stack: number;
  private readonly saved: number;
  private readonly integersEnd: number;
  private readonly floatsEnd: number;

  constructor(env: Env, { integers, floats }: CConvention, list: number) {
    super(env);
    const { memory } = env;
    // A variadic function saves its general argument registers in 8 bytes each, and then its XMM ones in 16.
    this.integersEnd = 8 * integers.length;
    this.floatsEnd = this.integersEnd + 16 * floats.length;
    this.integerOffset = memory.int(list + VaList.integerOffset);
    this.floatOffset = memory.int(list + VaList.floatOffset);
    this.stack = memory.pointer(list + VaList.stack);
    this.saved = memory.pointer(list + VaList.savedRegisters);
  }

  protected advance(kind: Kind): void {
    if (isFloating(kind) && this.floatOffset < this.floatsEnd) {
      this.moveTo(this.saved + this.floatOffset);
      this.floatOffset += 16;
    } else if (!isFloating(kind) && this.integerOffset < this.integersEnd) {
      this.moveTo(this.saved + this.integerOffset);
      this.integerOffset += 8;
    } else {
      this.moveTo(this.stack);
      this.stack += 8;
    }
  }
}
