// How HotSpot's messages name loaders, modules and the classes in them.
import { sourceMethodName } from "../../classfile/descriptor.ts";
import { NULL } from "../../heap/layout.ts";
import { LoaderField } from "../library/fields.ts";
import type { Runtime } from "../runtime.ts";
import type { Klass } from "./klass.ts";
import type { Loader, Module } from "./loader.ts";

export function describeLoader(vm: Runtime, loader: Loader): string {
  if (loader.isBoot) return "'bootstrap'";
  const object = vm.root(loader.object);
  const nameAndId = vm.objects.getRef(object, LoaderField.nameAndId);
  return nameAndId === NULL ? vm.klassOf(object).binaryName : vm.strings.text(nameAndId);
}

/** "module java.base", or "unnamed module @0x1b6d3586". */
export function describeModule(vm: Runtime, module: Module): string {
  if (module.name !== undefined) return `module ${module.name}`;
  const object = vm.root(module.object);
  return `unnamed module @0x${object === NULL ? 0 : vm.heap.identityHash(object).toString(16)}`;
}

function describeHome(vm: Runtime, klass: Klass): string {
  const { name, version } = klass.module;
  const isLibrary = name?.startsWith("java.") || name?.startsWith("jdk.");
  const module =
    name === undefined ? "unnamed module" : `module ${name}${version === undefined || isLibrary ? "" : `@${version}`}`;
  return `${module} of loader ${describeLoader(vm, klass.loader)}`;
}

export const describePlace = (vm: Runtime, klass: Klass): string =>
  `${klass.binaryName} is in ${describeHome(vm, klass)}`;

/** As `describePlace`, with the parent of a loader that the program made. */
export function describeAncestry(vm: Runtime, klass: Klass): string {
  if (klass.loader.role !== "user") return describePlace(vm, klass);
  const parent = vm.loaderOf(vm.objects.getRef(vm.root(klass.loader.object), LoaderField.parent));
  return `${describePlace(vm, klass)}, parent loader ${describeLoader(vm, parent)}`;
}

/** "A and B are in module java.base of loader 'bootstrap'". */
export function describePlaces(vm: Runtime, a: Klass, b: Klass): string {
  if (a.module === b.module) return `${a.binaryName} and ${b.binaryName} are in ${describeHome(vm, a)}`;
  return `${describePlace(vm, a)}; ${describePlace(vm, b)}`;
}

export function describeKind(klass: Klass): string {
  return klass.isInterface ? "interface" : klass.isAbstract ? "abstract class" : "class";
}

/** "'int java.util.List.size()'", for a method that `klass` may only inherit, or lack. */
export const quoteMethod = (klass: Klass, name: string, descriptor: string): string =>
  `'${sourceMethodName(`${klass.binaryName}.${name}`, descriptor)}'`;
