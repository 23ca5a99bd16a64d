// What the options ask for when the VM itself runs out of room. As on HotSpot, an `OutOfMemoryError` that Java code
// throws does not count, nor does one for a thread or a direct buffer.
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";

const HEAP_SPACE = "Java heap space";
const REPORTED = [HEAP_SPACE, "Metaspace", "Requested array size exceeds VM limit"];
const EXIT_STATUS = 3;
/** What a shell reports for a process that has aborted. */
const CRASH_STATUS = 134;

class FirstReport {
  isMade = false;
}

/** Gives the message for the error that is about to be thrown, unless the VM ends here. Objects do not move. */
export function* reportOutOfMemory(thread: Thread, cause: string): Steps<string> {
  const { vm } = thread;
  const { heapCut, onOutOfMemory } = vm.options;
  const message = cause === HEAP_SPACE && heapCut !== "" ? `${cause}: ${heapCut}` : cause;
  const report = vm.service(FirstReport);
  if (report.isMade || !REPORTED.includes(cause)) return message;
  report.isMade = true;

  const error = `java.lang.OutOfMemoryError: ${message}`;
  if (onOutOfMemory.commands !== "") runCommands(vm, error, onOutOfMemory.commands);
  if (onOutOfMemory.crashes || onOutOfMemory.exits) {
    vm.log(`${onOutOfMemory.crashes ? "Aborting" : "Terminating"} due to ${error}`);
    yield* vm.scheduler.halt(thread, onOutOfMemory.crashes ? CRASH_STATUS : EXIT_STATUS);
  }
  return message;
}

/** Runs the commands of `-XX:OnOutOfMemoryError`. Every Java thread waits meanwhile, as on HotSpot. */
function runCommands({ log, surroundings, host: { processes } }: Runtime, error: string, commands: string): void {
  log(`#\n# ${error}\n# -XX:OnOutOfMemoryError="${commands}"`);
  for (const written of commands.split(";").map((part) => part.replace(/^ +/, ""))) {
    if (written === "") continue;
    const command = written.replace(/%[%p]/g, (escaped) => (escaped === "%p" ? `${processes.ownPid}` : "%"));
    // The usual command is `kill -9 %p`, and an embedded VM must not kill the process that embeds it.
    if (surroundings.isEmbedded && written.replaceAll("%%", "").includes("%p")) {
      log(`#   Skipping "${written}": an embedded VM has no process of its own`);
      continue;
    }
    log(`#   Executing ${processes.shellPrefix}"${command}"...`);
    const failure = processes.runInShell(command, surroundings);
    if (failure !== undefined) log(`#   The command failed: ${failure}`);
  }
}
