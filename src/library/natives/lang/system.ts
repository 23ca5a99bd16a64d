// `System`, `Runtime` and `Shutdown`.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { SystemStatic } from "../../../runtime/library/fields.ts";
import type { StaticField } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { arraycopy } from "./arraycopy.ts";

/** The standard streams are final fields, which only the VM may set. */
const setStream =
  (field: StaticField<"reference">) =>
  ({ vm }: Thread, stream: Ref): void =>
    vm.objects.setStaticRef(field, stream);

function* collect({ vm }: Thread): Steps {
  if (vm.options.disableExplicitGc) return;
  vm.heap.collect(true, "System.gc()");
  // The reference handler gets its turn first.
  yield;
}

export const systemNatives = [
  staticNatives("java/lang/System", {
    "registerNatives()V": () => {},
    "setIn0(Ljava/io/InputStream;)V": setStream(SystemStatic.in),
    "setOut0(Ljava/io/PrintStream;)V": setStream(SystemStatic.out),
    "setErr0(Ljava/io/PrintStream;)V": setStream(SystemStatic.err),
    "currentTimeMillis()J": ({ vm }) => BigInt(vm.scheduler.clock.epochMilliseconds()),
    "nanoTime()J": ({ vm }) => vm.scheduler.clock.nanoTime(),
    "arraycopy(Ljava/lang/Object;ILjava/lang/Object;II)V": arraycopy,
    "identityHashCode(Ljava/lang/Object;)I": ({ vm }, object) => (object === NULL ? 0 : vm.heap.identityHash(object)),
    "mapLibraryName(Ljava/lang/String;)Ljava/lang/String;": ({ vm }, name) =>
      vm.strings.create(vm.host.platform.libraryFileName(vm.strings.text(name))),
  }),
  instanceNatives("java/lang/Runtime", {
    "availableProcessors()I": ({ vm }) => vm.options.processors || vm.host.resources.processorCount(),
    "freeMemory()J": ({ vm }) => BigInt(Math.max(0, vm.heap.capacity - vm.heap.used)),
    "totalMemory()J": ({ vm }) => BigInt(vm.heap.capacity),
    "maxMemory()J": ({ vm }) => BigInt(vm.heap.maxSize),
    "gc()V": collect,
  }),
  staticNatives("java/lang/Shutdown", {
    // `beforeHalt` only tells the flight recorder, which this VM lacks.
    "beforeHalt()V": () => {},
    "halt0(I)V": (thread, status) => thread.vm.scheduler.halt(thread, status),
  }),
];
