// Method handles, dynamic constants and call sites (JVMS 5.4.3.5 and 5.4.3.6), through the library's `java.lang.invoke`.
import { Acc } from "../classfile/access.ts";
import type { ClassFile } from "../classfile/class-file.ts";
import { ReferenceKind, Tag } from "../classfile/constant-pool.ts";
import { BasicType, basicTypeOf, letterOf, Signature } from "../classfile/descriptor.ts";
import { NULL, type Ref } from "../heap/layout.ts";
import type { Root } from "../heap/spaces.ts";
import { loadType } from "./class-loading.ts";
import type { Klass } from "./klass.ts";
import { initializeAndCall } from "./library-calls.ts";
import { Method } from "./method.ts";
import { checkClassAccess, poolOf, resolveClass, resolveOnce } from "./resolution.ts";
import type { Runtime } from "./runtime.ts";
import type { Handle, Steps, Thread } from "./thread.ts";
import type { Value } from "./values.ts";

/** What a dynamic or signature-polymorphic call links to: a static method that takes the appendix as a last argument. */
export class Adapter {
  constructor(
    readonly method: Method,
    /** 0 if there is none. */
    readonly appendix: Root,
  ) {}
}

/** `invokeBasic` and the `linkTo` methods, which the engines implement. */
export const isIntrinsicLinker = (name: string): boolean => name === "invokeBasic" || name.startsWith("linkTo");

/** The one instance of `invokeBasic` or of a `linkTo` method for all descriptors that pass their arguments alike. */
export function linkerMethod(vm: Runtime, name: string, descriptor: string): Method {
  const { parameterTypes, returnType } = new Signature(descriptor);
  const basic = (type: BasicType): string => {
    if (type === BasicType.reference) return "Ljava/lang/Object;";
    return type === BasicType.void || type === BasicType.long || type === BasicType.float || type === BasicType.double
      ? letterOf(type)
      : "I";
  };
  const erased = `(${parameterTypes.map(basic).join("")})${basic(returnType)}`;
  let method = vm.linkers.get(name + erased);
  if (method === undefined) {
    method = Method.synthetic(
      vm.bootClass("java/lang/invoke/MethodHandle"),
      name === "invokeBasic" ? 0 : Acc.STATIC,
      name,
      erased,
    );
    vm.linkers.set(name + erased, method);
  }
  return method;
}

function upcall(thread: Thread, name: string, parameters: Value[]): Steps<Ref> {
  return initializeAndCall<Ref>(
    thread,
    thread.vm.bootClass("java/lang/invoke/MethodHandleNatives").method(name),
    parameters,
  );
}

/** The `MethodType` or `Class` that a descriptor names for code in `from`. */
function* resolveType(thread: Thread, from: Klass, descriptor: string): Steps<Ref> {
  const { vm } = thread;
  if (descriptor[0] !== "(") return vm.mirrorOf(yield* loadType(thread, from.loader, descriptor));
  const { parameters, result } = new Signature(descriptor);
  const types: Klass[] = [];
  for (const type of [...parameters, result]) {
    const klass = yield* loadType(thread, from.loader, type);
    checkClassAccess(vm, from, klass);
    types.push(klass);
  }
  const mirrors = types.map((type) => vm.mirrorOf(type));
  return yield* upcall(thread, "findMethodHandleType", [
    mirrors.pop() as Ref,
    vm.objects.arrayOf(vm.classClass as Klass, mirrors),
  ]);
}

/** The root that holds a constant which is an object. A dynamic constant of a primitive type comes boxed. */
export function* resolveConstant(thread: Thread, from: Klass, index: number): Steps<Root> {
  const { vm } = thread;
  const pool = poolOf(from);
  const tag = pool.tag(index);
  if (tag === Tag.String) return vm.strings.literalRoot(pool.text(index));
  if (tag === Tag.Class) return (yield* resolveClass(thread, from, index)).mirror;
  return yield* resolveOnce(thread, from, index, function* () {
    let constant: Ref;
    if (tag === Tag.MethodType) constant = yield* resolveType(thread, from, pool.text(index));
    else if (tag === Tag.MethodHandle) constant = yield* resolveMethodHandle(thread, from, index);
    else constant = yield* bootstrap(thread, from, index, "linkDynamicConstant", undefined);
    return vm.heap.roots.add(constant, from.group?.roots);
  });
}

function* resolveMethodHandle(thread: Thread, from: Klass, index: number): Steps<Ref> {
  const { vm } = thread;
  const pool = poolOf(from);
  const { kind, member } = pool.methodHandle(index);
  const named = yield* resolveClass(thread, from, pool.first(member));
  const type = yield* resolveType(thread, from, pool.memberDescriptor(member));
  const name = vm.strings.literal(pool.memberName(member));
  return yield* upcall(thread, "linkMethodHandleConstant", [vm.mirrorOf(from), kind, vm.mirrorOf(named), name, type]);
}

/** Any loadable constant as an object. */
export function* boxedConstant(thread: Thread, from: Klass, index: number): Steps<Ref> {
  const { vm } = thread;
  const pool = poolOf(from);
  const tag = pool.tag(index);
  if (tag < Tag.Integer || tag > Tag.Double) return vm.root(yield* resolveConstant(thread, from, index));
  const type = basicTypeOf("IFJD"[tag - Tag.Integer]);
  const box = vm.objects.box(type, type === BasicType.long ? 0n : 0);
  const bits = tag >= Tag.Long ? [pool.lowInt(index), pool.int(index)] : [pool.int(index)];
  vm.arena.i32.set(bits, vm.objects.fieldAddress(box, "value") >>> 2);
  return box;
}

function* bootstrap(
  thread: Thread,
  from: Klass,
  index: number,
  linker: string,
  appendix: Handle | undefined,
): Steps<Ref> {
  const { vm } = thread;
  const pool = poolOf(from);
  const { handleIndex, argumentIndexes } = (from.file as ClassFile).bootstrapMethod(pool.first(index));
  const method = yield* resolveConstant(thread, from, handleIndex);
  const type = thread.handle(yield* resolveType(thread, from, pool.memberDescriptor(index)));
  const statics = thread.handle(
    argumentIndexes.length === 0 ? NULL : vm.objects.newArray(vm.bootClass("java/lang/Object"), argumentIndexes.length),
  );
  for (const [i, argument] of argumentIndexes.entries()) {
    const value = yield* boxedConstant(thread, from, argument);
    vm.objects.setElement(statics.ref, i, value);
  }
  const parameters: Value[] = [
    vm.mirrorOf(from),
    vm.root(method),
    vm.strings.literal(pool.memberName(index)),
    type.ref,
    statics.ref,
  ];
  // Some updates of the library also take the entry's index.
  if (vm.bootClass("java/lang/invoke/MethodHandleNatives").method(linker).signature.parameterTypes[1] === BasicType.int)
    parameters.splice(1, 0, index);
  return yield* upcall(thread, linker, appendix === undefined ? parameters : [...parameters, appendix.ref]);
}

function* linkAdapter(thread: Thread, from: Klass, link: (appendix: Handle) => Steps<Ref>): Steps<Adapter> {
  const { vm } = thread;
  const holder = thread.handle(vm.objects.newArray(vm.bootClass("java/lang/Object"), 1));
  const memberName = yield* link(holder);
  const appendix = vm.objects.element(holder.ref, 0);
  return new Adapter(
    vm.methodAt(vm.objects.getInt(memberName, "vmtarget")),
    appendix === NULL ? 0 : vm.heap.roots.add(appendix, from.group?.roots),
  );
}

/** Where `Klass.resolved` keeps the adapter of one `invokedynamic`, which links on its own. */
export const callSiteKey = (caller: Method, bci: number): number => (caller.index + 1) * 0x10000 + bci;
/** Where it keeps the adapter of a signature-polymorphic method reference. */
export const polymorphicKey = (index: number): number => -index;

export function linkCallSite(thread: Thread, caller: Method, bci: number, index: number): Steps<Adapter> {
  const from = caller.owner;
  return resolveOnce(thread, from, callSiteKey(caller, bci), () =>
    linkAdapter(thread, from, (appendix) => bootstrap(thread, from, index, "linkCallSite", appendix)),
  );
}

/** Links a call of `MethodHandle.invoke`, `invokeExact` or an access mode of `VarHandle`. */
export function linkPolymorphic(thread: Thread, from: Klass, index: number, declared: Method): Steps<Adapter> {
  const { vm } = thread;
  return resolveOnce(thread, from, polymorphicKey(index), () =>
    linkAdapter(thread, from, function* (appendix) {
      const type = yield* resolveType(thread, from, poolOf(from).memberDescriptor(index));
      const name = vm.strings.literal(declared.name);
      return yield* upcall(thread, "linkMethod", [
        vm.mirrorOf(from),
        ReferenceKind.invokeVirtual,
        vm.mirrorOf(declared.owner),
        name,
        type,
        appendix.ref,
      ]);
    }),
  );
}
