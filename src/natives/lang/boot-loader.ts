import { NULL, type Ref } from "../../heap/layout.ts";
import { SearchPath } from "../../host/search-path.ts";
import { staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Thread } from "../../runtime/thread.ts";
import { bindModule } from "./module.ts";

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
  for (const klass of vm.bootLoader.classes.values()) {
    if (klass.packageName !== packageName) continue;
    const location = klass.module.location ?? vm.service(BootSearch).find(undefined, `${klass.name}.class`)?.location;
    return vm.strings.create(location);
  }
  return NULL;
}

export const bootLoaderNatives = [
  staticNatives("jdk/internal/loader/BootLoader", {
    "getSystemPackageNames()[Ljava/lang/String;": ({ vm }) => {
      const names = new Set(Array.from(vm.bootLoader.classes.values(), (klass) => klass.packageName));
      return vm.objects.stringArrayOf([...names]);
    },
    "getSystemPackageLocation(Ljava/lang/String;)Ljava/lang/String;": packageLocation,
    "setBootLoaderUnnamedModule0(Ljava/lang/Module;)V": ({ vm }, object) =>
      bindModule(vm, vm.bootLoader.unnamedModule, object),
  }),
];
