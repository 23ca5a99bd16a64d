// The ways for one Java thread to wait in Win32 while the others go on.

import { Poll } from "../../host/posix/open-file.ts";
import type { ParametersOf, ResultOf, Signature, Win32Function } from "../../host/win32/api.ts";
import { Kernel32 } from "../../host/win32/dlls.ts";
import { Waitable } from "../../host/win32/reactor.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { waitUntil } from "../io/descriptors.ts";

const LMEM_ZEROINIT = 0x40;

/** Calls a function that may take long. In a synchronous call from JavaScript no answer could come from another thread. */
export function* callWaiting<Types extends Signature>(
  thread: Thread,
  target: Win32Function<Types>,
  ...parameters: ParametersOf<Types>
): Steps<ResultOf<Types>> {
  const { scheduler, host } = thread.vm;
  if (scheduler.isSynchronous) return host.win32.call(target, ...parameters);
  return yield* scheduler.await(thread, host.win32.callAside(target, ...parameters));
}

/**
 * Runs an operation that writes to `size` bytes and then signals an event. `begin` tells whether it has started, and the
 * result is a copy of the bytes if it has. A wait that is abandoned leaves the memory and the event to the system.
 */
export function* awaitOperation(
  thread: Thread,
  size: number,
  begin: (memory: Buffer, event: number) => boolean,
): Steps<Buffer | undefined> {
  const { win32 } = thread.vm.host;
  const event = win32.call(Kernel32.CreateEventW, null, true, false, null);
  const address = win32.call(Kernel32.LocalAlloc, LMEM_ZEROINIT, size);
  const hasStarted = event !== 0 && address !== 0 && begin(win32.view(address, size), event);
  const file = new Waitable(win32.reactor, event).retain();
  try {
    while (hasStarted && (yield* waitUntil(thread, [file], () => file.poll() !== Poll.none)) !== "ready");
  } finally {
    file.release();
  }
  const result = hasStarted ? Buffer.from(win32.view(address, size)) : undefined;
  win32.call(Kernel32.LocalFree, address);
  win32.call(Kernel32.CloseHandle, event);
  return result;
}
