// The classes through which Java reaches JavaScript. All their methods are native, so they need no code.
import { Acc } from "../../classfile/access.ts";
import { Tag } from "../../classfile/constant-pool.ts";
import { NULL } from "../../heap/layout.ts";
import { defineClass } from "../../runtime/classes/class-loading.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Loader } from "../../runtime/classes/loader.ts";
import { instanceFields } from "../../runtime/library/members.ts";
import { initialize } from "../../runtime/linking/initialization.ts";
import type { NativeFunction } from "../../runtime/natives.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";

const MAGIC = 0xcafebabe;
const JAVA_8 = 52;

/** The int field of every such class. It says which JavaScript value an instance stands for. No library class has it. */
export const ID_FIELD = instanceFields([], { id: "int" }).id;

export interface NativeClass {
  readonly name: string;
  readonly superName: string;
  readonly interfaceNames: readonly string[];
  readonly methods: readonly { name: string; descriptor: string; flags: number; native: NativeFunction }[];
}

/** Defines and initializes the class. */
export function* defineNativeClass(thread: Thread, loader: Loader, definition: NativeClass): Steps<Klass> {
  const { name, methods } = definition;
  const bytes = classFileOf(definition);
  const source = "JavaScript";
  const klass = yield* defineClass(thread, loader, { name, bytes, protectionDomain: NULL, source, isHidden: false });
  for (const [i, method] of klass.methods.entries()) method.native = methods[i].native;
  yield* initialize(thread, klass);
  return klass;
}

const u2 = (...values: number[]): number[] => values.flatMap((value) => [(value >>> 8) & 0xff, value & 0xff]);

function classFileOf({ name, superName, interfaceNames, methods }: NativeClass): Uint8Array {
  const pool: number[][] = [];
  const utf8 = (text: string): number => {
    const bytes = modifiedUtf8(text);
    return pool.push([Tag.Utf8, ...u2(bytes.length), ...bytes]);
  };
  const classEntry = (text: string): number => pool.push([Tag.Class, ...u2(utf8(text))]);
  const noAttributes = 0;
  const body = u2(
    ...[Acc.PUBLIC | Acc.FINAL | Acc.SUPER, classEntry(name), classEntry(superName)],
    ...[interfaceNames.length, ...interfaceNames.map(classEntry)],
    ...[1, Acc.PRIVATE | Acc.TRANSIENT, utf8(ID_FIELD.name), utf8("I"), noAttributes],
    methods.length,
    ...methods.flatMap((method) => [
      method.flags | Acc.NATIVE,
      utf8(method.name),
      utf8(method.descriptor),
      noAttributes,
    ]),
    noAttributes,
  );
  return Uint8Array.from([...u2(MAGIC >>> 16, MAGIC, 0, JAVA_8, pool.length + 1), ...pool.flat(), ...body]);
}

function modifiedUtf8(text: string): number[] {
  return text.split("").flatMap((character) => {
    const unit = character.charCodeAt(0);
    if (unit > 0 && unit < 0x80) return [unit];
    const last = 0x80 | (unit & 0x3f);
    return unit < 0x800 ? [0xc0 | (unit >> 6), last] : [0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), last];
  });
}
