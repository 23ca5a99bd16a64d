// java.util.zip.

import type { Ref } from "../../../heap/layout.ts";
import type { Crc, Deflater, Inflater, Progress, Zlib, ZlibStream } from "../../../host/zlib.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { slice } from "../arrays.ts";
import { nativeBytes } from "../native-memory.ts";
import { adler32 } from "./adler32.ts";

const InflaterField = instanceFields("java/util/zip/Inflater", { inputConsumed: "int", outputConsumed: "int" });

/** The streams, by the number that Java takes for their address. */
class ZlibStreams {
  readonly byAddress = new Map<number, ZlibStream>();
  private last = 0;
  private readonly zlib: Zlib;

  constructor(vm: Runtime) {
    this.zlib = vm.host.openZlib();
  }

  addInflater(isRaw: boolean): bigint {
    return this.add(this.zlib.createInflater(isRaw));
  }

  addDeflater(level: number, strategy: number, isRaw: boolean): bigint {
    const deflater = this.zlib.createDeflater(level, strategy, isRaw);
    if (deflater === undefined) throw exception("IllegalArgumentException");
    return this.add(deflater);
  }

  dispose(): void {
    for (const stream of this.byAddress.values()) stream.end();
  }

  private add(stream: ZlibStream): bigint {
    this.byAddress.set(++this.last, stream);
    return BigInt(this.last);
  }
}

class Checksums {
  readonly crc32: Crc;

  constructor(vm: Runtime) {
    this.crc32 = vm.host.openCrc32();
  }
}

const streamAt = (vm: Runtime, address: bigint): ZlibStream =>
  vm.service(ZlibStreams).byAddress.get(Number(address)) as ZlibStream;

/** Two 31-bit counts and two flags, as the library unpacks them. */
function pack({ read, written, isFinished, isHeldUp }: Progress): bigint {
  const high = (written >>> 1) | (isFinished ? 1 << 30 : 0) | (isHeldUp ? 1 << 31 : 0);
  return (BigInt(high) << 32n) | BigInt((read | (written << 31)) >>> 0);
}

function inflate(vm: Runtime, self: Ref, address: bigint, input: Uint8Array, output: Uint8Array): bigint {
  const progress = (streamAt(vm, address) as Inflater).inflate(input, output);
  if (progress.error === undefined) return pack(progress);
  vm.objects.setInt(self, InflaterField.inputConsumed, progress.read);
  vm.objects.setInt(self, InflaterField.outputConsumed, progress.written);
  throw exception("java/util/zip/DataFormatException", progress.error);
}

/** `tuning` is 0, or holds a new level and strategy above its lowest bit. */
function deflate(
  vm: Runtime,
  address: bigint,
  input: Uint8Array,
  output: Uint8Array,
  flush: number,
  tuning: number,
): bigint {
  const deflater = streamAt(vm, address) as Deflater;
  return pack(
    tuning & 1
      ? deflater.retune(input, output, tuning >> 3, (tuning >> 1) & 3)
      : deflater.deflate(input, output, flush),
  );
}

function setDictionary(vm: Runtime, address: bigint, dictionary: Uint8Array): void {
  if (!streamAt(vm, address).setDictionary(dictionary)) throw exception("IllegalArgumentException");
}

const streamNatives = (className: string): NativeTable =>
  staticNatives(className, {
    "setDictionary(J[BII)V": ({ vm }, address, array, offset, length) =>
      setDictionary(vm, address, slice(vm, array, offset, length)),
    "setDictionaryBuffer(JJI)V": ({ vm }, address, at, length) =>
      setDictionary(vm, address, nativeBytes(vm, at, length)),
    "getAdler(J)I": ({ vm }, address) => streamAt(vm, address).adler,
    "reset(J)V": ({ vm }, address) => streamAt(vm, address).reset(),
    "end(J)V": ({ vm }, address) => {
      streamAt(vm, address).end();
      vm.service(ZlibStreams).byAddress.delete(Number(address));
    },
  });

export const zipNatives = [
  streamNatives("java/util/zip/Inflater"),
  staticNatives("java/util/zip/Inflater", {
    "initIDs()V": () => {},
    "init(Z)J": ({ vm }, isRaw) => vm.service(ZlibStreams).addInflater(isRaw),
  }),
  instanceNatives("java/util/zip/Inflater", {
    "inflateBytesBytes(J[BII[BII)J": ({ vm }, self, address, input, from, count, output, to, room) =>
      inflate(vm, self, address, slice(vm, input, from, count), slice(vm, output, to, room)),
    "inflateBytesBuffer(J[BIIJI)J": ({ vm }, self, address, input, from, count, to, room) =>
      inflate(vm, self, address, slice(vm, input, from, count), nativeBytes(vm, to, room)),
    "inflateBufferBytes(JJI[BII)J": ({ vm }, self, address, from, count, output, to, room) =>
      inflate(vm, self, address, nativeBytes(vm, from, count), slice(vm, output, to, room)),
    "inflateBufferBuffer(JJIJI)J": ({ vm }, self, address, from, count, to, room) =>
      inflate(vm, self, address, nativeBytes(vm, from, count), nativeBytes(vm, to, room)),
  }),

  streamNatives("java/util/zip/Deflater"),
  staticNatives("java/util/zip/Deflater", {
    "init(IIZ)J": ({ vm }, level, strategy, isRaw) => vm.service(ZlibStreams).addDeflater(level, strategy, isRaw),
  }),
  instanceNatives("java/util/zip/Deflater", {
    "deflateBytesBytes(J[BII[BIIII)J": ({ vm }, _, address, input, from, count, output, to, room, flush, tuning) =>
      deflate(vm, address, slice(vm, input, from, count), slice(vm, output, to, room), flush, tuning),
    "deflateBytesBuffer(J[BIIJIII)J": ({ vm }, _, address, input, from, count, to, room, flush, tuning) =>
      deflate(vm, address, slice(vm, input, from, count), nativeBytes(vm, to, room), flush, tuning),
    "deflateBufferBytes(JJI[BIIII)J": ({ vm }, _, address, from, count, output, to, room, flush, tuning) =>
      deflate(vm, address, nativeBytes(vm, from, count), slice(vm, output, to, room), flush, tuning),
    "deflateBufferBuffer(JJIJIII)J": ({ vm }, _, address, from, count, to, room, flush, tuning) =>
      deflate(vm, address, nativeBytes(vm, from, count), nativeBytes(vm, to, room), flush, tuning),
  }),

  staticNatives("java/util/zip/CRC32", {
    "update(II)I": ({ vm }, crc, byte) => vm.service(Checksums).crc32.updateByte(crc, byte),
    "updateBytes0(I[BII)I": ({ vm }, crc, array, offset, length) =>
      vm.service(Checksums).crc32.update(crc, slice(vm, array, offset, length)),
    "updateByteBuffer0(IJII)I": ({ vm }, crc, at, offset, length) =>
      vm.service(Checksums).crc32.update(crc, nativeBytes(vm, at + BigInt(offset), length)),
  }),
  staticNatives("java/util/zip/Adler32", {
    "update(II)I": (_, adler, byte) => adler32(adler, Uint8Array.of(byte)),
    "updateBytes(I[BII)I": ({ vm }, adler, array, offset, length) => adler32(adler, slice(vm, array, offset, length)),
    "updateByteBuffer(IJII)I": ({ vm }, adler, at, offset, length) =>
      adler32(adler, nativeBytes(vm, at + BigInt(offset), length)),
  }),
];
