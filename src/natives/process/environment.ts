import { BasicType } from "../../classfile/descriptor.ts";
import { environment } from "../../host/platform.ts";
import { arrayClassOf } from "../../runtime/class-builder.ts";
import { staticNatives } from "../../runtime/natives.ts";

export const environmentNatives = staticNatives("java/lang/ProcessEnvironment", {
  "environ()[[B": ({ vm }) =>
    vm.objects.arrayOf(
      arrayClassOf(vm, vm.primitiveClasses[BasicType.byte]),
      environment().map((bytes) => vm.objects.byteArrayOf(bytes)),
    ),
});
