// The natives of `java.lang.invoke.MethodHandleNatives`. It has no `copyOutBootstrapArguments`, which only a VM that
// passes bootstrap arguments lazily is asked for.
import { ReferenceKind } from "../../../classfile/constant-pool.ts";
import { BasicType } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { Field } from "../../../runtime/classes/field.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { isPolymorphic } from "../../../runtime/linking/signature-polymorphism.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { fieldOf, methodOf } from "../reflect/members.ts";
import { unsafeOffset } from "../unsafe/classes.ts";
import { expand, linkedField, linkToField, linkToMethod, memberOf, referenceKindOf } from "./member-names.ts";
import { resolve } from "./member-resolution.ts";

const CallSiteField = instanceFields("java/lang/invoke/CallSite", { target: "reference" });

const setTarget = ({ vm }: Thread, site: Ref, target: Ref): void =>
  vm.objects.setRef(site, CallSiteField.target, target);

export const methodHandleNatives = staticNatives("java/lang/invoke/MethodHandleNatives", {
  "registerNatives()V": () => {},
  "init(Ljava/lang/invoke/MemberName;Ljava/lang/Object;)V": ({ vm }, memberName, reflected) => {
    if (vm.klassOf(reflected).name === "java/lang/reflect/Field") {
      linkToField(vm, memberName, fieldOf(vm, reflected), false);
      return;
    }
    const method = methodOf(vm, reflected);
    if (!isPolymorphic(method)) linkToMethod(vm, memberName, method);
  },
  "expand(Ljava/lang/invoke/MemberName;)V": ({ vm }, memberName) => expand(vm, memberName),
  "resolve(Ljava/lang/invoke/MemberName;Ljava/lang/Class;IZ)Ljava/lang/invoke/MemberName;": resolve,

  "objectFieldOffset(Ljava/lang/invoke/MemberName;)J": ({ vm }, memberName) =>
    unsafeOffset(linkedField(vm, memberName, false)),
  "staticFieldOffset(Ljava/lang/invoke/MemberName;)J": ({ vm }, memberName) =>
    unsafeOffset(linkedField(vm, memberName, true)),
  "staticFieldBase(Ljava/lang/invoke/MemberName;)Ljava/lang/Object;": ({ vm }, memberName) =>
    vm.mirrorOf(linkedField(vm, memberName, true).owner),

  "setCallSiteTargetNormal(Ljava/lang/invoke/CallSite;Ljava/lang/invoke/MethodHandle;)V": setTarget,
  "setCallSiteTargetVolatile(Ljava/lang/invoke/CallSite;Ljava/lang/invoke/MethodHandle;)V": setTarget,

  // `getMemberVMInfo` and `getNamedCon` serve the library's assertions, which expect a negative index for a call that
  // does not dispatch.
  "getMemberVMInfo(Ljava/lang/invoke/MemberName;)Ljava/lang/Object;": ({ vm }, memberName) => {
    const member = memberOf(vm, memberName);
    if (member === undefined) return NULL;
    const kind = referenceKindOf(vm, memberName);
    const dispatches = kind === ReferenceKind.invokeVirtual || kind === ReferenceKind.invokeInterface;
    const [index, target] =
      member instanceof Field
        ? [unsafeOffset(member), vm.mirrorOf(member.owner)]
        : [BigInt(dispatches ? member.index : -1), memberName];
    return vm.objects.arrayOf(vm.bootClass("java/lang/Object"), [vm.objects.box(BasicType.long, index), target]);
  },
  // An untouched box ends the list of constants to compare. As in a product build of HotSpot, the list is empty.
  "getNamedCon(I[Ljava/lang/Object;)I": () => 0,
});
