// Makes classes, their records in the arena and their mirrors, once their supertypes are at hand.
import { Acc } from "../../classfile/access.ts";
import type { ClassFile } from "../../classfile/class-file.ts";
import { BasicType, sizeOf } from "../../classfile/descriptor.ts";
import {
  ArrayLayout,
  alignUp,
  KlassLayout,
  type KlassRecord,
  NULL,
  ObjectLayout,
  Shape,
  Watch,
} from "../../heap/layout.ts";
import { libraryMethod } from "../frames/library-calls.ts";
import { ClassField, ReferenceField } from "../library/fields.ts";
import { FinalizerMethod } from "../library/methods.ts";
import { exception } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import type { RuntimeState } from "../state.ts";
import { isReference, layOutFields } from "./field.ts";
import { ClassState, Klass } from "./klass.ts";
import type { Loader } from "./loader.ts";

const SUPERS_LENGTH = (KlassLayout.vtable - KlassLayout.supers) / 4;
/** A linked field instruction holds its offset in two bytes. */
const MAX_INSTANCE_SIZE = 0xfff8;

const WATCHED = new Map([
  ["java/lang/Class", Watch.mirror],
  ["java/lang/ClassLoader", Watch.loader],
  ["java/lang/Throwable", Watch.throwable],
]);

const REFERENCE_SHAPES = new Map([
  ["java/lang/ref/SoftReference", Shape.softReference],
  ["java/lang/ref/WeakReference", Shape.weakReference],
  ["java/lang/ref/FinalReference", Shape.finalReference],
  ["java/lang/ref/PhantomReference", Shape.phantomReference],
]);

/** A hidden class takes the name that its definer chose, whatever the file says. */
export function buildClass(
  vm: RuntimeState,
  loader: Loader,
  file: ClassFile,
  supertypes: readonly Klass[],
  hiddenName?: string,
  group = loader.group,
): Klass {
  const { arena, metadata } = vm;
  const [superclass, ...interfaces]: readonly (Klass | undefined)[] = supertypes;
  const isHidden = hiddenName !== undefined;
  const name = isHidden ? `${hiddenName}+0x${vm.classes.length.toString(16).padStart(16, "0")}` : file.name;
  const klass = new Klass(name, file.flags, loader, superclass, interfaces as Klass[], file);
  klass.isHidden = isHidden;
  klass.group = group;
  klass.isMagic = superclass?.isMagic || (loader.isBoot && name === "jdk/internal/reflect/MagicAccessorImpl");
  klass.hasFinalizer = vm.options.finalizes && (declaresFinalizer(file) ?? superclass?.hasFinalizer ?? false);
  klass.fieldsEnd = layOutFields(klass.fields, superclass?.fieldsEnd ?? ObjectLayout.size);
  klass.instanceSize = alignUp(klass.fieldsEnd, 8);
  if (klass.instanceSize > MAX_INSTANCE_SIZE) {
    throw exception(
      "LinkageError",
      `An instance of ${klass.binaryName} would be larger than 64 KiB, which Cortado does not support`,
    );
  }
  klass.vtableStart = superclass?.vtableEnd ?? 0;
  klass.vtableEnd = klass.vtableStart + (klass.isInterface ? 0 : file.methods.length);

  const offsets = [...(superclass?.referenceOffsets ?? [])];
  for (const field of klass.fields) {
    if (field.isStatic)
      field.offset = isReference(field) ? vm.heap.roots.add(NULL, group?.roots) : metadata.allocate(8, group?.metadata);
    else if (isReference(field)) offsets.push(field.offset);
  }
  let shape: Shape = superclass === undefined ? Shape.instance : arena.int(superclass.address + KlassLayout.shape);
  const referenceShape = loader.isBoot ? REFERENCE_SHAPES.get(name) : undefined;
  if (referenceShape !== undefined) {
    shape = referenceShape;
    const { references } = vm.heap;
    for (const field of ["referent", "next", "discovered"] as const)
      references[field] = klass.offsetOf(ReferenceField[field]);
    offsets.splice(offsets.indexOf(references.referent), 1);
  }
  klass.referenceOffsets = offsets;
  const map = metadata.allocate(2 * offsets.length + 2, group?.metadata);
  arena.u16.set(offsets, map >> 1);

  register(vm, klass, shape, klass.instanceSize);
  arena.setInt(klass.address + KlassLayout.referenceMap, map);
  const inherited = superclass === undefined ? 0 : arena.int(superclass.address + KlassLayout.watch);
  arena.setInt(klass.address + KlassLayout.watch, inherited || (loader.isBoot ? (WATCHED.get(name) ?? 0) : 0));
  for (const supertype of supertypes) supertype.addSubtype(klass);
  vm.completeClass?.(klass);
  return klass;
}

export function buildPrimitiveClass(vm: RuntimeState, type: BasicType): Klass {
  const klass = new Klass(
    BasicType[type],
    Acc.PUBLIC | Acc.FINAL | Acc.ABSTRACT,
    vm.bootLoader,
    undefined,
    [],
    undefined,
  );
  klass.type = type;
  register(vm, klass, Shape.instance, 0);
  setState(vm, klass, ClassState.initialized);
  vm.completeClass?.(klass);
  return klass;
}

export function arrayClassOf(vm: RuntimeState, element: Klass): Klass {
  if (element.array === undefined) {
    const saved = vm.arena.klassRecord(element.address + KlassLayout.array);
    element.array = saved === 0 ? buildArrayClass(vm, element) : vm.klassAt(saved);
  }
  return element.array;
}

function buildArrayClass(vm: RuntimeState, element: Klass): Klass {
  const object = vm.bootClass("java/lang/Object");
  const interfaces = [vm.bootClass("java/lang/Cloneable"), vm.bootClass("java/io/Serializable")];
  const flags = (element.flags & Acc.PUBLIC) | Acc.FINAL | Acc.ABSTRACT;
  const klass = new Klass(`[${element.descriptor}`, flags, element.loader, object, interfaces, undefined);
  klass.element = element;
  klass.group = element.group;
  klass.fieldsEnd = ArrayLayout.elements;
  klass.vtableStart = klass.vtableEnd = object.vtableEnd;
  register(
    vm,
    klass,
    element.isPrimitive ? Shape.primitiveArray : Shape.referenceArray,
    Math.log2(sizeOf(element.type)),
  );
  vm.arena.setInt(klass.address + KlassLayout.element, element.address);
  vm.arena.setInt(element.address + KlassLayout.array, klass.address);
  setState(vm, klass, ClassState.initialized);
  vm.completeClass?.(klass);
  return klass;
}

export function setState(vm: RuntimeState, klass: Klass, state: ClassState): void {
  klass.state = state;
  vm.arena.setInt(klass.address + KlassLayout.state, state);
  vm.arena.setInt(klass.address + KlassLayout.initializer, klass.initializer?.block ?? 0);
}

/** Sets bits of `Learned`. */
export function learn({ arena }: RuntimeState, klass: Klass, bits: number): void {
  arena.i32[(klass.address + KlassLayout.learned) >> 2] |= bits;
}

/** The part of making a class that takes a whole runtime. */
export function completeClass(vm: Runtime, klass: Klass): void {
  createMirror(vm, klass);
  if (klass.hasFinalizer) {
    const registrar = libraryMethod(vm, FinalizerMethod.register);
    vm.arena.setInt(klass.address + KlassLayout.registrar, vm.recordOf(registrar));
  }
  if (klass.element === undefined && !klass.isPrimitive) vm.engine.classDefined(klass);
}

function createMirror(vm: Runtime, klass: Klass): void {
  const mirror = vm.objects.allocate(vm.classClass);
  const { arena, objects } = vm;
  objects.setInt(mirror, ClassField.klass, klass.address);
  objects.setRef(mirror, ClassField.classLoader, arena.ref(klass.loader.object));
  objects.setRef(mirror, ClassField.module, vm.root(klass.module.object));
  if (klass.element !== undefined) objects.setRef(mirror, ClassField.componentType, vm.mirrorOf(klass.element));
  arena.setInt(klass.mirror, mirror);
  vm.library.release.completeMirror(vm, klass);
}

function register(vm: RuntimeState, klass: Klass, shape: Shape, size: number): void {
  const { arena } = vm;
  const { superclass, group } = klass;
  const address = vm.metadata.allocate(KlassLayout.vtable + 4 * klass.vtableEnd, group?.metadata) as KlassRecord;
  klass.address = address;
  klass.id = vm.classes.length;
  klass.mirror = vm.heap.roots.add(NULL, group?.roots);
  group?.classes.push(klass);
  vm.classes.push(klass);
  arena.setInt(address + KlassLayout.shape, shape);
  arena.setInt(address + KlassLayout.size, size);
  arena.setInt(address + KlassLayout.id, klass.id);
  arena.setInt(address + KlassLayout.mirror, klass.mirror);
  arena.setInt(address + KlassLayout.flags, klass.flags);
  if (superclass !== undefined)
    arena.move(address + KlassLayout.supers, superclass.address + KlassLayout.supers, 4 * SUPERS_LENGTH);
  if (!klass.isInterface && shape !== Shape.referenceArray && klass.depth < SUPERS_LENGTH) {
    const offset = KlassLayout.supers + 4 * klass.depth;
    arena.setInt(address + KlassLayout.superOffset, offset);
    arena.setInt(address + offset, address);
  }
}

/** Whether the class's own `finalize` does more than return. Undefined if the class declares none. */
function declaresFinalizer(file: ClassFile): boolean | undefined {
  const { pool } = file;
  for (const method of file.methods) {
    if (pool.first(method.nameIndex) !== "finalize".length || method.flags & Acc.STATIC) continue;
    if (pool.utf8(method.nameIndex) !== "finalize" || pool.utf8(method.descriptorIndex) !== "()V") continue;
    return file.code(method)?.bytecode.length !== 1;
  }
  return undefined;
}
