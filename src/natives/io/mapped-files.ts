// Mapped files: real ones on the native engine, and copies in the arena on the portable one.
import { NULL } from "../../heap/layout.ts";
import type { ForeignMemory, MapMode } from "../../host/foreign-memory.ts";
import { DiskFile, seekable } from "../../host/posix/disk-file.ts";
import { attempt, SystemError, systemErrorOf } from "../../host/posix/errors.ts";
import { constants } from "../../host/posix/file-system.ts";
import { exception, type JavaException } from "../../runtime/exceptions.ts";
import { construct } from "../../runtime/library-calls.ts";
import { instanceNatives, staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { foreignMemoryOf, toPointer } from "../native-memory.ts";
import { descriptors, fileOf } from "./descriptors.ts";
import { asIoException, ioException, reporting } from "./system-errors.ts";

const PAGE_SIZE = 4096;
/** By `FileChannelImpl`'s numbers. */
const MODES = ["read", "shared", "private"] as const;

/** Memory that shows a part of a file. */
interface View {
  readonly start: bigint;
  release(): void;
}

interface Mapping extends View {
  readonly length: number;
  /** Kept open for `force`, if changes reach it. */
  readonly file: DiskFile | undefined;
}

/** The library answers this with a collection, which may unmap others, and tries again. */
const noRoom = (): JavaException => exception("OutOfMemoryError", "Map failed");

function mapped(memory: ForeignMemory, file: DiskFile, position: number, length: number, mode: MapMode): View {
  try {
    const address = memory.mapFile(file.hostFd, position, length, mode);
    return { start: BigInt(address), release: () => memory.unmap(address, length) };
  } catch (caught) {
    throw systemErrorOf(caught)?.code === "ENOMEM" ? noRoom() : caught;
  }
}

function copied(vm: Runtime, file: DiskFile, position: number, length: number, mode: MapMode): View {
  const address = vm.offHeap.allocate(length, PAGE_SIZE);
  if (address === 0) throw noRoom();
  try {
    const { copies } = descriptors(vm);
    const memory = vm.arena.bytes(address, length);
    const copy = mode === "private" ? undefined : copies.add(file, position, memory, mode === "shared");
    if (copy === undefined) memory.fill(0, file.readFully(memory, position));
    return {
      start: toPointer(vm, address),
      release() {
        if (copy !== undefined) copies.remove(copy);
        vm.offHeap.free(address);
      },
    };
  } catch (caught) {
    vm.offHeap.free(address);
    throw caught;
  }
}

class Mappings {
  private readonly byStart = new Map<bigint, Mapping>();

  constructor(private readonly vm: Runtime) {}

  map(file: DiskFile, position: number, length: number, mode: MapMode): bigint {
    const memory = foreignMemoryOf(this.vm);
    const view =
      memory === undefined
        ? copied(this.vm, file, position, length, mode)
        : mapped(memory, file, position, length, mode);
    this.byStart.set(view.start, { ...view, length, file: mode === "shared" ? file.retain() : undefined });
    return view.start;
  }

  unmap(start: bigint): void {
    const mapping = this.byStart.get(start);
    if (mapping === undefined) throw new SystemError("EINVAL");
    mapping.release();
    mapping.file?.release();
    this.byStart.delete(start);
  }

  dispose(): void {
    for (const start of this.byStart.keys()) attempt(() => this.unmap(start));
  }

  /** Linux keeps a mapping's changes in the file's own pages, so syncing the file does what `msync` would. */
  force(at: bigint): void {
    for (const { start, length, file } of this.byStart.values())
      if (at >= start && at - start < length) file?.sync(false);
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
      vm.service(Mappings).unmap(pointer);
      return 0;
    },
  }),
  staticNatives("java/nio/MappedMemoryUtils", {
    // These three are hints, by their specification. `MappedByteBuffer.load` goes on to touch each page itself.
    "isLoaded0(JJJ)Z": () => true,
    "load0(JJ)V": () => {},
    "unload0(JJ)V": () => {},
    "force0(Ljava/io/FileDescriptor;JJ)V": ({ vm }, _, pointer) => vm.service(Mappings).force(pointer),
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
