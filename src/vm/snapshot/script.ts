// Chains of calls into the class library, written as data. A method is chosen by its name and its arguments' classes.
import { Acc } from "../../classfile/access.ts";
import { BasicType } from "../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { findClassNow } from "../../runtime/classes/class-loading.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { call } from "../../runtime/frames/calls.ts";
import { initialize } from "../../runtime/linking/initialization.ts";
import { selectMethod } from "../../runtime/linking/selection.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Value } from "../../runtime/objects/values.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Handle, Steps, Thread } from "../../runtime/threads/thread.ts";

/** A whole number is an int, or an `Integer` where only an object will do. An array is a variable arity's `Object[]`. */
export type Operand = string | number | bigint | boolean | Chain | readonly Operand[];

interface Step {
  readonly name: string;
  readonly operands: readonly Operand[];
  /** Whether the chain goes on with the same receiver, and not with the result. */
  readonly keepsReceiver: boolean;
}

export class Chain {
  constructor(
    /** A class, whose constructor, static method or static field the first step names. */
    readonly start: string,
    readonly steps: readonly Step[],
  ) {}

  /** Calls a method, and goes on with its result. */
  to(name: string, ...operands: Operand[]): Chain {
    return new Chain(this.start, [...this.steps, { name, operands, keepsReceiver: false }]);
  }

  /** Calls a method, and goes on with its receiver. */
  also(name: string, ...operands: Operand[]): Chain {
    return new Chain(this.start, [...this.steps, { name, operands, keepsReceiver: true }]);
  }
}

/** `member` is "java.util.List.of" or "java.lang.System.out". */
export function use(member: string, ...operands: Operand[]): Chain {
  const dot = member.lastIndexOf(".");
  return new Chain(member.slice(0, dot).replaceAll(".", "/"), []).to(member.slice(dot + 1), ...operands);
}

export const create = (className: string, ...operands: Operand[]): Chain => use(`${className}.<init>`, ...operands);

type Argument = Handle | number | bigint | boolean;

export function* runScript(thread: Thread, chains: readonly Chain[]): Steps {
  for (const chain of chains) {
    const handleCount = thread.handles.length;
    yield* evaluate(thread, chain);
    thread.handles.length = handleCount;
  }
}

function* evaluate(thread: Thread, operand: Operand): Steps<Argument> {
  const { vm } = thread;
  if (typeof operand === "string") return thread.handle(vm.strings.create(operand));
  if (typeof operand !== "object") return operand;
  if (!(operand instanceof Chain)) {
    const elements = yield* evaluateAll(thread, operand);
    return thread.handle(
      vm.objects.arrayOf(
        vm.bootClass("java/lang/Object"),
        elements.map((element) => boxed(vm, element)),
      ),
    );
  }
  const start = vm.bootClass(operand.start);
  yield* initialize(thread, start);
  let receiver: Handle | undefined;
  for (const { name, operands, keepsReceiver } of operand.steps) {
    const constant =
      receiver === undefined
        ? start.fields.find((field) => field.name === name && field.isStatic && field.flags & Acc.PUBLIC)
        : undefined;
    if (constant !== undefined) {
      receiver = thread.handle(vm.arena.ref(constant.offset));
      continue;
    }
    const args = yield* evaluateAll(thread, operands);
    if (name === "<init>") receiver = thread.handle(vm.objects.allocate(start));
    const result = yield* invoke(
      thread,
      receiver === undefined ? start : vm.klassOf(receiver.ref),
      receiver,
      name,
      args,
    );
    if (!keepsReceiver && name !== "<init>") receiver = thread.handle(result);
  }
  return receiver as Handle;
}

function* evaluateAll(thread: Thread, operands: readonly Operand[]): Steps<Argument[]> {
  const args: Argument[] = [];
  for (const operand of operands) args.push(yield* evaluate(thread, operand));
  return args;
}

/** Null stands for any result that is no object. */
function* invoke(
  thread: Thread,
  klass: Klass,
  receiver: Handle | undefined,
  name: string,
  args: Argument[],
): Steps<Ref> {
  const { vm } = thread;
  const found = choose(vm, klass, receiver === undefined, name, args);
  const method = receiver === undefined || name === "<init>" ? found : selectMethod(vm, klass, found);
  const { parameterTypes, returnType } = method.signature;
  const values = args.map(
    (arg, i): Value => (parameterTypes[i] === BasicType.reference ? boxed(vm, arg) : (arg as Value)),
  );
  const result = yield* call<Ref>(thread, method, receiver === undefined ? values : [receiver.ref, ...values]);
  return returnType === BasicType.reference ? result : NULL;
}

/** Of the methods that fit, the one with the fewest parameters of type `Object`. */
function choose(vm: Runtime, klass: Klass, isStatic: boolean, name: string, args: Argument[]): Method {
  const owners = [klass];
  for (let parent = klass.superclass; parent !== undefined && name !== "<init>"; parent = parent.superclass)
    owners.push(parent);
  const fitting = [...owners, ...klass.allInterfaces]
    .flatMap(({ methods }) => methods.filter((method) => method.name === name && method.flags & Acc.PUBLIC))
    .filter(
      ({ signature: { parameters } }) =>
        parameters.length === args.length && args.every((arg, i) => fits(vm, arg, parameters[i])),
    )
    .filter((method) => method.isStatic === isStatic);
  const vagueness = ({ signature }: Method): number => signature.parameters.filter((type) => type === OBJECT).length;
  const [best] = fitting.sort((a, b) => vagueness(a) - vagueness(b));
  if (best === undefined) throw exception("NoSuchMethodError", `${klass.binaryName}.${name}`);
  return best;
}

const OBJECT = "Ljava/lang/Object;";

function primitiveType(value: number | bigint | boolean): BasicType {
  if (typeof value === "number") return Number.isInteger(value) ? BasicType.int : BasicType.double;
  return typeof value === "bigint" ? BasicType.long : BasicType.boolean;
}

const boxed = (vm: Runtime, arg: Argument): Ref =>
  typeof arg === "object" ? arg.ref : vm.objects.box(primitiveType(arg), arg);

function fits(vm: Runtime, arg: Argument, parameter: string): boolean {
  if (parameter === OBJECT) return true;
  if (typeof arg !== "object") return parameter === vm.primitiveClasses[primitiveType(arg)].descriptor;
  if (parameter.length === 1) return false;
  // A type that has not been loaded has no instances.
  const type =
    parameter[0] === "["
      ? findClassNow(vm, vm.bootLoader, parameter)
      : vm.bootLoader.classes.get(parameter.slice(1, -1));
  return type !== undefined && vm.klassOf(arg.ref).isSubtypeOf(type);
}
