import { BasicType } from "../../classfile/descriptor.ts";
import { bytesOfText } from "../../host/posix/file-system.ts";
import { arrayClassOf } from "../../runtime/class-builder.ts";
import { staticNatives } from "../../runtime/natives.ts";

export const environmentNatives = staticNatives("java/lang/ProcessEnvironment", {
  "environ()[[B": ({ vm }) =>
    vm.objects.arrayOf(
      arrayClassOf(vm, vm.primitiveClasses[BasicType.byte]),
      Object.entries(vm.surroundings.environment)
        .flatMap(([name, value]) => (value === undefined ? [] : [name, value]))
        .map((text) => vm.objects.byteArrayOf(bytesOfText(text))),
    ),
});
