import type { Host } from "../host/host.ts";
import { LinuxHost } from "../host/linux/host.ts";
import { IS_NATIVE_HOST } from "../host/linux/libc.ts";
import { NodeHost } from "../host/node/host.ts";
import type { Embedding } from "../host/surroundings.ts";

/** Chooses a VM's host. With no `embedding` the VM is the whole process. */
export const createHost = (embedding?: Embedding): Host => new (IS_NATIVE_HOST ? LinuxHost : NodeHost)(embedding);
