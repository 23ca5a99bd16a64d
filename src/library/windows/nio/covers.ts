// What the natives of `WindowsNativeDispatcher` share. Most are thin covers of one function of Win32's, to which Java's longs
// are addresses and handles as they stand. Java has made each path absolute, against the VM's own working folder.

import { type ParametersOf, type Signature, Win32Error, type Win32Function } from "../../../host/win32/api.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { thrown } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { asIoException, type Report } from "../../io/system-errors.ts";
import { Win32Failure } from "../errors.ts";

export const DISPATCHER = "sun/nio/fs/WindowsNativeDispatcher";

const WindowsExceptionField = instanceFields("sun/nio/fs/WindowsException", { lastError: "int" });

/** A `WindowsException` has no stack trace and its constructor only stores the number, so no Java has to run. */
export const asWindowsException: Report = (error, thread) => {
  if (!(error instanceof Win32Failure)) return asIoException(error, thread);
  const { vm } = thread;
  const throwable = vm.objects.allocate(vm.bootClass("sun/nio/fs/WindowsException"));
  vm.objects.setInt(throwable, WindowsExceptionField.lastError, error.lastError);
  return thrown(throwable);
};

/** For the functions that take a size or a position as two `DWORD`s. */
export const halves = (value: bigint): { low: number; high: number } => ({
  low: Number(BigInt.asUintN(32, value)),
  high: Number(BigInt.asUintN(32, value >> 32n)),
});

/** A native that hands its parameters to a function, and throws if that fails. */
export const cover =
  <Types extends Signature>(target: Win32Function<Types>) =>
  ({ vm }: Thread, ...parameters: ParametersOf<Types>): void =>
    void vm.host.win32.check(target, ...parameters);

/** For a call that has failed: throws unless its error is `expected`. */
export function tolerate({ host }: Runtime, expected: number): void {
  const code = host.win32.lastError();
  if (code !== expected) throw new Win32Error(code);
}
