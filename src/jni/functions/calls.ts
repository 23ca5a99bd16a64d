// The functions that find and call methods, and that make objects.
import { BasicType } from "../../classfile/descriptor.ts";
import type { Ref } from "../../heap/layout.ts";
import { checkInstantiable } from "../../library/natives/reflect/accessors.ts";
import { methodOf, reflectMethod } from "../../library/natives/reflect/members.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { call } from "../../runtime/frames/calls.ts";
import { initialize } from "../../runtime/linking/initialization.ts";
import { lookUpMethod } from "../../runtime/linking/selection.ts";
import { allocateInstance } from "../../runtime/objects/allocation.ts";
import { exception, nonNull } from "../../runtime/objects/exceptions.ts";
import type { Value } from "../../runtime/objects/values.ts";
import type { Steps } from "../../runtime/threads/thread.ts";
import { type Arguments, ArrayArguments, wrongType } from "../arguments.ts";
import type { Env } from "../env.ts";
import { CALL_FORMS, type Define, RESULT_TYPES, type Shared, typeName } from "../function-table.ts";

type Form = (typeof CALL_FORMS)[number];

export function defineCalls(define: Define, { backEnd, methods }: Shared): void {
  const parametersOf = (env: Env, args: Arguments, form: Form, { signature: { parameterTypes } }: Method): Value[] => {
    if (form === "") return args.values(parameterTypes);
    const source = form === "V" ? backEnd.listArguments(env, args.pointer()) : new ArrayArguments(env, args.pointer());
    return source.values(parameterTypes);
  };

  for (const isStatic of [false, true]) {
    define(isStatic ? "GetStaticMethodID" : "GetMethodID", "pointer", function* (env, args) {
      return methods.idOf(yield* findMethod(env, args, isStatic));
    });
  }
  define("FromReflectedMethod", "pointer", function* ({ vm, thread }, args) {
    const method = methodOf(vm, args.instance("java/lang/reflect/Executable"));
    yield* initialize(thread, method.owner);
    return methods.idOf(method);
  });
  define("ToReflectedMethod", BasicType.reference, ({ thread }, args) => {
    args.reference();
    return reflectMethod(thread, methods.memberOf(args.pointer()));
  });
  define("AllocObject", BasicType.reference, (env, args) => allocate(env, args.klass()));

  for (const form of CALL_FORMS) {
    define(`NewObject${form}`, BasicType.reference, function* (env, args) {
      const [klass, init] = [args.klass(), methods.memberOf(args.pointer())];
      const object = env.thread.handle(yield* allocate(env, klass));
      checkReceiver(env, object.ref, init);
      yield* call(env.thread, init, [object.ref, ...parametersOf(env, args, form, init)]);
      return object.ref;
    });
    for (const type of RESULT_TYPES) {
      const name = `${typeName(type)}Method${form}`;
      define(`Call${name}`, type, (env, args) => {
        const { vm } = env;
        const [receiver, method] = [args.object(), methods.memberOf(args.pointer())];
        const klass = checkReceiver(env, receiver, method);
        const target = method.isFinal
          ? method
          : vm.methodAt(vm.dispatch.select(vm, klass.address, vm.recordOf(method)));
        return invoke(env, type, target, [receiver, ...parametersOf(env, args, form, method)]);
      });
      define(`CallNonvirtual${name}`, type, (env, args) => {
        const [receiver, , method] = [args.object(), args.reference(), methods.memberOf(args.pointer())];
        checkReceiver(env, receiver, method);
        return invoke(env, type, method, [receiver, ...parametersOf(env, args, form, method)]);
      });
      define(`CallStatic${name}`, type, (env, args) => {
        const [, method] = [args.reference(), methods.memberOf(args.pointer())];
        if (!method.isStatic)
          throw exception("IncompatibleClassChangeError", `Expected static method '${method.sourceName}'`);
        return invoke(env, type, method, parametersOf(env, args, form, method));
      });
    }
  }
}

function* findMethod({ thread }: Env, args: Arguments, isStatic: boolean): Steps<Method> {
  const [klass, name, descriptor] = [args.klass(), args.text() ?? "<init>", args.text() ?? ""];
  if (klass.file !== undefined) yield* initialize(thread, klass);
  const method = name[0] === "<" ? klass.declaredMethod(name, descriptor) : lookUpMethod(klass, name, descriptor);
  if (method?.isStatic === isStatic) return method;
  // HotSpot gives the bare name unless some class has used both strings.
  let isKnown = false;
  for (let owner: Klass | undefined = klass; owner !== undefined; owner = owner.superclass)
    isKnown ||= owner.declaredMethod(name) !== undefined;
  const described = `${isStatic ? "static " : ""}${klass.descriptor}.${name}${descriptor}`;
  throw exception("NoSuchMethodError", isKnown ? described : name);
}

function* allocate({ vm, thread }: Env, klass: Klass): Steps<Ref> {
  checkInstantiable(vm, klass);
  if (!klass.isInitialized) yield* initialize(thread, klass);
  return yield* allocateInstance(thread, klass);
}

function checkReceiver({ vm }: Env, receiver: Ref, method: Method): Klass {
  const klass = vm.klassOf(nonNull(receiver));
  if (method.isStatic)
    throw exception("IncompatibleClassChangeError", `Expecting non-static method '${method.sourceName}'`);
  if (!klass.isSubtypeOf(method.owner)) throw wrongType(klass, `a ${method.owner.binaryName}`);
  return klass;
}

function invoke(env: Env, type: BasicType, method: Method, parameters: Value[]): Steps<Value> {
  const steps = call<Value>(env.thread, method, parameters);
  const { returnType } = method.signature;
  return type === returnType || type === BasicType.void ? steps : converting(steps, returnType, type);
}

/** Libraries get away with calling a method through the function for another result type. */
function* converting(steps: Steps<Value>, from: BasicType, to: BasicType): Steps<Value> {
  const result = yield* steps;
  const hasNumber = from !== BasicType.void && from !== BasicType.reference && to !== BasicType.reference;
  const number = !hasNumber ? 0 : Number(typeof result === "bigint" ? BigInt.asIntN(32, result) : result);
  return to === BasicType.long ? BigInt(number | 0) : number;
}
