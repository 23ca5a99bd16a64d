// The natives of `jdk.internal.reflect.ConstantPool`, through which annotations are parsed. Its "oop" is the class's mirror.
import { type ConstantPool, Tag } from "../../../classfile/constant-pool.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { resolveClass } from "../../../runtime/linking/class-resolution.ts";
import { linkClass } from "../../../runtime/linking/initialization.ts";
import { poolOf } from "../../../runtime/linking/outcomes.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { reflectField, reflectMethod } from "./members.ts";

const METHOD_TAGS = [Tag.Methodref, Tag.InterfaceMethodref];
const MEMBER_TAGS = [Tag.Fieldref, ...METHOD_TAGS];

/** Checks that `index` is in the pool and, if there are `tags`, that its entry has one of them. */
export function checkEntry(pool: ConstantPool, index: number, ...tags: Tag[]): ConstantPool {
  if (index < 0 || index >= pool.count)
    throw exception("IllegalArgumentException", "Constant pool index out of bounds");
  if (tags.length > 0 && !tags.includes(pool.tag(index)))
    throw exception("IllegalArgumentException", "Wrong type at constant pool index");
  return pool;
}

const poolWith = (vm: Runtime, mirror: Ref, index: number, ...tags: Tag[]): ConstantPool =>
  checkEntry(poolOf(vm.klassOfMirror(mirror)), index, ...tags);

const loadedClass = (from: Klass, index: number): Klass | undefined =>
  from.loader.classes.get(poolOf(from).text(index));

/** A numeric entry's bytes, big-endian as in the file. */
function numberAt(vm: Runtime, mirror: Ref, index: number, tag: Tag): DataView {
  const pool = poolWith(vm, mirror, index, tag);
  const view = new DataView(new ArrayBuffer(8));
  view.setInt32(0, pool.int(index));
  view.setInt32(4, pool.lowInt(index));
  return view;
}

const memberAt = (tags: Tag[], mayLoad: boolean) =>
  function* (thread: Thread, _: Ref, mirror: Ref, index: number): Steps<Ref> {
    const from = thread.vm.klassOfMirror(mirror);
    const pool = checkEntry(poolOf(from), index, ...tags);
    const named = mayLoad ? yield* resolveClass(thread, from, pool.first(index)) : loadedClass(from, pool.first(index));
    if (named === undefined) return NULL;
    yield* linkClass(thread, named);
    const [name, descriptor] = [pool.memberName(index), pool.memberDescriptor(index)];
    if (pool.tag(index) === Tag.Fieldref) {
      const field = named.findField(name, descriptor);
      if (field === undefined) throw exception("RuntimeException", "Unable to look up field in target class");
      return yield* reflectField(thread, field);
    }
    const method = named.declaredMethod(name, descriptor);
    if (method === undefined) throw exception("RuntimeException", "Unable to look up method in target class");
    return yield* reflectMethod(thread, method);
  };

export const constantPoolNatives = instanceNatives("jdk/internal/reflect/ConstantPool", {
  "getSize0(Ljava/lang/Object;)I": ({ vm }, _, mirror) => poolOf(vm.klassOfMirror(mirror)).count,
  "getTagAt0(Ljava/lang/Object;I)B": ({ vm }, _, mirror, index) => poolWith(vm, mirror, index).tag(index),

  "getIntAt0(Ljava/lang/Object;I)I": ({ vm }, _, mirror, index) => poolWith(vm, mirror, index, Tag.Integer).int(index),
  "getLongAt0(Ljava/lang/Object;I)J": ({ vm }, _, mirror, index) =>
    numberAt(vm, mirror, index, Tag.Long).getBigInt64(0),
  "getFloatAt0(Ljava/lang/Object;I)F": ({ vm }, _, mirror, index) =>
    numberAt(vm, mirror, index, Tag.Float).getFloat32(0),
  "getDoubleAt0(Ljava/lang/Object;I)D": ({ vm }, _, mirror, index) =>
    numberAt(vm, mirror, index, Tag.Double).getFloat64(0),
  "getStringAt0(Ljava/lang/Object;I)Ljava/lang/String;": ({ vm }, _, mirror, index) =>
    vm.strings.literal(poolWith(vm, mirror, index, Tag.String).text(index)),
  "getUTF8At0(Ljava/lang/Object;I)Ljava/lang/String;": ({ vm }, _, mirror, index) =>
    vm.strings.create(poolWith(vm, mirror, index, Tag.Utf8).utf8(index)),

  *"getClassAt0(Ljava/lang/Object;I)Ljava/lang/Class;"(thread, _, mirror, index) {
    const from = thread.vm.klassOfMirror(mirror);
    checkEntry(poolOf(from), index, Tag.Class);
    return thread.vm.mirrorOf(yield* resolveClass(thread, from, index));
  },
  "getClassAtIfLoaded0(Ljava/lang/Object;I)Ljava/lang/Class;": ({ vm }, _, mirror, index) => {
    const from = vm.klassOfMirror(mirror);
    checkEntry(poolOf(from), index, Tag.Class);
    const klass = loadedClass(from, index);
    return klass === undefined ? NULL : vm.mirrorOf(klass);
  },
  "getMethodAt0(Ljava/lang/Object;I)Ljava/lang/reflect/Member;": memberAt(METHOD_TAGS, true),
  "getMethodAtIfLoaded0(Ljava/lang/Object;I)Ljava/lang/reflect/Member;": memberAt(METHOD_TAGS, false),
  "getFieldAt0(Ljava/lang/Object;I)Ljava/lang/reflect/Field;": memberAt([Tag.Fieldref], true),
  "getFieldAtIfLoaded0(Ljava/lang/Object;I)Ljava/lang/reflect/Field;": memberAt([Tag.Fieldref], false),

  "getClassRefIndexAt0(Ljava/lang/Object;I)I": ({ vm }, _, mirror, index) =>
    poolWith(vm, mirror, index, ...MEMBER_TAGS).first(index),
  "getNameAndTypeRefIndexAt0(Ljava/lang/Object;I)I": ({ vm }, _, mirror, index) =>
    poolWith(vm, mirror, index, Tag.InvokeDynamic, ...MEMBER_TAGS).second(index),
  "getMemberRefInfoAt0(Ljava/lang/Object;I)[Ljava/lang/String;": ({ vm }, _, mirror, index) => {
    const pool = poolWith(vm, mirror, index, ...MEMBER_TAGS);
    return vm.objects.stringArrayOf([
      pool.text(pool.first(index)),
      pool.memberName(index),
      pool.memberDescriptor(index),
    ]);
  },
  "getNameAndTypeRefInfoAt0(Ljava/lang/Object;I)[Ljava/lang/String;": ({ vm }, _, mirror, index) => {
    const pool = poolWith(vm, mirror, index, Tag.NameAndType);
    return vm.objects.stringArrayOf([pool.utf8(pool.first(index)), pool.utf8(pool.second(index))]);
  },
});
