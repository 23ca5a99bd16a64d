// The natives of `BootLoader`, and the search for boot classes outside the library's image.
import { packageOf } from "../../../classfile/descriptor.ts";
import type { Host, SearchPath } from "../../../host/host.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { VmOptions } from "../../../runtime/options.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { BootSearch } from "../../../runtime/state.ts";

/** The paths of `--patch-module` and `-Xbootclasspath/a`, if there are any. */
export function openBootSearch(options: VmOptions, host: Host): BootSearch | undefined {
  // By module. The appended path has none.
  const paths = new Map<string | undefined, SearchPath>();
  for (const [key, value] of options.properties) {
    if (key === "jdk.boot.class.path.append") paths.set(undefined, host.openSearchPath(value));
    if (!key.startsWith("jdk.module.patch.")) continue;
    const equals = value.indexOf("=");
    paths.set(value.slice(0, equals), host.openSearchPath(value.slice(equals + 1)));
  }
  return paths.size === 0 ? undefined : { find: (module, path) => paths.get(module)?.find(path) };
}

/** Where a boot class came from. One that the library generated, such as a proxy, came from nowhere. */
const locationOf = (vm: Runtime, className: string): string | undefined =>
  vm.bootLoader.moduleOf(packageOf(className)).location ??
  vm.bootSearch?.find(undefined, `${className}.class`)?.location;

/** The packages of which the boot loader has loaded any class, and where each came from. */
function loadedPackages(vm: Runtime, only?: string): Map<string, string> {
  const packages = new Map<string, string>();
  for (const className of vm.bootLoader.classes.keys()) {
    const name = packageOf(className);
    const location = packages.has(name) || name !== (only ?? name) ? undefined : locationOf(vm, className);
    if (location !== undefined) packages.set(name, location);
  }
  return packages;
}

export const bootLoaderNatives = [
  staticNatives("jdk/internal/loader/BootLoader", {
    "getSystemPackageNames()[Ljava/lang/String;": ({ vm }) => vm.objects.stringArrayOf([...loadedPackages(vm).keys()]),
    "getSystemPackageLocation(Ljava/lang/String;)Ljava/lang/String;": ({ vm }, name) => {
      const text = vm.strings.text(name);
      return vm.strings.create(loadedPackages(vm, text).get(text));
    },
    "setBootLoaderUnnamedModule0(Ljava/lang/Module;)V": ({ vm }, object) => {
      vm.bootLoader.unnamedModule.object = vm.heap.roots.add(object);
    },
  }),
];
