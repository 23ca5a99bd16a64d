const NEVER_NOTIFIED = new Int32Array(new SharedArrayBuffer(4));

/** Stops the whole JavaScript thread, without spinning. */
export function pause(milliseconds: number): void {
  Atomics.wait(NEVER_NOTIFIED, 0, 0, milliseconds);
}
