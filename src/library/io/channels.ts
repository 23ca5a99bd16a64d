// The transfers under every channel of sun.nio.ch.
import type { Ref } from "../../heap/layout.ts";
import { type OpenFile, Poll, WOULD_BLOCK } from "../../host/posix/open-file.ts";
import { staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { fromPointer, nativeBytes } from "../natives/native-memory.ts";
import {
  andThen,
  DescriptorField,
  descriptors,
  fdOf,
  fileOf,
  flush,
  IoStatus,
  perform,
  systemOf,
} from "./descriptors.ts";

const IOV_MAX = 1024;
const IOVEC_SIZE = 16;
const GATHERED = 1 << 16;

export const endAsStatus = (count: number): number => (count === 0 ? IoStatus.eof : count);

/** The buffers in an array of `struct iovec`. */
export function vectorAt(vm: Runtime, pointer: bigint, count: number): Uint8Array[] {
  const { i64 } = vm.arena;
  const first = fromPointer(vm, pointer, count * IOVEC_SIZE) / 8;
  return Array.from({ length: count }, (_, i) => nativeBytes(vm, i64[first + 2 * i], Number(i64[first + 2 * i + 1])));
}

export const sizeOfVector = (buffers: readonly Uint8Array[]): number =>
  buffers.reduce((sum, { length }) => sum + length, 0);

/** Transfers buffer after buffer, until one falls short. */
export function transferAll(buffers: readonly Uint8Array[], transfer: (buffer: Uint8Array) => number): number {
  let total = 0;
  for (const buffer of buffers) {
    const count = transfer(buffer);
    if (count < 0) return total || count;
    total += count;
    if (count < buffer.length) break;
  }
  return total;
}

export function read(thread: Thread, descriptor: Ref, pointer: bigint, length: number): number | Steps<number> {
  const file = fileOf(thread.vm, descriptor);
  const into = nativeBytes(thread.vm, pointer, length);
  return perform(thread, file, Poll.in, () => endAsStatus(file.read(into)));
}

export function readVector(thread: Thread, descriptor: Ref, pointer: bigint, count: number): bigint | Steps<bigint> {
  const file = fileOf(thread.vm, descriptor);
  const buffers = vectorAt(thread.vm, pointer, count);
  const call = () => endAsStatus(transferAll(buffers, (into) => file.read(into)));
  return andThen(perform(thread, file, Poll.in, call), BigInt);
}

/** In blocking mode, writes everything unless the thread is interrupted. */
export function write(thread: Thread, file: OpenFile, buffers: readonly Uint8Array[]): number | Steps<number> {
  const size = sizeOfVector(buffers);
  // Small buffers go in one write: a socket would hold the later ones back until the first was acknowledged.
  if (buffers.length > 1 && size <= GATHERED) return write(thread, file, [Buffer.concat(buffers)]);
  const count = transferAll(buffers, (from) => file.write(from));
  if (!file.isBlocking) return count;
  return file.isFlushed && count === size ? count : writeRemainder(thread, file, buffers, Math.max(count, 0));
}

function* writeRemainder(
  thread: Thread,
  file: OpenFile,
  buffers: readonly Uint8Array[],
  written: number,
): Steps<number> {
  let done = written;
  let start = 0;
  for (const buffer of buffers) {
    while (done < start + buffer.length) {
      const step = perform(thread, file, Poll.out, () => file.write(buffer.subarray(done - start)));
      const count = typeof step === "number" ? step : yield* step;
      if (count < 0) return done || count;
      done += count;
    }
    start += buffer.length;
  }
  yield* flush(thread, file);
  return done;
}

function drain(vm: Runtime, fd: number, length: number): number {
  const count = descriptors(vm).get(fd).read(new Uint8Array(length));
  return count === WOULD_BLOCK ? 0 : count;
}

export const ioUtil = staticNatives("sun/nio/ch/IOUtil", {
  "initIDs()V": () => {},
  "iovMax()I": () => IOV_MAX,
  // No known limit, which is -1, becomes the largest.
  "fdLimit()I": ({ vm }) => Math.min(vm.host.resources.descriptorCeiling() >>> 0, 2 ** 31 - 1),
  "fdVal(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => fdOf(vm, fd),
  "setfdVal(Ljava/io/FileDescriptor;I)V": ({ vm }, descriptor, fd) =>
    vm.objects.setInt(descriptor, DescriptorField.fd, fd),
  "configureBlocking(Ljava/io/FileDescriptor;Z)V": ({ vm }, fd, isBlocking) => {
    fileOf(vm, fd).isBlocking = isBlocking;
  },
  "makePipe(Z)J": ({ vm }, isBlocking) => {
    const [source, sink] = systemOf(vm)
      .pipe()
      .map((end) => {
        end.isBlocking = isBlocking;
        return BigInt(descriptors(vm).add(end));
      });
    return (source << 32n) | sink;
  },
  "write1(IB)I": (thread, fd, byte) => write(thread, descriptors(thread.vm).get(fd), [Uint8Array.of(byte)]),
  "drain1(I)I": ({ vm }, fd) => drain(vm, fd, 1),
  "drain(I)Z": ({ vm }, fd) => {
    let wasAny = false;
    while (drain(vm, fd, 128) > 0) wasAny = true;
    return wasAny;
  },
});
