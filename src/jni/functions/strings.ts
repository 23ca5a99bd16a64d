// The functions on strings. C always gets a copy, as most strings hold no UTF-16.
import { stringOfUnits } from "../../classfile/bytes.ts";
import { BasicType } from "../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { makeRoom } from "../../runtime/objects/allocation.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Steps } from "../../runtime/threads/thread.ts";
import type { Arguments } from "../arguments.ts";
import type { Env } from "../env.ts";
import type { Define } from "../function-table.ts";
import { encodeUtf, type Units, utfLength } from "../modified-utf8.ts";

/** A shorter string fits in the reserve that the heap keeps for the runtime. */
const LONG_STRING = 4096;

export function defineStrings(define: Define): void {
  define("NewString", BasicType.reference, (env, args) => {
    const [address, length] = [args.pointer(), args.int()];
    if (length < 0) throw exception("NegativeArraySizeException", `${length}`);
    return newString(env, stringOfUnits(new Uint16Array(env.memory.bytes(address, 2 * length).slice().buffer)));
  });
  define("NewStringUTF", BasicType.reference, (env, args) => {
    const text = args.text();
    return text === undefined ? NULL : newString(env, text);
  });
  define("GetStringLength", BasicType.int, (env, args) => unitsOf(env, args).length);
  define("GetStringUTFLength", BasicType.int, (env, args) => utfLength(unitsOf(env, args)));
  define("GetStringUTFLengthAsLong", BasicType.long, (env, args) => BigInt(utfLength(unitsOf(env, args))));

  for (const name of ["GetStringChars", "GetStringCritical"]) {
    define(name, "pointer", (env, args) => {
      const units = unitsOf(env, args);
      const copy = env.allocate(2 * units.length + 2);
      writeUnits(env, units, copy);
      env.memory.bytes(copy + 2 * units.length, 2).fill(0);
      env.reportCopy(args.pointer(), true);
      return copy;
    });
  }
  define("GetStringUTFChars", "pointer", (env, args) => {
    const units = unitsOf(env, args);
    const size = utfLength(units) + 1;
    const copy = env.allocate(size);
    encodeUtf(units, env.memory.bytes(copy, size));
    env.reportCopy(args.pointer(), true);
    return copy;
  });
  for (const name of ["ReleaseStringChars", "ReleaseStringUTFChars", "ReleaseStringCritical"]) {
    define(name, BasicType.void, ({ memory }, args) => {
      args.reference();
      memory.free(args.pointer());
    });
  }

  define("GetStringRegion", BasicType.void, (env, args) => writeUnits(env, regionOf(env, args), args.pointer()));
  define("GetStringUTFRegion", BasicType.void, (env, args) => {
    const [units, buffer] = [regionOf(env, args), args.pointer()];
    if (buffer !== 0) encodeUtf(units, env.memory.bytes(buffer, utfLength(units) + 1));
  });
}

function newString(env: Env, text: string): Ref | Steps<Ref> {
  return text.length < LONG_STRING ? env.vm.strings.create(text) : newLongString(env, text);
}

function* newLongString({ vm, thread }: Env, text: string): Steps<Ref> {
  yield* makeRoom(thread, /[\u0100-\uffff]/.test(text) ? 2 * text.length : text.length);
  return vm.strings.create(text);
}

const unitsOf = ({ vm }: Env, args: Arguments): Units => vm.strings.units(args.instance("java/lang/String"));

function regionOf(env: Env, args: Arguments): Units {
  const [units, start, length] = [unitsOf(env, args), args.int(), args.int()];
  if (start < 0 || length < 0 || start + length > units.length) throw exception("StringIndexOutOfBoundsException");
  return units.subarray(start, start + length);
}

function writeUnits({ memory }: Env, units: Units, address: number): void {
  const bytes = memory.bytes(address, 2 * units.length);
  for (let i = 0; i < units.length; i++) {
    bytes[2 * i] = units[i];
    bytes[2 * i + 1] = units[i] >> 8;
  }
}
