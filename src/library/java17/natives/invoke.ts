// The natives of `java.lang.invoke` that later releases drop.

import { NULL } from "../../../heap/layout.ts";
import { Field } from "../../../runtime/classes/field.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { linkClass } from "../../../runtime/linking/initialization.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { linkToField, linkToMethod, MemberFlag } from "../../natives/invoke/member-names.ts";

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

export const invokeNatives = [
  staticNatives("java/lang/invoke/MethodHandleNatives", {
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
    // No compiled code depends on a call site's target, so its context holds nothing.
    "clearCallSiteContext(Ljava/lang/invoke/MethodHandleNatives$CallSiteContext;)V": () => {},
  }),
  // There is no class-data archive to hold lambdas' classes.
  staticNatives("java/lang/invoke/LambdaProxyClassArchive", {
    "findFromArchive(Ljava/lang/Class;Ljava/lang/String;Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MemberName;Ljava/lang/invoke/MethodType;)Ljava/lang/Class;":
      () => NULL,
  }),
];
