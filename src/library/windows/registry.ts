// The registry: the store of java.util.prefs, and the content types of file name extensions.

import { BasicType } from "../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { RRF_RT_REG_SZ } from "../../host/win32/constants.ts";
import { Advapi32 } from "../../host/win32/dlls.ts";
import { textIn } from "../../host/win32/text.ts";
import { staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { longs } from "../natives/arrays.ts";
import { OwnedHandles } from "./nio/owned.ts";

// Each returns its error code. `WindowsPreferences` encodes names and values as ASCII, with their terminators.

const HKEY_CLASSES_ROOT = -0x80000000n;
const KEY_READ = 0x20019;
const REG_SZ = 1;
/** In bytes. */
const LONGEST_CONTENT_TYPE = 512;

function longArrayOf(vm: Runtime, ...values: (number | bigint)[]): Ref {
  const array = vm.objects.newPrimitiveArray(BasicType.long, values.length);
  longs(vm, array).set(values.map(BigInt));
  return array;
}

/** The key that a call has opened, or 0, and then the call's error code. */
function opened(vm: Runtime, open: (key: BigInt64Array) => number): [bigint, number] {
  const key = new BigInt64Array(1);
  const error = open(key);
  return [error === 0 ? vm.service(OwnedHandles).keep(key[0], Advapi32.RegCloseKey) : 0n, error];
}

/** The name of a key's child or value, with its terminator. */
function nameAt(vm: Runtime, target: typeof Advapi32.RegEnumValueA, key: bigint, index: number, room: number): Ref {
  const [name, length] = [Buffer.alloc(room), Int32Array.of(room)];
  const error = vm.host.win32.call(target, key, index, name, length, null, null, null, null);
  return error === 0 ? vm.objects.byteArrayOf(name.subarray(0, length[0] + 1)) : NULL;
}

const preferences = staticNatives("java/util/prefs/WindowsPreferences", {
  "WindowsRegOpenKey(J[BI)[J": ({ vm }, parent, name, access) => {
    const path = vm.objects.bytes(name);
    return longArrayOf(
      vm,
      ...opened(vm, (key) => vm.host.win32.call(Advapi32.RegOpenKeyExA, parent, path, 0, access, key)),
    );
  },
  "WindowsRegCreateKeyEx(J[B)[J": ({ vm }, parent, name) => {
    const [path, disposition] = [vm.objects.bytes(name), new Int32Array(1)];
    const create = (key: BigInt64Array) =>
      vm.host.win32.call(Advapi32.RegCreateKeyExA, parent, path, 0, null, 0, KEY_READ, null, key, disposition);
    return longArrayOf(vm, ...opened(vm, create), disposition[0]);
  },
  "WindowsRegCloseKey(J)I": ({ vm }, key) => {
    vm.service(OwnedHandles).forget(key);
    return vm.host.win32.call(Advapi32.RegCloseKey, key);
  },
  "WindowsRegFlushKey(J)I": ({ vm }, key) => vm.host.win32.call(Advapi32.RegFlushKey, key),
  "WindowsRegDeleteKey(J[B)I": ({ vm }, key, name) =>
    vm.host.win32.call(Advapi32.RegDeleteKeyA, key, vm.objects.bytes(name)),
  "WindowsRegQueryInfoKey(J)[J": ({ vm }, key) => {
    const [children, longestChild, values, longestValue] = Array.from({ length: 4 }, () => new Int32Array(1));
    const wanted = [children, longestChild, null, values, longestValue] as const;
    const error = vm.host.win32.call(Advapi32.RegQueryInfoKeyA, key, null, null, null, ...wanted, null, null, null);
    return longArrayOf(vm, children[0], error, values[0], longestChild[0], longestValue[0]);
  },
  "WindowsRegEnumKeyEx(JII)[B": ({ vm }, ...which) => nameAt(vm, Advapi32.RegEnumKeyExA, ...which),
  "WindowsRegEnumValue(JII)[B": ({ vm }, ...which) => nameAt(vm, Advapi32.RegEnumValueA, ...which),
  "WindowsRegQueryValueEx(J[B)[B": ({ vm }, key, name) => {
    const [type, size] = [new Int32Array(1), new Int32Array(1)];
    const query = (into: Buffer | null): boolean =>
      vm.host.win32.call(Advapi32.RegQueryValueExA, key, vm.objects.bytes(name), null, type, into, size) === 0;
    if (!query(null)) return NULL;
    const value = Buffer.alloc(size[0]);
    return query(value) && type[0] === REG_SZ ? vm.objects.byteArrayOf(value.subarray(0, size[0])) : NULL;
  },
  "WindowsRegSetValueEx(J[B[B)I": ({ vm }, key, name, value) => {
    const bytes = vm.objects.bytes(value);
    return vm.host.win32.call(Advapi32.RegSetValueExA, key, vm.objects.bytes(name), 0, REG_SZ, bytes, bytes.length);
  },
  "WindowsRegDeleteValue(J[B)I": ({ vm }, key, name) =>
    vm.host.win32.call(Advapi32.RegDeleteValueA, key, vm.objects.bytes(name)),
});

const contentTypes = staticNatives("sun/nio/fs/RegistryFileTypeDetector", {
  "queryStringValue(JJ)Ljava/lang/String;": ({ vm }, key, name) => {
    const [value, size] = [Buffer.alloc(LONGEST_CONTENT_TYPE), Int32Array.of(LONGEST_CONTENT_TYPE)];
    const error = vm.host.win32.call(
      Advapi32.RegGetValueW,
      HKEY_CLASSES_ROOT,
      key,
      name,
      RRF_RT_REG_SZ,
      null,
      value,
      size,
    );
    return error === 0 ? vm.strings.create(textIn(value)) : NULL;
  },
});

export const registryNatives = [preferences, contentTypes];
