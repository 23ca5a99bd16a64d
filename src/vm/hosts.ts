import type { Host } from "../host/host.ts";
import { LinuxHost } from "../host/linux/host.ts";
import { IS_NATIVE_HOST } from "../host/linux/libc.ts";
import { NodeHost } from "../host/node/host.ts";
import type { Embedding } from "../host/surroundings.ts";
import { WindowsHost } from "../host/windows/host.ts";

/** Chooses a VM's host. With no `embedding` the VM is the whole process. */
export function createHost(embedding?: Embedding): Host {
  if (IS_NATIVE_HOST) return new LinuxHost(embedding);
  return new (process.platform === "win32" ? WindowsHost : NodeHost)(embedding);
}
