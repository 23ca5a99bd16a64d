import { instanceNatives, type NativeTable } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import { methodHandleNatives } from "./method-handle-natives.ts";

/** Bytecode links to an adapter in place of a signature-polymorphic method, so only reflection gets to its body. */
const refuseReflection = (name: string) => (): never => {
  throw exception("UnsupportedOperationException", `MethodHandle.${name} cannot be invoked reflectively`);
};

export const invokeNatives: readonly NativeTable[] = [
  methodHandleNatives,
  instanceNatives("java/lang/invoke/MethodHandle", {
    "invoke([Ljava/lang/Object;)Ljava/lang/Object;": refuseReflection("invoke"),
    "invokeExact([Ljava/lang/Object;)Ljava/lang/Object;": refuseReflection("invokeExact"),
  }),
];
