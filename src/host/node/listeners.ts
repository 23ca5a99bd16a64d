// Listeners on what several VMs may share: the process, a stream or an abort signal.
import type { EventEmitter } from "node:events";

/** Node takes an eleventh listener for a leak and warns. One for each VM is none, so it does not count. */
function changeLimit(target: EventEmitter | EventTarget, change: number): void {
  const { getMaxListeners, setMaxListeners }: typeof import("node:events") = require("node:events");
  try {
    const limit = getMaxListeners(target);
    if (limit > 0 && limit + change > 0) setMaxListeners(limit + change, target);
  } catch {
    // The target is not of Node's own classes, and has no limit.
  }
}

/** Adds listeners by their events' names, until the result is called. */
export function listen(target: EventEmitter | EventTarget, listeners: Record<string, () => void>): () => void {
  changeLimit(target, 1);
  for (const [event, listener] of Object.entries(listeners)) {
    if ("on" in target) target.on(event, listener);
    else target.addEventListener(event, listener);
  }
  return () => {
    for (const [event, listener] of Object.entries(listeners)) {
      if ("on" in target) target.off(event, listener);
      else target.removeEventListener(event, listener);
    }
    changeLimit(target, -1);
  };
}
