// Java 25's `Class` answers from its own fields where earlier releases asked the VM.
import { BasicType } from "../../classfile/descriptor.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { instanceFields } from "../../runtime/library/members.ts";
import type { Runtime } from "../../runtime/runtime.ts";

const MirrorField = instanceFields("java/lang/Class", {
  modifiers: "char",
  primitive: "boolean",
  protectionDomain: "reference",
});

export function completeMirror(vm: Runtime, klass: Klass): void {
  const { objects } = vm;
  const mirror = vm.mirrorOf(klass);
  objects.write(BasicType.char, objects.fieldAddress(mirror, MirrorField.modifiers), klass.modifiers);
  objects.setBoolean(mirror, MirrorField.primitive, klass.isPrimitive);
  objects.setRef(mirror, MirrorField.protectionDomain, vm.root(klass.protectionDomain));
}
