import { instanceNatives } from "../../../runtime/natives.ts";

export const stringNatives = [
  instanceNatives("java/lang/String", { "intern()Ljava/lang/String;": ({ vm }, self) => vm.strings.intern(self) }),
];
