// Cursors over the arguments that C passes: each read takes the next argument. The back end's subclasses know where the
// C convention puts an argument, and these classes turn it into a value.
import { BasicType, Kind, kindOf } from "../classfile/descriptor.ts";
import { NULL, type Ref } from "../heap/layout.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import { exception, nonNull } from "../runtime/objects/exceptions.ts";
import type { Value } from "../runtime/objects/values.ts";
import type { Env } from "./env.ts";
import { decodeUtf } from "./modified-utf8.ts";
import type { Reference } from "./references.ts";

/** Arguments of Java's types. A `Ref` is good until the next `yield`. */
export abstract class JavaArguments {
  /** The place of the argument that is being read. */
  protected view: DataView;
  protected at = 0;

  constructor(protected readonly env: Env) {
    this.view = env.vm.arena.view;
  }

  int(): number {
    this.advance(Kind.int);
    return this.view.getInt32(this.at, true);
  }

  object(): Ref {
    const reference = this.int();
    return reference === 0 ? NULL : this.env.vm.arena.ref(reference);
  }

  /** An argument of a declared parameter. */
  value(type: BasicType): Value {
    if (type === BasicType.reference) return this.object();
    this.advance(kindOf(type));
    const { view, at } = this;
    if (type === BasicType.boolean) return view.getUint8(at) !== 0;
    if (type === BasicType.long) return view.getBigInt64(at, true);
    if (type === BasicType.float) return view.getFloat32(at, true);
    // A byte, char or short is narrowed where it is stored.
    return type === BasicType.double ? view.getFloat64(at, true) : view.getInt32(at, true);
  }

  /** The arguments of a Java method. C has promoted each variadic float to a double. */
  values(types: readonly BasicType[]): Value[] {
    return types.map((type) => this.value(type === BasicType.float ? BasicType.double : type));
  }

  /** Points `view` and `at` to the next argument. */
  protected abstract advance(kind: Kind): void;

  protected moveTo(address: number): void {
    this.view = this.env.memory.window(address);
    this.at = this.env.memory.indexOf(address);
  }
}

/** A JNI function's own arguments, which those of a Java method may follow. */
export abstract class Arguments extends JavaArguments {
  /** A process address, or an ID. */
  abstract pointer(): number;

  reference(): Reference {
    return this.int() >>> 0;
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
}

export const wrongType = ({ binaryName }: Klass, expected: string): unknown =>
  exception("IllegalArgumentException", `JNI was given a ${binaryName} in place of ${expected}`);

/** An array of `jvalue`. */
export class ArrayArguments extends JavaArguments {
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
