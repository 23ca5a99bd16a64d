// Reads the arguments that C passes: to a JNI function itself, in a `va_list`, or in an array of `jvalue`.
import { BasicType } from "../classfile/descriptor.ts";
import type { Reg } from "../cpu/x86/operands.ts";
import { NATIVE } from "../cpu/x86/x64/conventions.ts";
import { NULL, type Ref } from "../heap/layout.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import { ExitFrame } from "../runtime/layout.ts";
import { exception, nonNull } from "../runtime/objects/exceptions.ts";
import type { Value } from "../runtime/objects/values.ts";
import type { Env } from "./env.ts";
import { STACK_ARGUMENTS } from "./function-entries.ts";
import { decodeUtf } from "./modified-utf8.ts";
import type { Reference } from "./references.ts";

/** A cursor: each read takes the next argument. A `Ref` is good until the next `yield`. */
export abstract class Arguments {
  /** Where the argument that `advance` has found lies. */
  protected view: DataView;
  protected at = 0;

  constructor(protected readonly env: Env) {
    this.view = env.vm.arena.view;
  }

  int(): number {
    this.advance(false);
    return this.view.getInt32(this.at, true);
  }

  /** A process address, or an ID. */
  pointer(): number {
    return (this.int() >>> 0) + 2 ** 32 * this.view.getInt32(this.at + 4, true);
  }

  reference(): Reference {
    return this.int() >>> 0;
  }

  object(): Ref {
    const reference = this.int();
    return reference === 0 ? NULL : this.env.vm.arena.ref(reference);
  }

  /** An object that must be an instance of a boot class. */
  instance(className: string): Ref {
    const { vm } = this.env;
    const object = nonNull(this.object());
    const klass = vm.klassOf(object);
    if (klass.name === className || klass.isSubtypeOf(vm.bootClass(className))) return object;
    throw wrongType(klass, `a ${vm.bootClass(className).binaryName}`);
  }

  klass(): Klass {
    return this.env.vm.klassOfMirror(this.instance("java/lang/Class"));
  }

  /** A C string in modified UTF-8. */
  text(): string | undefined {
    const address = this.pointer();
    return address === 0 ? undefined : decodeUtf(this.env.memory.string(address));
  }

  /** An argument of a declared parameter. */
  value(type: BasicType): Value {
    if (type === BasicType.reference) return this.object();
    this.advance(type === BasicType.float || type === BasicType.double);
    const { view, at } = this;
    if (type === BasicType.boolean) return view.getUint8(at) !== 0;
    if (type === BasicType.long) return view.getBigInt64(at, true);
    if (type === BasicType.float) return view.getFloat32(at, true);
    // Whoever stores a narrower type drops the bits above it.
    return type === BasicType.double ? view.getFloat64(at, true) : view.getInt32(at, true);
  }

  /** The arguments of a Java method. C has promoted each variadic float to a double. */
  values(types: readonly BasicType[]): Value[] {
    return types.map((type) => this.value(type === BasicType.float ? BasicType.double : type));
  }

  protected abstract advance(isFloating: boolean): void;

  protected moveTo(address: number): void {
    this.view = this.env.memory.window(address);
    this.at = this.env.memory.indexOf(address);
  }
}

export const wrongType = ({ binaryName }: Klass, expected: string): unknown =>
  exception("IllegalArgumentException", `JNI was given a ${binaryName} in place of ${expected}`);

/** The arguments after the `JNIEnv*`. Those that came in registers lie in the exit frame. */
export class CallArguments extends Arguments {
  private readonly registers = (this.env.thread.exitFrame + ExitFrame.registers) >>> 0;
  private integers = 1;
  private floats = 0;
  private stackOffset = 0;

  protected advance(isFloating: boolean): void {
    const register: Reg | undefined = isFloating ? NATIVE.floats[this.floats++] : NATIVE.integers[this.integers++];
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

/** System V's `va_list`, and the area in which a variadic function has saved its registers. */
enum VaList {
  integerOffset = 0,
  floatOffset = 4,
  stack = 8,
  savedRegisters = 16,
  integersEnd = 6 * 8,
  floatsEnd = 6 * 8 + 8 * 16,
}

/** The list itself stays as it is, so C may pass it again. */
export class ListArguments extends Arguments {
  private integerOffset: number;
  private floatOffset: number;
  private stack: number;
  private readonly saved: number;

  constructor(env: Env, list: number) {
    super(env);
    const { memory } = env;
    this.integerOffset = memory.int(list + VaList.integerOffset);
    this.floatOffset = memory.int(list + VaList.floatOffset);
    this.stack = memory.pointer(list + VaList.stack);
    this.saved = memory.pointer(list + VaList.savedRegisters);
  }

  protected advance(isFloating: boolean): void {
    if (isFloating && this.floatOffset < VaList.floatsEnd) {
      this.moveTo(this.saved + this.floatOffset);
      this.floatOffset += 16;
    } else if (!isFloating && this.integerOffset < VaList.integersEnd) {
      this.moveTo(this.saved + this.integerOffset);
      this.integerOffset += 8;
    } else {
      this.moveTo(this.stack);
      this.stack += 8;
    }
  }
}

export class ArrayArguments extends Arguments {
  constructor(
    env: Env,
    private next: number,
  ) {
    super(env);
  }

  override values(types: readonly BasicType[]): Value[] {
    return types.map((type) => this.value(type));
  }

  protected advance(): void {
    if (this.next === 0) throw exception("NullPointerException");
    this.moveTo(this.next);
    this.next += 8;
  }
}
