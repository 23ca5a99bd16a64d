import { BasicType } from "../../../classfile/descriptor.ts";
import { arrayClassOf } from "../../../runtime/classes/class-builder.ts";
import { staticNatives } from "../../../runtime/natives.ts";

export const environmentNatives = staticNatives("java/lang/ProcessEnvironment", {
  "environ()[[B": ({ vm }) =>
    vm.objects.arrayOf(
      arrayClassOf(vm, vm.primitiveClasses[BasicType.byte]),
      vm.surroundings.environmentEntries
        .flatMap((entry) => [entry.subarray(0, entry.indexOf("=")), entry.subarray(entry.indexOf("=") + 1)])
        .map((bytes) => vm.objects.byteArrayOf(bytes)),
    ),
});
