// The natives of `Class` that later releases answer from fields, and the classes through which reflection calls.

import { Learned, NULL } from "../../../heap/layout.ts";
import { learn } from "../../../runtime/classes/class-builder.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { invoke, newInstance } from "../../natives/reflect/accessors.ts";

export const reflectionNatives = [
  instanceNatives("java/lang/Class", {
    "isInterface()Z": ({ vm }, self) => vm.klassOfMirror(self).isInterface,
    "isArray()Z": ({ vm }, self) => vm.klassOfMirror(self).element !== undefined,
    "isPrimitive()Z": ({ vm }, self) => vm.klassOfMirror(self).isPrimitive,
    "getModifiers()I": ({ vm }, self) => {
      const klass = vm.klassOfMirror(self);
      learn(vm, klass, Learned.hasModifiers | (klass.modifiers << Learned.modifiersShift));
      return klass.modifiers;
    },
    "getProtectionDomain0()Ljava/security/ProtectionDomain;": ({ vm }, self) =>
      vm.root(vm.klassOfMirror(self).protectionDomain),
    "getSigners()[Ljava/lang/Object;": ({ vm }, self) => {
      const signers = vm.root(vm.klassOfMirror(self).signers);
      return signers === NULL
        ? NULL
        : vm.objects.arrayOf(vm.klassOf(signers).element as Klass, vm.objects.elements(signers));
    },
    "setSigners([Ljava/lang/Object;)V": ({ vm }, self, signers) => {
      const klass = vm.klassOfMirror(self);
      if (klass.file === undefined) return;
      klass.signers ||= vm.heap.roots.add(NULL, klass.group?.roots);
      vm.arena.setInt(klass.signers, signers);
    },
  }),
  staticNatives("jdk/internal/reflect/NativeMethodAccessorImpl", {
    "invoke0(Ljava/lang/reflect/Method;Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;": invoke,
  }),
  staticNatives("jdk/internal/reflect/NativeConstructorAccessorImpl", {
    "newInstance0(Ljava/lang/reflect/Constructor;[Ljava/lang/Object;)Ljava/lang/Object;": newInstance,
  }),
];
