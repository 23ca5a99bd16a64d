// Checks that a class which is being defined may extend its supertypes (JVMS 5.3.5), and words the errors as HotSpot
// does.
import { Acc } from "../../classfile/access.ts";
import type { ClassFile } from "../../classfile/class-file.ts";
import { binaryName } from "../../classfile/descriptor.ts";
import type { SealRule } from "../library/profile.ts";
import { canAccessClass, describeModuleBarrier } from "../linking/access.ts";
import { overrides } from "../linking/selection.ts";
import { exception, type JavaException } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import { describeLoader, describePlace, describePlaces } from "./descriptions.ts";
import type { Klass } from "./klass.ts";
import type { Loader } from "./loader.ts";

export function checkSupertypeKind(vm: Runtime, file: ClassFile, parent: Klass, isSuperclass: boolean): void {
  const refuse = (message: string): JavaException =>
    exception("IncompatibleClassChangeError", `class ${binaryName(file.name)} ${message}`);
  if (isSuperclass && parent.isInterface) throw refuse(`has interface ${parent.binaryName} as super class`);
  if (isSuperclass && parent.flags & Acc.FINAL) throw refuse(`cannot inherit from final class ${parent.binaryName}`);
  if (!isSuperclass && !parent.isInterface)
    throw refuse(
      `can not implement ${parent.binaryName}, because it is not an interface (${describePlace(vm, parent)})`,
    );
}

export function checkInheritance(vm: Runtime, klass: Klass, supertypes: Klass[]): void {
  const name = klass.binaryName;
  for (const parent of supertypes) {
    const broken = brokenSealRule(parent, klass);
    if (broken !== undefined)
      throw exception(
        "IncompatibleClassChangeError",
        vm.library.release.errors.notPermitted(vm, klass, parent, broken),
      );
    // Only reflection's own loader may extend the classes that switch access checks off.
    if (parent.isMagic && !klass.loader.isBoot && !isReflectionLoader(vm, klass.loader)) {
      throw exception(
        "IllegalAccessError",
        `class ${name} loaded by ${describeLoader(vm, klass.loader)} cannot access jdk/internal/reflect superclass ${parent.binaryName}`,
      );
    }
    if (parent.isMagic || canAccessClass(klass, parent)) continue;
    const role = parent.isInterface ? "superinterface" : "superclass";
    if (parent.flags & Acc.PUBLIC) {
      const check = parent.isInterface ? "superinterface check" : "superclass access check";
      throw exception("IllegalAccessError", `${check} failed: ${describeModuleBarrier(vm, klass, parent)}`);
    }
    const abstract = parent.isAbstract && !parent.isInterface ? "abstract " : "";
    throw exception(
      "IllegalAccessError",
      `class ${name} cannot access its ${abstract}${role} ${parent.binaryName} (${describePlaces(vm, klass, parent)})`,
    );
  }
  for (let parent = klass.superclass; parent !== undefined; parent = parent.superclass) {
    for (const inherited of parent.finalMethods) {
      const method = klass.declaredMethod(inherited.name, inherited.descriptor);
      if (method === undefined || !overrides(method, inherited)) continue;
      throw exception(
        "IncompatibleClassChangeError",
        `class ${name} overrides final method ${parent.binaryName}.${method.name}${method.descriptor}`,
      );
    }
  }
}

const isReflectionLoader = (vm: Runtime, loader: Loader): boolean =>
  vm.klassOf(vm.root(loader.object)).name === "jdk/internal/reflect/DelegatingClassLoader";

function brokenSealRule(parent: Klass, klass: Klass): SealRule | undefined {
  const file = parent.file as ClassFile;
  const permitted = file.majorVersion >= 61 ? file.indexListAttribute("PermittedSubclasses") : undefined;
  if (permitted === undefined) return undefined;
  if (klass.module !== parent.module) return "module";
  if ((klass.flags & Acc.PUBLIC) === 0 && !klass.isSamePackage(parent)) return "package";
  return permitted.some((index) => file.pool.text(index) === klass.name) ? undefined : "list";
}
