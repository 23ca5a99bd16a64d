// Makes a snapshot: boots a VM of its own, rehearses a program in it, brings it to rest and saves it.
import { NULL } from "../../heap/layout.ts";
import type { Host } from "../../host/host.ts";
import type { CacheFolder } from "../../host/node/cache.ts";
import { SystemError } from "../../host/posix/errors.ts";
import { PipeEnd } from "../../host/posix/memory-pipe.ts";
import { Signals } from "../../library/natives/lang/signal.ts";
import { ignoringExceptions, Threads } from "../../library/natives/lang/threads.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { runThread } from "../../runtime/frames/frame-manager.ts";
import { callStatic } from "../../runtime/frames/library-calls.ts";
import { ThreadField } from "../../runtime/library/fields.ts";
import { staticMethods } from "../../runtime/library/members.ts";
import type { LibraryProfile } from "../../runtime/library/profile.ts";
import type { VmOptions } from "../../runtime/options.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { type Steps, type Thread, ThreadStatus } from "../../runtime/threads/thread.ts";
import { boot } from "../boot.ts";
import { createEngine } from "../engines.ts";
import { createHost } from "../hosts.ts";
import { createRuntime, MAIN_STACK_SIZE } from "../runtimes.ts";
import type { ProcessState } from "./format.ts";
import { REPLACED, type Recipe } from "./recipe.ts";
import { rehearse } from "./rehearsal.ts";
import { adoptProcess } from "./resume.ts";
import { save } from "./save.ts";

const ThreadLocalMethod = staticMethods("jdk/internal/misc/TerminatingThreadLocal", { threadTerminated: "()V" });

const HEAP_SIZE = 256 * 1024 * 1024;
/** What the replaced properties are during the boot. If it is still in the heap at the end, a copy has been missed. */
const TRACER = "cortado-replaced-value";
/** The tracer of `java.io.tmpdir`, which has to name a folder if the boot is not to warn. */
const FOLDER_TRACER = "./".repeat(12);

/** The root folder that holds an absolute path: "/", a drive's, or a share's. */
const rootOf = (path: string): string => /^(?:[a-z]:\\|\\\\[^\\]+\\[^\\]+\\)/i.exec(path)?.[0] ?? "/";

interface Built {
  /** The parts of the file. There are none if a VM with this recipe cannot be saved. */
  readonly parts: Uint8Array[];
  /** Whether the native engine was asked for, and could not run. */
  readonly hasFallenBack: boolean;
}

/** Throws if the disk fails it. */
export function buildSnapshot(
  target: VmOptions,
  { surroundings: { environment } }: Host,
  library: LibraryProfile,
  recipe: Recipe,
  folder: CacheFolder,
): Built {
  const [stream, output] = PipeEnd.pair();
  output.retain();
  const standardStreams = [stream.retain(), stream, stream];
  const root = rootOf(target.javaHome);
  const options: VmOptions = {
    ...target,
    properties: new Map([
      ...REPLACED.map((key): [string, string] => [key, root + (key === "java.io.tmpdir" ? FOLDER_TRACER : TRACER)]),
      ...recipe.shaping,
    ]),
    assertions: recipe.assertions,
    mode: "interpreted",
    unloadsClasses: false,
    maxHeapSize: HEAP_SIZE,
    container: undefined,
    threadStackSize: 0,
    printMessageCounts: false,
    verboseGc: false,
    // The snapshot lists the library's handlers, and each VM that starts from it decides whether to install them.
    reduceSignalUsage: false,
  };
  const vm = createRuntime(
    options,
    createHost({ workingFolder: root + TRACER, environment, standardStreams }),
    library,
  );
  const hasFallenBack = target.engine === "native" && vm.arena.base === 0;
  try {
    if (!runToRest(vm, (thread) => prepare(thread, folder, output))) return { parts: [], hasFallenBack };
    const process = settle(vm);
    return { parts: isSelfContained(vm) ? saveFor(target, vm, process) : [], hasFallenBack };
  } finally {
    vm.close();
  }
}

function* prepare(thread: Thread, folder: CacheFolder, output: PipeEnd): Steps<boolean> {
  // A warning that the boot prints has to be printed by every run.
  if (!(yield* boot(thread)) || output.available() > 0) return false;
  const failure = yield* ignoringExceptions(rehearse(thread, folder));
  // A full disk says nothing of the recipe, and a later run should try again.
  if (thread.vm.isException(failure, "java/io/IOException")) throw new SystemError("EIO");
  if (failure !== undefined) return false;
  // This also links the code that each restored VM starts with.
  yield* adoptProcess(thread, new Map(REPLACED.map((key) => [key, rootOf(thread.vm.options.javaHome)])));
  // Off-heap buffers are cached by thread.
  yield* callStatic(thread, ThreadLocalMethod.threadTerminated);
  thread.vm.objects.setRef(thread.object, ThreadField.threadLocals, NULL);
  return true;
}

/** Runs `main`, and the threads that serve references until they have nothing left to do. */
function runToRest(vm: Runtime, main: (thread: Thread) => Steps<boolean>): boolean {
  const { scheduler, heap } = vm;
  let hasSucceeded = false;
  scheduler.spawn(vm, MAIN_STACK_SIZE, function* (thread) {
    hasSucceeded = yield* main(thread);
    yield* scheduler.block(thread, ThreadStatus.runnable);
  });
  while (scheduler.ready.length > 0) {
    for (let thread = scheduler.ready.shift(); thread !== undefined; thread = scheduler.ready.shift()) {
      scheduler.current = thread;
      runThread(thread);
      if (!thread.isBlocked && thread.status !== ThreadStatus.terminated) scheduler.makeReady(thread);
    }
    heap.collect(true, "Snapshot");
  }
  return hasSucceeded && scheduler.exitCode === undefined;
}

/** Gives up the threads' stacks, which a snapshot does not hold. */
function settle(vm: Runtime): ProcessState {
  const { heap, scheduler } = vm;
  const threads = Array.from(vm.service(Threads).alive.values(), ({ object }) => {
    vm.library.release.snapshot.rewindThread(vm, object);
    return heap.roots.add(object);
  });
  for (const thread of scheduler.threads) scheduler.retire(thread);
  vm.strings.keepInterned();
  heap.collect(true, "Snapshot");
  return { threads, signals: vm.service(Signals).installed };
}

/** Whether the VM holds nothing that belongs to this process, or that a snapshot has no place for. */
function isSelfContained(vm: Runtime): boolean {
  const { oldStart, oldUsed } = vm.heap.spaces;
  const processBound = [...vm.library.release.snapshot.processBoundClasses, ...vm.library.platform.processBoundClasses];
  const heap = Buffer.from(vm.arena.bytes(4 * oldStart, oldUsed));
  return (
    vm.offHeap.blockCount === 0 &&
    !heap.includes(TRACER) &&
    !heap.includes(FOLDER_TRACER) &&
    // A call that has failed to link runs a closure.
    !vm.methods.some((method) => method?.info === undefined && method?.native !== undefined) &&
    !processBound.some((name) => vm.bootLoader.classes.get(name)?.isInitialized)
  );
}

/** The VM has only interpreted. Its code and entries are made afresh, by an engine with the options of the VMs to come. */
function saveFor(target: VmOptions, vm: Runtime, process: ProcessState): Uint8Array[] {
  vm.options.mode = target.mode;
  const engine = createEngine(vm);
  try {
    for (const method of vm.linkers.values()) vm.recordOf(method);
    for (const method of vm.methods) engine.methodLinked(method as Method);
    return save(vm, engine, process);
  } finally {
    engine.close();
  }
}
