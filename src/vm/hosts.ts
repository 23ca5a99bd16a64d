import { DarwinHost } from "../host/darwin/host.ts";
import type { Host } from "../host/host.ts";
import { LinuxHost } from "../host/linux/host.ts";
import { LINUX_PROCESSOR } from "../host/linux/processor.ts";
import { CacheFolder } from "../host/node/cache.ts";
import { NodeHost } from "../host/node/host.ts";
import type { Embedding } from "../host/surroundings.ts";
import { folderRights } from "../host/windows/folder-rights.ts";
import { WindowsHost } from "../host/windows/host.ts";

/** Chooses a VM's host. With no `embedding` the VM is the whole process. */
export function createHost(embedding?: Embedding): Host {
  if (LINUX_PROCESSOR !== undefined) return new LinuxHost(LINUX_PROCESSOR, embedding);
  if (process.platform === "darwin") return new DarwinHost(embedding);
  return new (process.platform === "win32" ? WindowsHost : NodeHost)(embedding);
}

/** On Windows it takes a host to tell who may change the folder. */
export const findCacheFolder = (host?: Host): CacheFolder | undefined =>
  CacheFolder.find(process.env, process.platform === "win32" ? folderRights((host ?? createHost()).win32) : undefined);
