// Files mapped into off-heap memory: really where the engine can, and as copies where it cannot.
import { type Address, alignUp, NULL } from "../../heap/layout.ts";
import { DiskFile, seekable } from "../../host/posix/disk-file.ts";
import { attempt, SystemError } from "../../host/posix/errors.ts";
import type { FileCopy } from "../../host/posix/file-copies.ts";
import { constants } from "../../host/posix/file-system.ts";
import { exception } from "../../runtime/exceptions.ts";
import { construct } from "../../runtime/library-calls.ts";
import { instanceNatives, staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { fromPointer, toPointer } from "../native-memory.ts";
import { descriptors, fileOf } from "./descriptors.ts";
import { asIoException, ioException, reporting } from "./system-errors.ts";

const PAGE_SIZE = 4096;
/** By `FileChannelImpl`'s numbers. */
const MODES = ["read", "shared", "private"] as const;

interface Mapping {
  readonly start: Address;
  readonly length: number;
  /** Kept open for `force`, if changes reach it. */
  readonly file: DiskFile | undefined;
  readonly isMapped: boolean;
  readonly copy: FileCopy | undefined;
}

class Mappings {
  private readonly byStart = new Map<Address, Mapping>();

  constructor(private readonly vm: Runtime) {}

  map(file: DiskFile, position: number, length: number, mode: (typeof MODES)[number]): bigint {
    const { vm } = this;
    const start = vm.offHeap.allocate(length, PAGE_SIZE);
    // The library answers this with a collection, which may unmap others, and tries again.
    if (start === 0) throw exception("OutOfMemoryError", "Map failed");
    try {
      const isMapped = vm.engine.mapFile(start, length, file.hostFd, position, mode);
      let copy: FileCopy | undefined;
      if (!isMapped) {
        const memory = vm.arena.bytes(start, length);
        if (mode === "private") memory.fill(0, file.readFully(memory, position));
        else copy = descriptors(vm).copies.add(file, position, memory, mode === "shared");
      }
      this.byStart.set(start, { start, length, file: mode === "shared" ? file.retain() : undefined, isMapped, copy });
      return toPointer(vm, start);
    } catch (caught) {
      vm.offHeap.free(start);
      throw caught;
    }
  }

  unmap(start: Address): void {
    const { vm } = this;
    const mapping = this.byStart.get(start);
    if (mapping === undefined) throw new SystemError("EINVAL");
    if (mapping.isMapped) vm.engine.unmapFile(start, alignUp(mapping.length, PAGE_SIZE));
    if (mapping.copy !== undefined) descriptors(vm).copies.remove(mapping.copy);
    mapping.file?.release();
    this.byStart.delete(start);
    vm.offHeap.free(start);
  }

  dispose(): void {
    for (const start of this.byStart.keys()) attempt(() => this.unmap(start));
  }

  /** Linux keeps a mapping's changes in the file's own pages, so syncing the file does what `msync` would. */
  force(at: Address): void {
    for (const { start, length, file } of this.byStart.values())
      if (at >= start && at < start + length) file?.sync(false);
  }
}

export const mappedFileNatives = reporting(
  asIoException,
  instanceNatives("sun/nio/ch/FileChannelImpl", {
    "map0(IJJZ)J": ({ vm }, self, mode, position, length, isSync) => {
      if (isSync) throw ioException("map with mode MAP_SYNC unsupported");
      const file = fileOf(vm, vm.objects.getRef(self, "fd"));
      if (!(file instanceof DiskFile)) throw new SystemError("ENODEV");
      return vm.service(Mappings).map(file, Number(position), Number(length), MODES[mode]);
    },
  }),
  staticNatives("sun/nio/ch/FileChannelImpl", {
    // Its result is the granularity of mappings.
    "initIDs()J": () => BigInt(PAGE_SIZE),
    "unmap0(JJ)I": ({ vm }, pointer) => {
      vm.service(Mappings).unmap(fromPointer(vm, pointer));
      return 0;
    },
  }),
  staticNatives("java/nio/MappedMemoryUtils", {
    // These three are hints, by their specification. `MappedByteBuffer.load` goes on to touch each page itself.
    "isLoaded0(JJJ)Z": () => true,
    "load0(JJ)V": () => {},
    "unload0(JJ)V": () => {},
    "force0(Ljava/io/FileDescriptor;JJ)V": ({ vm }, _, pointer) => vm.service(Mappings).force(fromPointer(vm, pointer)),
  }),
  staticNatives("jdk/internal/jimage/NativeImageBuffer", {
    // On null the library opens the image as a channel, and reports what is wrong with it.
    "getNativeMap(Ljava/lang/String;)Ljava/nio/ByteBuffer;": (thread, path) => {
      const { vm } = thread;
      const fd = attempt(() => descriptors(vm).open(vm.strings.text(path), constants.O_RDONLY));
      if (fd === undefined) return NULL;
      try {
        const file = seekable(descriptors(vm).get(fd));
        const { size } = file;
        return construct(
          thread,
          "java/nio/DirectByteBuffer",
          "(JI)V",
          vm.service(Mappings).map(file, 0, size, "private"),
          size,
        );
      } finally {
        descriptors(vm).close(fd);
      }
    },
  }),
);
