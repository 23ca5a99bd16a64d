// The natives of `java.lang.invoke.MethodHandleNatives`. It has no `copyOutBootstrapArguments`, which only a VM that
// passes bootstrap arguments lazily is asked for.
import { ReferenceKind } from "../../../classfile/constant-pool.ts";
import { BasicType } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { Field } from "../../../runtime/classes/field.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { linkClass } from "../../../runtime/linking/initialization.ts";
import { isPolymorphic } from "../../../runtime/linking/resolution.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { fieldOf, methodOf } from "../reflect/members.ts";
import { unsafeOffset } from "../unsafe/classes.ts";
import {
  expand,
  linkedField,
  linkToField,
  linkToMethod,
  MemberFlag,
  memberOf,
  referenceKindOf,
} from "./member-names.ts";
import { resolve } from "./member-resolution.ts";

const CallSiteField = instanceFields("java/lang/invoke/CallSite", { target: "reference" });

/** The bits of `getMembers`' flags that widen its search. */
enum Search {
  superclasses = 0x100000,
  interfaces = 0x200000,
}

function searchedMembers(start: Klass, flags: number): (Field | Method)[] {
  const classes = [start];
  for (let klass = start.superclass; klass !== undefined && flags & Search.superclasses; klass = klass.superclass)
    classes.push(klass);
  if (flags & Search.interfaces) classes.push(...start.allInterfaces);
  const isWanted = ({ name }: Method): boolean =>
    name !== "<clinit>" && (flags & (name === "<init>" ? MemberFlag.constructor : MemberFlag.method)) !== 0;
  return classes.flatMap(({ fields, methods }) => [
    ...fields.filter(({ info }) => info !== undefined && flags & MemberFlag.field),
    ...methods.filter(isWanted),
  ]);
}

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
  *"getMembers(Ljava/lang/Class;Ljava/lang/String;Ljava/lang/String;ILjava/lang/Class;I[Ljava/lang/invoke/MemberName;)I"(
    thread,
    mirror,
    wantedName,
    wantedType,
    flags,
    _caller,
    skip,
    array,
  ) {
    const { vm } = thread;
    const klass = vm.klassOfMirror(mirror);
    const [name, descriptor] = [vm.strings.optionalText(wantedName), vm.strings.optionalText(wantedType)];
    const results = thread.handle(array);
    yield* linkClass(thread, klass);
    const found = searchedMembers(klass, flags)
      .filter(
        (member) => member.name === (name ?? member.name) && member.descriptor === (descriptor ?? member.descriptor),
      )
      .slice(skip);
    for (const [i, member] of found.slice(0, vm.objects.length(results.ref)).entries()) {
      const memberName = vm.objects.element(results.ref, i);
      if (member instanceof Field) linkToField(vm, memberName, member, false);
      else linkToMethod(vm, memberName, member);
    }
    return found.length;
  },

  "objectFieldOffset(Ljava/lang/invoke/MemberName;)J": ({ vm }, memberName) =>
    unsafeOffset(linkedField(vm, memberName, false)),
  "staticFieldOffset(Ljava/lang/invoke/MemberName;)J": ({ vm }, memberName) =>
    unsafeOffset(linkedField(vm, memberName, true)),
  "staticFieldBase(Ljava/lang/invoke/MemberName;)Ljava/lang/Object;": ({ vm }, memberName) =>
    vm.mirrorOf(linkedField(vm, memberName, true).owner),

  "setCallSiteTargetNormal(Ljava/lang/invoke/CallSite;Ljava/lang/invoke/MethodHandle;)V": setTarget,
  "setCallSiteTargetVolatile(Ljava/lang/invoke/CallSite;Ljava/lang/invoke/MethodHandle;)V": setTarget,
  // No compiled code depends on a call site's target, so its context holds nothing.
  "clearCallSiteContext(Ljava/lang/invoke/MethodHandleNatives$CallSiteContext;)V": () => {},

  // These two serve the library's assertions. The first gives a number that is negative for a call that does not dispatch.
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
