// `Throwable` and `StackTraceElement`.
import type { MemberInfo } from "../../../classfile/class-file.ts";
import { helpfulNullPointerMessage } from "../../../classfile/null-pointer-message.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import type { Position } from "../../../runtime/engine.ts";
import { walkStack } from "../../../runtime/frames/frames.ts";
import { LoaderField } from "../../../runtime/library/fields.ts";
import { type InstanceField, instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import { fillInStackTrace, originOf } from "../../../runtime/objects/throwables.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";

const ElementField = instanceFields("java/lang/StackTraceElement", {
  declaringClassObject: "reference",
  classLoaderName: "reference",
  moduleName: "reference",
  moduleVersion: "reference",
  declaringClass: "reference",
  methodName: "reference",
  fileName: "reference",
  lineNumber: "int",
});

/** A stopped thread's activations, newest first, without those of methods that the VM made. */
export function stackOf(thread: Thread): Position[] {
  const stack: Position[] = [];
  walkStack(thread, (method, bci) => {
    if (method.info !== undefined) stack.push({ method, bci });
    return true;
  });
  return stack;
}

/** "java.lang.Thread.run(Thread.java:840)", with `prefix` before the file. */
export function describePosition({ method, bci }: Position, prefix = ""): string {
  const { sourceFile } = method.file;
  const line = method.lineNumber(bci);
  const source = sourceFile === undefined ? "Unknown Source" : line < 0 ? sourceFile : `${sourceFile}:${line}`;
  return `${method.owner.binaryName}.${method.name}(${prefix}${method.isNative ? "Native Method" : source})`;
}

/** A `StackTraceElement[]`. That class must be initialized. */
export function stackTraceOf(vm: Runtime, stack: readonly Position[]): Ref {
  const klass = vm.bootClass("java/lang/StackTraceElement");
  const elements = stack.map((position) => fillElement(vm, vm.objects.allocate(klass), position));
  return vm.objects.arrayOf(klass, elements);
}

export function fillElement(vm: Runtime, element: Ref, { method, bci }: Position): Ref {
  const { objects, strings } = vm;
  const { owner } = method;
  const { module, loader } = owner;
  const setText = (field: InstanceField<"reference">, text: string | undefined): void => {
    if (text !== undefined) objects.setRef(element, field, strings.literal(text));
  };
  objects.setRef(element, ElementField.declaringClassObject, vm.mirrorOf(owner));
  if (!loader.isBoot)
    objects.setRef(element, ElementField.classLoaderName, objects.getRef(vm.root(loader.object), LoaderField.name));
  setText(ElementField.moduleName, module.name);
  setText(ElementField.moduleVersion, module.version);
  setText(ElementField.declaringClass, owner.binaryName);
  setText(ElementField.methodName, method.name);
  setText(ElementField.fileName, method.file.sourceFile);
  objects.setInt(element, ElementField.lineNumber, method.lineNumber(bci));
  return element;
}

export function initStackTraceElements(vm: Runtime, array: Ref, backtrace: readonly Position[]): void {
  const elements = vm.objects.elements(array);
  if (elements.length !== backtrace.length) throw exception("IndexOutOfBoundsException");
  for (let i = 0; i < elements.length; i++) fillElement(vm, elements[i], backtrace[i]);
}

function extendedMessage({ vm }: Thread, self: Ref): Ref {
  const origin = vm.options.helpfulNullPointers ? originOf(vm, self) : undefined;
  if (origin === undefined) return NULL;
  const { method, bci } = origin;
  return vm.strings.create(helpfulNullPointerMessage(method.file, method.info as MemberInfo, bci));
}

export const stackTraceNatives = [
  instanceNatives("java/lang/Throwable", {
    "fillInStackTrace(I)Ljava/lang/Throwable;": (thread, self) => {
      fillInStackTrace(thread, self);
      return self;
    },
  }),
  instanceNatives("java/lang/NullPointerException", { "getExtendedNPEMessage()Ljava/lang/String;": extendedMessage }),
];
