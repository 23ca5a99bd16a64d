// `Process`: starting a child, and waiting for it.

import { NULL, type Ref } from "../../../heap/layout.ts";
import type { Child } from "../../../host/posix/children.ts";
import { Poll } from "../../../host/posix/open-file.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { descriptors, pollUntil, settle, systemOf } from "../../io/descriptors.ts";
import { processHandleNatives } from "../../io/process-handles.ts";
import { ioException, reporting } from "../../io/system-errors.ts";

const NOT_A_CHILD = -2;

/** The children whose exit codes the library has yet to collect, by pid. */
class Children {
  readonly byPid = new Map<number, Child>();

  dispose(): void {
    for (const child of this.byPid.values()) child.release();
  }
}

/** The strings in a byte array, each ended by a zero. */
const cStrings = (vm: Runtime, block: Ref): Buffer[] =>
  Buffer.from(vm.objects.bytes(block))
    .toString("latin1")
    .split("\0")
    .slice(0, -1)
    .map((word) => Buffer.from(word, "latin1"));

/** In `fds`, -1 asks for a pipe. Afterwards it holds our ends of those, and -1 for the rest. */
function* start(
  thread: Thread,
  program: Ref,
  args: Ref,
  environment: Ref,
  folder: Ref,
  fds: Ref,
  mergesErrors: boolean,
): Steps<number> {
  const { vm } = thread;
  const { surroundings } = vm;
  const table = descriptors(vm);
  const array = thread.handle(fds);
  const streams = Array.from(vm.objects.ints(fds), (fd) => (fd === -1 ? undefined : table.get(fd)));
  const [name] = cStrings(vm, program);
  const words = vm.host.processes.commandFor(`${name}`, vm.options.javaHome).map((word) => Buffer.from(word));
  const [place] = folder === NULL ? [surroundings.isEmbedded ? Buffer.from(".") : undefined] : cStrings(vm, folder);
  const starting = table.system.startChild({
    program: words.length === 1 ? name : words[0],
    args: [...words.slice(1), ...cStrings(vm, args)],
    environment: environment === NULL ? surroundings.environmentEntries : cStrings(vm, environment),
    folder: place && surroundings.resolve(place),
    searchPath: surroundings.environment.PATH,
    streams: mergesErrors ? streams.slice(0, 2) : streams,
  });
  const child = yield* settle(thread, starting);
  const { pid, pipes } = child;
  vm.service(Children).byPid.set(pid, child.retain());
  const ours = streams.map((_, i) => pipes[i]).map((pipe) => (pipe === undefined ? -1 : table.add(pipe)));
  vm.objects.ints(array.ref).set(ours);
  return pid;
}

function* waitForExit(thread: Thread, pid: bigint, reaps: boolean): Steps<number> {
  const { vm } = thread;
  const { byPid } = vm.service(Children);
  const child = byPid.get(Number(pid));
  if (child === undefined) return NOT_A_CHILD;
  while (child.exitCode === undefined)
    yield* pollUntil(thread, [child], () => child.poll(Poll.in) !== Poll.none, child.checkInterval);
  // Output that is being copied to an embedded VM's stream arrives before the program learns of the end.
  systemOf(vm).kernel?.deliverEvents(0);
  if (reaps && byPid.delete(child.pid)) child.release();
  return child.exitCode;
}

export const childProcessNatives = (): NativeTable[] => [
  staticNatives("java/lang/ProcessImpl", { "init()V": () => {} }),
  ...reporting(
    ({ errno, message }, { vm }) => ioException(vm.library.release.errors.cannotStart(errno, message)),
    instanceNatives("java/lang/ProcessImpl", {
      "forkAndExec(I[B[B[BI[BI[B[IZ)I": (
        thread,
        _,
        _mode,
        _helper,
        program,
        args,
        _argc,
        environment,
        _envc,
        ...rest
      ) => start(thread, program, args, environment, ...rest),
    }),
  ),
  staticNatives("java/lang/ProcessHandleImpl", { "waitForProcessExit0(JZ)I": waitForExit }),
  ...processHandleNatives(),
];
