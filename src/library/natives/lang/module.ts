// The library tells the VM about each module and each edge between modules, for the access checks of linking.
import { binaryName } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { type Loader, Module, Package } from "../../../runtime/classes/loader.ts";
import { ClassField, ModuleField } from "../../../runtime/library/fields.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";

/** `moduleId` is one more than a named module's id. */
function moduleOf(vm: Runtime, object: Ref): Module {
  const id = vm.objects.getInt(object, ModuleField.moduleId);
  return id === 0 ? vm.loaderOf(vm.objects.getRef(object, ModuleField.loader)).unnamedModule : vm.moduleById(id - 1);
}

const packageName = (vm: Runtime, name: Ref): string => vm.strings.text(name).replaceAll(".", "/");

function defineModule({ vm }: Thread, object: Ref, isOpen: boolean, version: Ref, location: Ref, packages: Ref): void {
  const { objects, strings } = vm;
  const name = strings.text(objects.getRef(object, ModuleField.name));
  const loader = vm.loaderOf(objects.getRef(object, ModuleField.loader));
  const names = packages === NULL ? [] : objects.elements(packages).map((element) => packageName(vm, element));
  for (const each of names) checkNewPackage(vm, loader, name, each);
  const isBase = loader.provisionalModule?.name === name;
  const module = isBase ? (loader.provisionalModule as Module) : new Module(name, loader);
  module.isOpen = isOpen;
  module.version = strings.optionalText(version);
  module.location = strings.optionalText(location);
  module.object = vm.heap.roots.add(object, loader.group?.roots);
  loader.modules.push(module);
  module.id = vm.modules.push(module) - 1;
  objects.setInt(object, ModuleField.moduleId, module.id + 1);
  for (const each of names) loader.packages.set(each, new Package(module));
  if (!isBase) return;
  // Every class so far was loaded before its module existed.
  loader.provisionalModule = undefined;
  for (const klass of vm.classes as Klass[]) objects.setRef(vm.mirrorOf(klass), ClassField.module, object);
}

function checkNewPackage(vm: Runtime, loader: Loader, module: string, name: string): void {
  if (!loader.isTrusted && `${name}/`.startsWith("java/")) {
    const loaderClass = vm.klassOf(vm.root(loader.object)).name;
    throw exception(
      "IllegalArgumentException",
      `Class loader (instance of): ${loaderClass} tried to define prohibited package name: ${binaryName(name)}`,
    );
  }
  const other = loader.packages.get(name)?.module;
  if (other === undefined) return;
  throw exception(
    "IllegalStateException",
    `Package ${name} for module ${module} is already in another module, ${other.name}, defined to the class loader`,
  );
}

/** None for an unnamed or open module, which exports everything already. */
function packageToExport(vm: Runtime, from: Ref, name: Ref): Package | undefined {
  const module = moduleOf(vm, from);
  if (module.isOpen) return undefined;
  const key = packageName(vm, name);
  const entry = module.loader.packages.get(key);
  if (entry?.module !== module)
    throw exception("IllegalArgumentException", `Package ${key} not found in from_module ${module.name}`);
  return entry;
}

export const moduleNatives = [
  staticNatives("java/lang/Module", {
    "defineModule0(Ljava/lang/Module;ZLjava/lang/String;Ljava/lang/String;[Ljava/lang/Object;)V": defineModule,
    "addReads0(Ljava/lang/Module;Ljava/lang/Module;)V": ({ vm }, from, to) => {
      if (to === NULL) moduleOf(vm, from).readsAllUnnamed = true;
      else moduleOf(vm, from).reads.add(moduleOf(vm, to));
    },
    "addExports0(Ljava/lang/Module;Ljava/lang/String;Ljava/lang/Module;)V": ({ vm }, from, name, to) => {
      const entry = packageToExport(vm, from, name);
      if (entry === undefined) return;
      entry.targets ??= new Set();
      entry.targets.add(moduleOf(vm, to));
    },
    "addExportsToAll0(Ljava/lang/Module;Ljava/lang/String;)V": ({ vm }, from, name) => {
      const entry = packageToExport(vm, from, name);
      if (entry !== undefined) entry.toAll = true;
    },
    "addExportsToAllUnnamed0(Ljava/lang/Module;Ljava/lang/String;)V": ({ vm }, from, name) => {
      const entry = packageToExport(vm, from, name);
      if (entry !== undefined) entry.toAllUnnamed = true;
    },
  }),
];
