import { packageOf } from "../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { SearchPath } from "../../host/search-path.ts";
import { staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Thread } from "../../runtime/thread.ts";

/** Where the boot loader looks besides the image: `--patch-module` and `-Xbootclasspath/a`. */
export class BootSearch {
  /** By module. The appended path has none. */
  private readonly paths = new Map<string | undefined, SearchPath>();

  constructor({ options, surroundings }: Runtime) {
    for (const [key, value] of options.properties) {
      if (key === "jdk.boot.class.path.append") this.paths.set(undefined, new SearchPath(value, surroundings));
      if (!key.startsWith("jdk.module.patch.")) continue;
      const equals = value.indexOf("=");
      this.paths.set(value.slice(0, equals), new SearchPath(value.slice(equals + 1), surroundings));
    }
  }

  get isEmpty(): boolean {
    return this.paths.size === 0;
  }

  find(module: string | undefined, path: string): { location: string; bytes: Uint8Array } | undefined {
    return this.paths.get(module)?.find(path);
  }
}

/** Where a package came from, if the boot loader has loaded any of it. */
function packageLocation({ vm }: Thread, name: Ref): Ref {
  const packageName = vm.strings.text(name);
  const member = vm.bootLoader.classes.keys().find((className) => packageOf(className) === packageName);
  if (member === undefined) return NULL;
  const { location } = vm.bootLoader.moduleOf(packageName);
  return vm.strings.create(location ?? vm.service(BootSearch).find(undefined, `${member}.class`)?.location);
}

export const bootLoaderNatives = [
  staticNatives("jdk/internal/loader/BootLoader", {
    "getSystemPackageNames()[Ljava/lang/String;": ({ vm }) => {
      const names = new Set(vm.bootLoader.classes.keys().map(packageOf));
      return vm.objects.stringArrayOf([...names]);
    },
    "getSystemPackageLocation(Ljava/lang/String;)Ljava/lang/String;": packageLocation,
    "setBootLoaderUnnamedModule0(Ljava/lang/Module;)V": ({ vm }, object) => {
      vm.bootLoader.unnamedModule.object = vm.heap.roots.add(object);
    },
  }),
];
