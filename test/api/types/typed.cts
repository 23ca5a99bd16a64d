// It has only to compile: classes with declarations, from CommonJS.
import cortado = require("cortado");

interface Counter extends cortado.JavaObject {
  add(amount: number): number;
  add(amount: bigint): bigint;
}

declare module "cortado" {
  interface JavaTypes {
    "sample.Counter": cortado.JavaClass<Counter> & { new (): Counter; parse(text: string): Counter };
  }
}

export async function use(): Promise<void> {
  const jvm = await cortado.createJvm();
  const Counter = jvm.type("sample.Counter");
  const counter = await jvm.async(Counter).parse("1");
  jvm.async(counter).add(1) satisfies Promise<number>;
  jvm.async(counter).add(1n) satisfies Promise<bigint>;
  new (jvm.async(Counter))() satisfies Promise<Counter>;
  // @ts-expect-error: there is no such overload.
  jvm.async(counter).add("1");
}
