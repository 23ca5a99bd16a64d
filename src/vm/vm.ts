import { Image } from "../classfile/image.ts";
import { Arena } from "../heap/arena.ts";
import { openImageFile } from "../host/library.ts";
import { Surroundings } from "../host/surroundings.ts";
import { findLibraryNative } from "../natives/index.ts";
import { PRIVILEGED_FRAME } from "../natives/lang/access-controller.ts";
import { BootSearch } from "../natives/lang/boot-loader.ts";
import { exception } from "../runtime/exceptions.ts";
import { runThread } from "../runtime/frame-manager.ts";
import type { Klass } from "../runtime/klass.ts";
import type { Method } from "../runtime/method.ts";
import type { NativeFunction } from "../runtime/natives.ts";
import type { VmOptions } from "../runtime/options.ts";
import { Runtime } from "../runtime/runtime.ts";
import type { Steps, Thread } from "../runtime/thread.ts";
import { boot } from "./boot.ts";
import { createEngine } from "./engines.ts";

const MAIN_STACK_SIZE = 8 * 1024 * 1024;

/** One Java virtual machine, from its first class to its exit code. */
export class Vm {
  readonly runtime: Runtime;

  constructor(options: VmOptions, surroundings = new Surroundings()) {
    this.runtime = new Runtime({
      options: {
        ...options,
        compileCommands: [...options.compileCommands, { command: "exclude", pattern: PRIVILEGED_FRAME }],
      },
      surroundings,
      arena: new Arena(),
      image: new Image(openImageFile(options.javaHome)),
      createEngine,
      findNative,
      log: (line) => surroundings.printLine("stdout", line),
      beforeLoading(vm) {
        const search = vm.service(BootSearch);
        if (!search.isEmpty) vm.bootSearch = (module, path) => search.find(module, path)?.bytes;
      },
    });
  }

  /** Boots the class library on a main thread, which goes on with `main`. The result is the code that halts the VM. */
  async run(main: (thread: Thread) => Steps<number>): Promise<number> {
    const { scheduler, options, counts } = this.runtime;
    scheduler.spawn(options.threadStackSize || MAIN_STACK_SIZE, function* (thread) {
      yield* scheduler.halt(thread, (yield* boot(thread)) ? yield* main(thread) : 1);
    });
    try {
      return await scheduler.run(runThread);
    } finally {
      if (counts !== undefined) this.runtime.log(`${counts}`);
      this.runtime.close();
    }
  }
}

function findNative(method: Method): NativeFunction | undefined {
  if (!isLibraryClass(method.owner)) return undefined;
  const native = findLibraryNative(method);
  if (native === undefined && method.owner.module.name === "java.desktop")
    throw exception("UnsatisfiedLinkError", `Cortado does not support AWT: '${method.sourceName}'`);
  return native;
}

/** The application loader also defines some of the library's modules, its tools. */
const isLibraryClass = ({ loader, module }: Klass): boolean =>
  loader.isTrusted || (loader.role === "application" && module.location?.startsWith("jrt:/") === true);
