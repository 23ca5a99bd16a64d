// What `java` does with a VM once the VM has booted: it serves the request through the library's `LauncherHelper`, waits
// for the program's threads, and shuts down.
import { detach, ignoringExceptions, reportingUncaught, Threads } from "../library/natives/lang/threads.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import { callStatic, initializeAndCall, libraryMethod } from "../runtime/frames/library-calls.ts";
import { HelperMethod, ShutdownMethod, VersionPropsMethod } from "../runtime/library/methods.ts";
import { initialize } from "../runtime/linking/initialization.ts";
import type { Steps, Thread } from "../runtime/threads/thread.ts";
import type { Launch, RunProgram } from "./launch-request.ts";

/** The main thread's work, which gives the exit code. `beforeProgram` is called once the main class is loaded. */
export function* launchOn(thread: Thread, request: Launch, beforeProgram?: () => void): Steps<number> {
  const succeeded = yield* reportingUncaught(thread, perform(thread, request, beforeProgram));
  yield* destroy(thread);
  return succeeded ? 0 : 1;
}

function* perform(thread: Thread, request: Launch, beforeProgram?: () => void): Steps {
  const { vm } = thread;
  if (request.settings !== undefined) {
    const { maxHeapSize, threadStackSize } = vm.options;
    const settings = vm.strings.create(request.settings);
    const sizes = [0n, BigInt(maxHeapSize), BigInt(threadStackSize)] as const;
    yield* callStatic(thread, HelperMethod.showSettings, true, settings, ...sizes);
  }
  if (request.showsModules) yield* callStatic(thread, HelperMethod.showResolvedModules);
  switch (request.kind) {
    case "run":
      return yield* runProgram(thread, request, beforeProgram);
    case "version":
      return yield* callStatic(thread, VersionPropsMethod.print, request.stream === "stderr");
    case "list-modules":
      return yield* callStatic(thread, HelperMethod.listModules);
    case "describe-module": {
      const describe = libraryMethod(vm, HelperMethod.describeModule);
      yield* initializeAndCall(thread, describe, [vm.strings.create(request.module)]);
    }
  }
}

function* runProgram(thread: Thread, request: RunProgram, beforeProgram?: () => void): Steps {
  const { vm } = thread;
  if (request.showVersion !== undefined)
    yield* vm.library.release.showVersion(thread, request.showVersion === "stderr");
  const mainClass = yield* loadMainClass(thread, request);
  if (request.dryRun) return;
  const args = request.patterns?.includes(true) ? yield* expand(thread, request) : request.args;
  beforeProgram?.();
  vm.heap.stressed = vm.options.collectEvery > 0;
  yield* initialize(thread, mainClass);
  yield* vm.library.release.callMain(thread, mainClass, args);
}

/** The helper takes each argument behind a letter that says whether it is a pattern. */
function* expand(thread: Thread, { args, patterns }: RunProgram): Steps<string[]> {
  const { objects, strings } = thread.vm;
  const marked = objects.stringArrayOf(args.map((arg, i) => (patterns?.[i] ? "T" : "F") + arg));
  const expanded = yield* callStatic(thread, HelperMethod.expandArgs, marked);
  return objects.elements(expanded).map((arg) => strings.text(arg));
}

/** `LauncherHelper` explains the failures that it expects, and exits. Only the others are thrown. */
function* loadMainClass(thread: Thread, { mode, what }: RunProgram): Steps<Klass> {
  const { vm } = thread;
  try {
    return vm.klassOfMirror(
      yield* callStatic(thread, HelperMethod.checkAndLoadMain, true, mode, vm.strings.create(what)),
    );
  } catch (error) {
    vm.surroundings.printLine(
      "stderr",
      "Error: A JNI error has occurred, please check your installation and try again",
    );
    throw error;
  }
}

/** Ends the main thread, so that others can join it, and shuts down after the last thread that is no daemon. */
function* destroy(thread: Thread): Steps {
  const threads = thread.vm.service(Threads);
  yield* detach(thread);
  yield* ignoringExceptions(enlist(thread, threads));
  yield* threads.awaitLast(thread);
  yield* ignoringExceptions(callStatic(thread, ShutdownMethod.shutdown));
}

function* enlist(thread: Thread, { mainGroup }: Threads): Steps {
  const { threads } = thread.vm.library.release;
  yield* threads.attach(thread, "DestroyJavaVM", mainGroup, false);
  yield* threads.addToGroup(thread, thread.vm.root(mainGroup));
}
