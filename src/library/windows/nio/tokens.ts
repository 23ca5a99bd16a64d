// Access tokens and their privileges.

import { CURRENT_PROCESS, CURRENT_THREAD } from "../../../host/win32/constants.ts";
import { Advapi32, Kernel32 } from "../../../host/win32/dlls.ts";
import { Win32Code } from "../../../host/win32/errors.ts";
import { stored } from "../../../host/win32/structures.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { handles } from "../handles.ts";
import { DISPATCHER, tolerate } from "./covers.ts";

const SECURITY_IMPERSONATION = 2;
const TOKEN_IMPERSONATION = 2;
const LUID_SIZE = 8;

/** A service: the tokens of the Java threads that have one, by thread id. */
class Impersonations {
  readonly tokens = new Map<number, bigint>();
}

/**
 * Makes a call under a Java thread's token. All Java threads and Node share one thread of the system's, which
 * therefore bears the token for no longer than the call.
 */
export function asThread<Result>({ vm, id }: Thread, call: () => Result): Result {
  const token = vm.service(Impersonations).tokens.get(id);
  if (token === undefined) return call();
  vm.host.win32.check(Advapi32.SetThreadToken, null, token);
  try {
    return call();
  } finally {
    vm.host.win32.call(Advapi32.SetThreadToken, null, 0n);
  }
}

const own = (vm: Runtime, token: bigint): bigint => BigInt(handles(vm).add(Number(token)));

export function openProcessToken(vm: Runtime, process: bigint | number, access: number): bigint {
  const token = stored((into) => vm.host.win32.check(Advapi32.OpenProcessToken, process, access, into));
  return own(vm, token);
}

/** 0 for a thread that has no token. */
export const openThreadToken = (thread: Thread, access: number, asProcess: boolean): bigint =>
  asThread(thread, () => {
    const { vm } = thread;
    const token = new BigInt64Array(1);
    if (vm.host.win32.call(Advapi32.OpenThreadToken, CURRENT_THREAD, access, asProcess, token))
      return own(vm, token[0]);
    tolerate(vm, Win32Code.noToken);
    return 0n;
  });

/** The copy is one that a thread can bear. */
export function duplicateToken(vm: Runtime, token: bigint, access: number): bigint {
  const copy = new BigInt64Array(1);
  vm.host.win32.check(
    Advapi32.DuplicateTokenEx,
    token,
    access,
    null,
    SECURITY_IMPERSONATION,
    TOKEN_IMPERSONATION,
    copy,
  );
  return own(vm, copy[0]);
}

/** The result is the size that is needed, if that is more than `size`. */
export function readToken(vm: Runtime, token: bigint, kind: number, into: bigint, size: number): number {
  const needed = new Int32Array(1);
  if (vm.host.win32.call(Advapi32.GetTokenInformation, token, kind, into, size, needed)) return size;
  tolerate(vm, Win32Code.insufficientBuffer);
  return needed[0];
}

export function localFree(vm: Runtime, address: bigint): void {
  vm.host.win32.call(Kernel32.LocalFree, address);
}

export const tokenNatives = staticNatives(DISPATCHER, {
  "GetCurrentProcess()J": () => BigInt(CURRENT_PROCESS),
  "GetCurrentThread()J": () => BigInt(CURRENT_THREAD),
  "OpenProcessToken(JI)J": ({ vm }, process, access) => openProcessToken(vm, process, access),
  // The library only ever names the current thread.
  "OpenThreadToken(JIZ)J": (thread, _, access, asProcess) => openThreadToken(thread, access, asProcess),
  "SetThreadToken(JJ)V": ({ vm, id }, _, token) => {
    const { tokens } = vm.service(Impersonations);
    if (token === 0n) tokens.delete(id);
    else tokens.set(id, token);
  },
  "DuplicateTokenEx(JI)J": ({ vm }, token, access) => duplicateToken(vm, token, access),
  "GetTokenInformation(JIJI)I": ({ vm }, ...parameters) => readToken(vm, ...parameters),
  "LookupPrivilegeValue0(J)J": ({ vm }, name) => {
    const { win32 } = vm.host;
    const luid = Buffer.alloc(LUID_SIZE);
    win32.check(Advapi32.LookupPrivilegeValueW, null, name, luid);
    const address = win32.check(Kernel32.LocalAlloc, 0, LUID_SIZE);
    win32.view(address, LUID_SIZE).set(luid);
    return BigInt(address);
  },
  "AdjustTokenPrivileges(JJI)V": ({ vm }, token, luid, attributes) => {
    const { win32 } = vm.host;
    const halves = win32.view(Number(luid), LUID_SIZE);
    // A `TOKEN_PRIVILEGES` with one entry.
    const privileges = Int32Array.of(1, halves.readInt32LE(0), halves.readInt32LE(4), attributes);
    win32.check(Advapi32.AdjustTokenPrivileges, token, false, privileges, 0, null, null);
  },
  "LocalFree(J)V": ({ vm }, address) => localFree(vm, address),
});
