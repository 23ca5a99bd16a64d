// Method handles, dynamic constants and call sites (JVMS 5.4.3.5 and 5.4.3.6), through the library's `java.lang.invoke`.
import type { ClassFile } from "../../classfile/class-file.ts";
import { isNumberTag, namesField, ReferenceKind, Tag } from "../../classfile/constant-pool.ts";
import { BasicType, basicTypeOf, Signature, sourceMethodName } from "../../classfile/descriptor.ts";
import { type MethodRecord, NULL, type Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import { loadType } from "../classes/class-loading.ts";
import type { Klass } from "../classes/klass.ts";
import type { Method } from "../classes/method.ts";
import { callStatic, construct, initializeAndCall, libraryMethod } from "../frames/library-calls.ts";
import { BoxField, MemberNameField } from "../library/fields.ts";
import { type LibraryMethod, libraryConstructor, staticMethods } from "../library/members.ts";
import { exception, JavaException, thrown } from "../objects/exceptions.ts";
import { materialize } from "../objects/throwables.ts";
import type { Value } from "../objects/values.ts";
import type { Handle, Steps, Thread } from "../threads/thread.ts";
import { checkClassAccess, isTrusted, resolveClass } from "./class-resolution.ts";
import { resolveHandleMember } from "./handle-resolution.ts";
import { isWrongKindOfClass } from "./member-resolution.ts";
import { poolOf, resolveOnce } from "./outcomes.ts";

const NEW_BOOTSTRAP_ERROR = libraryConstructor("java/lang/BootstrapMethodError", "(Ljava/lang/Throwable;)V");

const LinkerMethod = staticMethods("java/lang/invoke/MethodHandleNatives", {
  findMethodHandleType: "(Ljava/lang/Class;[Ljava/lang/Class;)Ljava/lang/invoke/MethodType;",
  linkMethodHandleConstant:
    "(Ljava/lang/Class;ILjava/lang/Class;Ljava/lang/String;Ljava/lang/Object;)Ljava/lang/invoke/MethodHandle;",
  linkMethod:
    "(Ljava/lang/Class;ILjava/lang/Class;Ljava/lang/String;Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/invoke/MemberName;",
  linkCallSite: undefined,
  linkDynamicConstant: undefined,
});

/** How deep dynamic constants may be one another's arguments. They resolve on Node's stack, and may form a circle. */
const MAX_NESTING = 256;

/** What a dynamic or signature-polymorphic call links to: a static method that takes the appendix as a last argument. */
export class Adapter {
  constructor(
    readonly method: Method,
    /** The appendix's root, or 0 if the call has no appendix. */
    readonly appendix: Root,
  ) {}
}

/** The `MethodType` or `Class` that a descriptor names for code in `from`. */
function* resolveType(thread: Thread, from: Klass, descriptor: string): Steps<Ref> {
  const { vm } = thread;
  const isMethod = descriptor[0] === "(";
  const { parameters, result } = isMethod ? new Signature(descriptor) : { parameters: [], result: descriptor };
  const types: Klass[] = [];
  for (const type of [...parameters, result]) {
    const klass = yield* loadType(thread, from.loader, type);
    checkClassAccess(vm, from, klass);
    types.push(klass);
  }
  if (!isMethod) return vm.mirrorOf(types[0]);
  const mirrors = types.map((type) => vm.mirrorOf(type));
  return yield* callStatic(
    thread,
    LinkerMethod.findMethodHandleType,
    mirrors.pop() as Ref,
    vm.objects.arrayOf(vm.classClass, mirrors),
  );
}

/**
 * The root that holds a constant which is an object. A dynamic constant of a primitive type comes boxed. `depth` counts
 * the constants that wait for this one.
 */
export function* resolveConstant(thread: Thread, from: Klass, index: number, depth = 0): Steps<Root> {
  const { vm } = thread;
  const pool = poolOf(from);
  const tag = pool.tag(index);
  if (tag === Tag.String) return vm.strings.literalRoot(pool.text(index));
  if (tag === Tag.Class) return (yield* resolveClass(thread, from, index)).mirror;
  return yield* resolveOnce(thread, from, index, function* () {
    let constant: Ref;
    if (tag === Tag.MethodType) constant = yield* resolveType(thread, from, pool.text(index));
    else if (tag === Tag.MethodHandle) constant = yield* resolveMethodHandle(thread, from, index);
    else constant = yield* bootstrap(thread, from, index, LinkerMethod.linkDynamicConstant, undefined, depth);
    return vm.heap.roots.add(constant, from.group?.roots);
  });
}

function* resolveMethodHandle(thread: Thread, from: Klass, index: number): Steps<Ref> {
  const { vm } = thread;
  const pool = poolOf(from);
  const { kind, member } = pool.methodHandle(index);
  const named = yield* resolveClass(thread, from, pool.first(member));
  const [name, descriptor] = [pool.memberName(member), pool.memberDescriptor(member)];
  if (isWrongKindOfClass(from, member, named)) {
    const [actual, expected] = named.isInterface ? ["Method", "InterfaceMethod"] : ["InterfaceMethod", "Method"];
    throw exception(
      "IncompatibleClassChangeError",
      `Inconsistent constant pool data in classfile for class ${named.name}. Method '${sourceMethodName(name, descriptor)}' ` +
        `at index ${index} is CONSTANT_${actual}Ref and should be CONSTANT_${expected}Ref`,
    );
  }
  // The member is resolved first, and here: the library would wrap its errors in errors of the library's own.
  if (!isTrusted(from)) yield* resolveHandleMember(thread, from, { kind, named, name, descriptor });
  // A field's type need not be accessible, unlike those of a method.
  const type = namesField(kind)
    ? vm.mirrorOf(yield* loadType(thread, from.loader, descriptor))
    : yield* resolveType(thread, from, descriptor);
  return yield* callStatic(
    thread,
    LinkerMethod.linkMethodHandleConstant,
    vm.mirrorOf(from),
    kind,
    vm.mirrorOf(named),
    vm.strings.literal(name),
    type,
  );
}

/** Any loadable constant as an object. */
function* boxedConstant(thread: Thread, from: Klass, index: number, depth = 0): Steps<Ref> {
  const { vm } = thread;
  const pool = poolOf(from);
  const tag = pool.tag(index);
  if (!isNumberTag(tag)) return vm.root(yield* resolveConstant(thread, from, index, depth));
  const type = basicTypeOf("IFJD"[tag - Tag.Integer]);
  const box = vm.objects.box(type, type === BasicType.long ? 0n : 0);
  const bits = tag === Tag.Long || tag === Tag.Double ? [pool.lowInt(index), pool.int(index)] : [pool.int(index)];
  vm.arena.i32.set(bits, vm.objects.fieldAddress(box, BoxField.value) >>> 2);
  return box;
}

/**
 * Runs a bootstrap method. The library wraps that method's exceptions in a `BootstrapMethodError`, and this function
 * wraps those from resolving its operands, such as a loader's.
 */
function* bootstrap(
  thread: Thread,
  from: Klass,
  index: number,
  linker: LibraryMethod,
  appendix: Handle | undefined,
  depth: number,
): Steps<Ref> {
  if (depth > MAX_NESTING) throw exception("StackOverflowError");
  try {
    return yield* callBootstrap(thread, from, index, linker, appendix, depth);
  } catch (error) {
    if (
      !(error instanceof JavaException) ||
      thread.vm.exceptionClass(error).isSubclassOf(thread.vm.bootClass("java/lang/Error"))
    )
      throw error;
    const cause = yield* materialize(thread, error);
    throw thrown(yield* construct(thread, NEW_BOOTSTRAP_ERROR, cause));
  }
}

function* callBootstrap(
  thread: Thread,
  from: Klass,
  index: number,
  linker: LibraryMethod,
  appendix: Handle | undefined,
  depth: number,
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
    const value = yield* boxedConstant(thread, from, argument, depth + 1);
    vm.objects.setElement(statics.ref, i, value);
  }
  const parameters: Value[] = [
    vm.mirrorOf(from),
    vm.root(method),
    vm.strings.literal(pool.memberName(index)),
    type.ref,
    statics.ref,
  ];
  const target = libraryMethod(vm, linker);
  if (vm.library.release.takesPoolIndex(target)) parameters.splice(1, 0, index);
  return yield* initializeAndCall<Ref>(
    thread,
    target,
    appendix === undefined ? parameters : [...parameters, appendix.ref],
  );
}

function* linkAdapter(thread: Thread, from: Klass, link: (appendix: Handle) => Steps<Ref>): Steps<Adapter> {
  const { vm } = thread;
  const holder = thread.handle(vm.objects.newArray(vm.bootClass("java/lang/Object"), 1));
  const memberName = yield* link(holder);
  const appendix = vm.objects.element(holder.ref, 0);
  return new Adapter(
    vm.methodAt(vm.objects.getInt(memberName, MemberNameField.vmtarget) as MethodRecord),
    appendix === NULL ? 0 : vm.heap.roots.add(appendix, from.group?.roots),
  );
}

/**
 * The key in `Klass.resolved` of an `invokedynamic`'s adapter. Each such instruction links on its own, even if it
 * shares an entry.
 */
const callSiteKey = (caller: Method, bci: number): number => (caller.index + 1) * 0x10000 + bci;

export function linkCallSite(thread: Thread, caller: Method, bci: number, index: number): Steps<Adapter> {
  const from = caller.owner;
  return resolveOnce(thread, from, callSiteKey(caller, bci), () =>
    linkAdapter(thread, from, (appendix) => bootstrap(thread, from, index, LinkerMethod.linkCallSite, appendix, 0)),
  );
}

/**
 * Links a call of `MethodHandle.invoke`, `invokeExact` or an access mode of `VarHandle`. As in HotSpot, a failure is
 * not remembered.
 */
export function* linkPolymorphic(thread: Thread, from: Klass, index: number, declared: Method): Steps<Adapter> {
  const { vm } = thread;
  const { resolved } = from;
  // The adapter needs a key of its own, since `index` is the key of the resolved method.
  const key = -index;
  if (!resolved.has(key)) {
    const adapter = yield* linkAdapter(thread, from, function* (appendix) {
      const type = yield* resolveType(thread, from, poolOf(from).memberDescriptor(index));
      const name = vm.strings.literal(declared.name);
      return yield* callStatic(
        thread,
        LinkerMethod.linkMethod,
        vm.mirrorOf(from),
        ReferenceKind.invokeVirtual,
        vm.mirrorOf(declared.owner),
        name,
        type,
        appendix.ref,
      );
    });
    if (!resolved.has(key)) resolved.set(key, adapter);
  }
  return resolved.get(key) as Adapter;
}
