// The loading constraints that preparing a class imposes (JVMS 5.4.2). HotSpot imposes them as it fills the vtable and
// then the itable, and words a violation accordingly.
import { Acc } from "../../classfile/access.ts";
import { binaryName } from "../../classfile/descriptor.ts";
import { describeAncestry, describeKind, describeLoader } from "../classes/descriptions.ts";
import type { Klass } from "../classes/klass.ts";
import type { Method } from "../classes/method.ts";
import { exception } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import { needsConstraints } from "./loader-constraints.ts";
import { constrainOverride, implementationOf, inheritedInterfaces, lookUpMethod, overrides } from "./selection.ts";

function constrainedMethods(klass: Klass): readonly Method[] {
  const { file } = klass;
  klass.constrainedMethods ??= (file?.methods ?? [])
    .flatMap(({ flags, descriptorIndex }, index) =>
      (flags & (Acc.PRIVATE | Acc.STATIC)) === 0 && needsConstraints(file?.pool.utf8(descriptorIndex) ?? "")
        ? klass.methodAt(index)
        : [],
    )
    .filter(({ name }) => name !== "<init>");
  return klass.constrainedMethods;
}

/**
 * Constrains the loaders of each method that `klass` selects and of the methods that it overrides. The built-in loaders
 * never disagree with each other, so for their classes the constraints wait until a call selects the method.
 */
export function constrainOverrides(vm: Runtime, klass: Klass): void {
  if (klass.loader.role !== "user" || klass.isInterface || klass.isMagic) return;
  const superclasses: Klass[] = [];
  for (let parent = klass.superclass; parent !== undefined; parent = parent.superclass) superclasses.push(parent);
  const isForeign = (parent: Klass): boolean => parent.loader !== klass.loader && constrainedMethods(parent).length > 0;
  if (!superclasses.some(isForeign) && ![...klass.allInterfaces].some(isForeign)) return;

  const [superclass] = superclasses;
  const check = (method: Method | undefined, inherited: Method | undefined): void => {
    const violation =
      method && inherited && overrides(method, inherited) && constrainOverride(vm, klass, method, inherited);
    if (violation) throw exception("LinkageError", violation);
  };
  for (const method of constrainedMethods(klass))
    for (const parent of superclasses) check(method, parent.declaredMethod(method.name, method.descriptor));
  const declarations = inheritedInterfaces(klass).flatMap(constrainedMethods);
  for (const declared of declarations) {
    if (superclass.allInterfaces.has(declared.owner))
      check(implementationOf(klass, declared), lookUpMethod(superclass, declared.name, declared.descriptor));
  }
  for (const declared of declarations) constrainImplementation(vm, klass, declared);
}

function constrainImplementation(vm: Runtime, klass: Klass, declared: Method): void {
  const method = implementationOf(klass, declared);
  if (method === undefined || (method.flags & (Acc.PUBLIC | Acc.ABSTRACT)) !== Acc.PUBLIC) return;
  const [face, own] = [declared.owner, method.owner];
  const type = vm.constraints.impose(declared.descriptor, own.loader, face.loader);
  if (type === undefined) return;
  throw exception(
    "LinkageError",
    `loader constraint violation in interface itable initialization for class ${klass.binaryName}: when selecting method ` +
      `'${declared.sourceName}' the class loader ${describeLoader(vm, face.loader)} for super interface ${face.binaryName}, and ` +
      `the class loader ${describeLoader(vm, own.loader)} of the selected method's ${describeKind(own)}, ${own.binaryName} have ` +
      `different Class objects for the type ${binaryName(type)} used in the signature (${describeAncestry(vm, face)}; ${describeAncestry(vm, own)})`,
  );
}
