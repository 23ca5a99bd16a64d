// The classes through which the library asks what kind of VM it runs on.
import { BasicType } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { walkStack } from "../../../runtime/frames/frames.ts";
import { callStatic } from "../../../runtime/frames/library-calls.ts";
import { staticMethods } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";

const ByteBufferMethod = staticMethods("java/nio/ByteBuffer", { wrap: "([B)Ljava/nio/ByteBuffer;" });

const NANOSECONDS = 1_000_000_000n;

/** The nanoseconds from `seconds` after the epoch until now, or -1 if they are too far apart. */
function nanoTimeAdjustment({ vm }: Thread, seconds: bigint): bigint {
  const adjustment = BigInt(vm.scheduler.clock.epochMicroseconds()) * 1000n - seconds * NANOSECONDS;
  const limit = NANOSECONDS << 32n;
  return adjustment <= -limit || adjustment >= limit ? -1n : adjustment;
}

/** The newest loader on the stack that is not the library's, nor made by reflection. */
function latestUserDefinedLoader(thread: Thread): Ref {
  let loader = NULL;
  walkStack(thread, ({ owner }) => {
    if (!owner.loader.isTrusted && !owner.isMagic) loader = thread.vm.root(owner.loader.object);
    return loader === NULL;
  });
  return loader;
}

/** No other process can attach to the counters, so they are ordinary buffers. */
const counterOf = (thread: Thread, bytes: Ref): Steps<Ref> => callStatic(thread, ByteBufferMethod.wrap, bytes);

export function refuseToAttach(): never {
  throw exception("IllegalArgumentException", "Cortado has no shared performance counters");
}

export const vmSupportNatives = [
  staticNatives("jdk/internal/misc/VM", {
    "initialize()V": () => {},
    "latestUserDefinedLoader0()Ljava/lang/ClassLoader;": latestUserDefinedLoader,
    "getuid()J": ({ vm }) => BigInt(vm.host.processes.identity("getuid")),
    "geteuid()J": ({ vm }) => BigInt(vm.host.processes.identity("geteuid")),
    "getgid()J": ({ vm }) => BigInt(vm.host.processes.identity("getgid")),
    "getegid()J": ({ vm }) => BigInt(vm.host.processes.identity("getegid")),
    "getNanoTimeAdjustment(J)J": nanoTimeAdjustment,
    "getRuntimeArguments()[Ljava/lang/String;": ({ vm }) => vm.objects.stringArrayOf(vm.options.inputArguments),
  }),
  // There is no archive of shared classes, as with `-Xshare:off`.
  staticNatives("jdk/internal/misc/CDS", {
    "initializeFromArchive(Ljava/lang/Class;)V": () => {},
    "getRandomSeedForDumping()J": () => 0n,
  }),
  staticNatives("jdk/internal/perf/Perf", { "registerNatives()V": () => {} }),
  instanceNatives("jdk/internal/perf/Perf", {
    "createLong(Ljava/lang/String;IIJ)Ljava/nio/ByteBuffer;": (thread, _self, _name, _variability, _units, value) =>
      counterOf(thread, thread.vm.objects.byteArrayOf(new Uint8Array(BigInt64Array.of(value).buffer))),
    "createByteArray(Ljava/lang/String;II[BI)Ljava/nio/ByteBuffer;": (
      thread,
      _self,
      _name,
      _variability,
      _units,
      value,
      length,
    ) => {
      const { objects } = thread.vm;
      if (length < 0) throw exception("IllegalArgumentException");
      const bytes = objects.newPrimitiveArray(BasicType.byte, length);
      objects.bytes(bytes).set(objects.bytes(value).subarray(0, length));
      return counterOf(thread, bytes);
    },
    "highResCounter()J": ({ vm }) => vm.scheduler.clock.nanoTime(),
    "highResFrequency()J": () => NANOSECONDS,
  }),
  staticNatives("jdk/internal/vm/VMSupport", {
    "getVMTemporaryDirectory()Ljava/lang/String;": ({ vm }) => vm.strings.create(vm.host.platform.temporaryFolder()),
  }),
  // No compiler makes vector code, so the Vector API uses its own loops.
  staticNatives("jdk/internal/vm/vector/VectorSupport", {
    "registerNatives()I": () => 0,
    "getMaxLaneCount(Ljava/lang/Class;)I": () => -1,
  }),
];
