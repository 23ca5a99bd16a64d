// One event that stands for any number of handles. The system's thread pool waits for each of them, and its callback
// is `SetEvent` itself, so no JavaScript runs for that. Another of the pool's waits carries the ring to the event loop.

import { loadKoffi } from "../node/koffi.ts";
import type { Win32 } from "../win32/api.ts";
import { INFINITE, INVALID_HANDLE_VALUE } from "../win32/constants.ts";
import { Kernel32 } from "../win32/dlls.ts";

const WT_EXECUTEINWAITTHREAD = 4;
const WT_EXECUTEONLYONCE = 8;

/** The bells that the event loop listens to, by their events. The callback is the process's, and is never freed. */
const listeners = new Map<number, { hear(): void; stopListening(): void }>();
let callback: number | undefined;

/** koffi queues a call from another thread for the event loop, without keeping the process alive. */
function eventLoopCallback(): number {
  if (callback === undefined) {
    const koffi = loadKoffi();
    const type = koffi.pointer(koffi.proto("__stdcall", null, "void", ["intptr_t", "uint8_t"]));
    callback = Number(koffi.register((event: number) => listeners.get(Number(event))?.hear(), type));
    process.once("exit", () => {
      for (const listener of listeners.values()) listener.stopListening();
    });
  }
  return callback;
}

export class Bell {
  readonly handle: number;
  private readonly setEvent: number;
  private listening: number | undefined = undefined;
  /** A worker can be terminated without notice, and a callback after that would crash the process. */
  private readonly mayCallBack = (require("node:worker_threads") as typeof import("node:worker_threads")).isMainThread;

  constructor(
    private readonly win32: Win32,
    private readonly onRing: () => void,
  ) {
    this.handle = win32.check(Kernel32.CreateEventW, null, true, false, null);
    const kernel32 = win32.check(Kernel32.GetModuleHandleW, "kernel32.dll");
    this.setEvent = win32.check(Kernel32.GetProcAddress, kernel32, Buffer.from("SetEvent\0"));
  }

  /** Has the bell rung once when `handle` is signalled. Undefined if the system refuses. */
  tie(handle: number): number | undefined {
    return this.register(handle, this.setEvent, WT_EXECUTEINWAITTHREAD);
  }

  /** Returns when the pool has let go of the handle, which may then be closed. */
  untie(wait: number): void {
    this.win32.call(Kernel32.UnregisterWaitEx, wait, INVALID_HANDLE_VALUE);
  }

  silence(): void {
    this.win32.call(Kernel32.ResetEvent, this.handle);
  }

  /** Has the event loop call `onRing` at the next ring, and tells whether it will. */
  listen(): boolean {
    if (!this.mayCallBack) return false;
    this.listening ??= this.register(this.handle, eventLoopCallback(), 0);
    listeners.set(this.handle, this);
    return this.listening !== undefined;
  }

  hear(): void {
    this.stopListening();
    this.onRing();
  }

  /** This must not wait for a callback in progress, which itself waits for the event loop. */
  stopListening(): void {
    if (this.listening !== undefined) this.win32.call(Kernel32.UnregisterWaitEx, this.listening, 0);
    this.listening = undefined;
  }

  dispose(): void {
    this.stopListening();
    listeners.delete(this.handle);
    this.win32.call(Kernel32.CloseHandle, this.handle);
  }

  private register(handle: number, target: number, flags: number): number | undefined {
    const wait = new BigInt64Array(1);
    const how = flags | WT_EXECUTEONLYONCE;
    const isTaken = this.win32.call(
      Kernel32.RegisterWaitForSingleObject,
      wait,
      handle,
      target,
      this.handle,
      INFINITE,
      how,
    );
    return isTaken ? Number(wait[0]) : undefined;
  }
}
