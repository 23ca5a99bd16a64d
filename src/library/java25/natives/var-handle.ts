// Bytecode links to an adapter in place of an access mode's method, so only reflection gets to the method's body.
import type { NativeTable } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";

function refuse(): never {
  throw exception("UnsupportedOperationException", "VarHandle access mode methods cannot be invoked reflectively");
}

const modes = (names: string, suffixes: readonly string[], result: string): string[] =>
  names.split(" ").flatMap((name) => suffixes.map((suffix) => `${name}${suffix}([Ljava/lang/Object;)${result}`));

export function varHandleNatives(): NativeTable[] {
  const object = "Ljava/lang/Object;";
  const updates = "compareAndExchange getAndSet getAndAdd getAndBitwiseOr getAndBitwiseAnd getAndBitwiseXor";
  const keys = [
    ...modes("get", ["", "Volatile", "Opaque", "Acquire"], object),
    ...modes("set", ["", "Volatile", "Opaque", "Release"], "V"),
    ...modes("compareAndSet", [""], "Z"),
    ...modes("weakCompareAndSet", ["", "Plain", "Acquire", "Release"], "Z"),
    ...modes(updates, ["", "Acquire", "Release"], object),
  ];
  return [{ className: "java/lang/invoke/VarHandle", functions: Object.fromEntries(keys.map((key) => [key, refuse])) }];
}
