// Puts a runtime together from the library, the natives and an engine.
import { Image } from "../classfile/image.ts";
import { SpaceExhausted } from "../heap/spaces.ts";
import type { Host } from "../host/host.ts";
import { imagePath, LibraryError, openImageFile } from "../host/node/library.ts";
import { openBootSearch } from "../library/natives/lang/boot-loader.ts";
import type { LibraryProfile } from "../runtime/library/profile.ts";
import { JavaException } from "../runtime/objects/exceptions.ts";
import type { VmOptions } from "../runtime/options.ts";
import { Runtime, type RuntimeParts } from "../runtime/runtime.ts";
import { fitHeap, noMemory, reserveArena } from "./arena-size.ts";
import { createEngine } from "./engines.ts";
import { nameOf } from "./failures.ts";

export const MAIN_STACK_SIZE = 8 * 1024 * 1024;

export function createRuntime(
  options: VmOptions,
  host: Host,
  library: LibraryProfile,
  restore?: RuntimeParts["restore"],
): Runtime {
  try {
    return Runtime.create(partsOf(options, host, library, restore));
  } catch (error) {
    if (error instanceof SpaceExhausted) throw noMemory();
    // No Java code has run yet, so the first classes have failed to load.
    if (!(error instanceof JavaException)) throw error;
    throw new LibraryError(
      `The class library ${imagePath(options.javaHome)} is damaged: ${nameOf(error)}: ${error.message}`,
    );
  }
}

function partsOf(
  options: VmOptions,
  host: Host,
  library: LibraryProfile,
  restore: RuntimeParts["restore"],
): RuntimeParts {
  const arena = reserveArena(host, options.engine === "native" && host.native !== undefined);
  return {
    options: fitHeap(options, arena),
    host,
    arena,
    openImage: () => new Image(openImageFile(options.javaHome)),
    createEngine,
    library,
    log: (line) => host.surroundings.printLine("stdout", line),
    bootSearch: openBootSearch(options, host),
    restore,
  };
}
