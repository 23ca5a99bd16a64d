// Only a compiler can tell which release a source file needs. So the oldest library tries it, with standard error held
// back. If that launcher is going to refuse the file, none of the program has run, and a newer library can start afresh.
import { writeSync } from "node:fs";
import { Acc } from "../classfile/access.ts";
import { NULL, type Ref } from "../heap/layout.ts";
import { OpenFile, Poll } from "../host/posix/open-file.ts";
import { descriptors } from "../library/io/descriptors.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import { libraryMethod } from "../runtime/frames/library-calls.ts";
import { staticMethods } from "../runtime/library/members.ts";
import type { NativeFunction } from "../runtime/natives.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Steps, Thread } from "../runtime/threads/thread.ts";
import { launchOn } from "../vm/launch.ts";
import type { Launch } from "../vm/launch-request.ts";
import type { CommandLine } from "../vm/options/command-line.ts";
import type { Vm } from "../vm/vm.ts";

const STDERR = 2;
/** The status with which the source launcher refuses a file. */
const REFUSED = 1;
const LAUNCHER_PACKAGE = "com/sun/tools/javac/launcher/";

const LoaderMethod = staticMethods("java/lang/ClassLoader", {
  defineClass1:
    "(Ljava/lang/ClassLoader;Ljava/lang/String;[BIILjava/security/ProtectionDomain;Ljava/lang/String;)Ljava/lang/Class;",
});

/** Gives the program's exit status, or else the command line that `findNewer` has to take this one's place. */
export async function trySource(
  vm: Vm,
  launch: Launch,
  findNewer: () => CommandLine | undefined,
): Promise<number | CommandLine> {
  const { runtime } = vm;
  const held = new HeldOutput();
  let newer: CommandLine | undefined;
  let hasCompiled = false;
  try {
    const status = await vm.run((thread) => {
      const files = descriptors(runtime);
      const stderr = files.get(STDERR).retain();
      files.replace(STDERR, held);
      onProgramClass(runtime, function* (definer, mainClass) {
        hasCompiled = true;
        if (!hasClassicMain(mainClass)) newer = findNewer();
        if (newer) yield* runtime.scheduler.halt(definer, REFUSED);
        held.flush();
        files.replace(STDERR, stderr).release();
      });
      return launchOn(thread, launch);
    });
    if (status === REFUSED && !hasCompiled) newer = findNewer();
    if (!newer) return status;
    runtime.engine.close();
    runtime.engine.clearPages(0, runtime.arena.size);
    return newer;
  } finally {
    if (!newer) held.flush();
  }
}

function hasClassicMain(mainClass: Klass): boolean {
  const main = mainClass.declaredMethod("main", "([Ljava/lang/String;)V");
  return main?.isStatic === true && (main.flags & Acc.PUBLIC) !== 0;
}

/** Runs `action` once, when the source launcher has defined the program's first class and has yet to initialize it. */
function onProgramClass(vm: Runtime, action: (thread: Thread, mainClass: Klass) => Steps): void {
  const method = libraryMethod(vm, LoaderMethod.defineClass1);
  const define = vm.library.findNative(method) as NativeFunction;
  method.native = function* (thread, loader, ...rest) {
    const isProgram = loader !== NULL && vm.klassOf(loader as Ref).name.startsWith(LAUNCHER_PACKAGE);
    if (isProgram) method.native = define;
    const mirror = yield* define(thread, loader, ...rest) as Steps<Ref>;
    if (isProgram) yield* action(thread, vm.klassOfMirror(mirror));
    return mirror;
  };
}

class HeldOutput extends OpenFile {
  private readonly chunks: Buffer[] = [];

  override write(from: Uint8Array): number {
    this.chunks.push(Buffer.from(from));
    return from.length;
  }

  poll(): Poll {
    return Poll.out;
  }

  flush(): void {
    const bytes = Buffer.concat(this.chunks.splice(0));
    for (let done = 0; done < bytes.length; ) {
      try {
        done += writeSync(STDERR, bytes, done);
      } catch (error) {
        // A full pipe drains. After any other failure, nobody is reading.
        if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
      }
    }
  }
}
