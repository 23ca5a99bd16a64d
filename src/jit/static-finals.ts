import { constantIndex, instructionLength } from "../classfile/bytecode.ts";
import { Op } from "../classfile/opcodes.ts";
import type { Field } from "../runtime/classes/field.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import { guardsFinalFields } from "../runtime/linking/quickening.ts";
import type { Runtime } from "../runtime/runtime.ts";

/** By class, the names of the static fields that it stores to outside its initializer. */
class LateStores {
  readonly names = new WeakMap<Klass, Set<string>>();
}

function findLateStores({ methods }: Klass): Set<string> {
  const names = new Set<string>();
  for (const method of methods) {
    if (!method.hasCode || method.name === "<clinit>") continue;
    const { bytecode } = method.code;
    if (!bytecode.includes(Op.putstatic)) continue;
    for (let bci = 0; bci < bytecode.length; bci += instructionLength(bytecode, bci))
      if (bytecode[bci] === Op.putstatic) names.add(method.file.pool.memberName(constantIndex(bytecode, bci)));
  }
  return names;
}

/** Whether a static field can no longer change. `System.in`, `out` and `err` are final in name only. */
export function isStaticConstant(vm: Runtime, { isFinal, owner, name }: Field): boolean {
  if (!isFinal || !owner.isInitialized || owner.name === "java/lang/System") return false;
  if (owner.loader.isBoot || guardsFinalFields(owner)) return true;
  const { names } = vm.service(LateStores);
  if (!names.has(owner)) names.set(owner, findLateStores(owner));
  return !names.get(owner)?.has(name);
}
