// Access control (JVMS 5.4.4).
import { Acc } from "../../classfile/access.ts";
import { binaryName } from "../../classfile/descriptor.ts";
import { describeModule } from "../classes/descriptions.ts";
import type { Field } from "../classes/field.ts";
import type { Klass } from "../classes/klass.ts";
import type { Method } from "../classes/method.ts";
import type { Runtime } from "../runtime.ts";

export function canAccessClass(from: Klass, target: Klass): boolean {
  const { bottom } = target;
  if (from.isMagic || bottom.isPrimitive || from.isSamePackage(bottom)) return true;
  return (
    (bottom.flags & Acc.PUBLIC) !== 0 &&
    from.module.canRead(bottom.module) &&
    bottom.module.isExported(bottom.packageName, from.module)
  );
}

/** Why the module system denies the class `from` access to the public class `target`. */
export function describeModuleBarrier(vm: Runtime, from: Klass, target: Klass): string {
  const source = describeModule(vm, from.module);
  const home = describeModule(vm, target.module);
  const reason = from.module.canRead(target.module)
    ? `${home} does not export ${binaryName(target.packageName)} to ${source}`
    : `${source} does not read ${home}`;
  return `class ${from.binaryName} (in ${source}) cannot access class ${target.binaryName} (in ${home}) because ${reason}`;
}

/** Whether the answer of `canAccessMember` depends on nest hosts, which must then have been determined. */
export const needsNestHosts = (from: Klass, member: Field | Method): boolean =>
  (member.flags & Acc.PRIVATE) !== 0 && from !== member.owner && !from.isMagic;

/** `named` is the class through which the reference names the member. */
export function canAccessMember(from: Klass, named: Klass, member: Field | Method): boolean {
  const { flags, owner } = member;
  if (flags & Acc.PUBLIC || from === owner || from.isMagic) return true;
  if (flags & Acc.PRIVATE) return from.nestHost === owner.nestHost;
  if (named.element !== undefined && member.name === "clone") return true;
  if (flags & Acc.PROTECTED && !from.isInterface && from.isSubclassOf(owner)) {
    if (flags & Acc.STATIC || named.isSubclassOf(from) || from.isSubclassOf(named)) return true;
  }
  return from.isSamePackage(owner);
}
