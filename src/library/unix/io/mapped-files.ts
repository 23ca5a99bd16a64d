// Mapped files. The portable engine reaches only the arena, so there a mapping takes the place of some of its pages.
import { NULL } from "../../../heap/layout.ts";
import { type DiskFile, seekable } from "../../../host/posix/disk-file.ts";
import { attempt, SystemError, systemErrorOf } from "../../../host/posix/errors.ts";
import { Open } from "../../../host/posix/file-system.ts";
import type { MapMode } from "../../../host/posix/system.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { exception, type JavaException } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { descriptors, systemOf } from "../../io/descriptors.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { foreignMemoryOf, nativeBytes, toPointer } from "../../natives/native-memory.ts";

/** By `FileChannelImpl`'s numbers. */
export const MODES = ["read", "shared", "private"] as const;

/** The library answers this with a collection, which may unmap others, and tries again. */
const noRoom = (): JavaException => exception("OutOfMemoryError", "Map failed");

/** A mapping does not keep its descriptor open: closing that later would drop the process's locks on the file. */
export class Mappings {
  /** The function that undoes each mapping, by the mapping's start. */
  private readonly releases = new Map<bigint, () => void>();

  constructor(private readonly vm: Runtime) {}

  map(file: DiskFile, position: number, length: number, mode: MapMode): bigint {
    const memory = foreignMemoryOf(this.vm);
    try {
      if (memory === undefined) return this.mapInArena(file, position, length, mode);
      const address = memory.mapFile(file.hostFd, position, length, mode);
      this.releases.set(BigInt(address), () => memory.unmap(address, length));
      return BigInt(address);
    } catch (caught) {
      throw systemErrorOf(caught)?.code === "ENOMEM" ? noRoom() : caught;
    }
  }

  unmap(start: bigint): void {
    const release = this.releases.get(start);
    if (release === undefined) throw new SystemError("EINVAL");
    release();
    this.releases.delete(start);
  }

  dispose(): void {
    for (const start of this.releases.keys()) attempt(() => this.unmap(start));
  }

  private mapInArena(file: DiskFile, position: number, length: number, mode: MapMode): bigint {
    const { vm } = this;
    const page = vm.host.resources.pageSize();
    const size = Math.ceil(length / page) * page;
    const address = vm.offHeap.allocate(size, page);
    if (address === 0) throw noRoom();
    try {
      const restore = systemOf(vm).mapOver(vm.arena.bytes(address, size), file, position, mode);
      this.releases.set(toPointer(vm, address), () => {
        restore();
        vm.offHeap.free(address);
      });
      return toPointer(vm, address);
    } catch (caught) {
      vm.offHeap.free(address);
      throw caught;
    }
  }
}

export const mappedFileNatives = reporting(
  asIoException,
  staticNatives("java/nio/MappedMemoryUtils", {
    // `isLoaded`, `load` and `unload` are hints, by their specification. `MappedByteBuffer.load` goes on to touch each page itself.
    "isLoaded0(JJJ)Z": () => true,
    "load0(JJ)V": () => {},
    "unload0(JJ)V": () => {},
    "force0(Ljava/io/FileDescriptor;JJ)V": ({ vm }, _, pointer, length) =>
      systemOf(vm).syncMapping(nativeBytes(vm, pointer, Number(length))),
  }),
  staticNatives("jdk/internal/jimage/NativeImageBuffer", {
    // On null the library opens the image as a channel, and reports what is wrong with it.
    "getNativeMap(Ljava/lang/String;)Ljava/nio/ByteBuffer;": (thread, path) => {
      const { vm } = thread;
      const fd = attempt(() => descriptors(vm).open(vm.strings.text(path), Open.readOnly));
      if (fd === undefined) return NULL;
      try {
        const file = seekable(descriptors(vm).get(fd));
        const { size } = file;
        return vm.library.release.newDirectBuffer(thread, vm.service(Mappings).map(file, 0, size, "private"), size);
      } finally {
        descriptors(vm).close(fd);
      }
    },
  }),
);
