// Facts about loaded classes.
import { Acc } from "../access.ts";
import type { ClassFile } from "../class-file.ts";
import type { ClassView } from "./environment.ts";
import { declaredMember } from "./method.ts";

export function isSubclass(subclass: ClassView, of: ClassView): boolean {
  for (let view: ClassView | undefined = subclass; view !== undefined; view = view.superclass)
    if (view.name === of.name && view.isSamePackage(of)) return true;
  return false;
}

/** The proper superclass of `view` that has this name. */
export function superclassNamed(view: ClassView, name: string): ClassView | undefined {
  let superclass = view.superclass;
  while (superclass !== undefined && superclass.name !== name) superclass = superclass.superclass;
  return superclass;
}

/**
 * Whether the member reference `index` of `self`, looked up from its superclass `owner`, finds a protected member of
 * another package. Such a member may be used only on instances of `self` (JVMS 4.10.1.8).
 */
export function isProtectedElsewhere(self: ClassView, file: ClassFile, index: number, owner: ClassView): boolean {
  for (let view: ClassView | undefined = owner; view !== undefined; view = view.superclass) {
    const member = view.file && declaredMember(view.file, file, index);
    if (member !== undefined) return (member.flags & Acc.PROTECTED) !== 0 && !self.isSamePackage(view);
  }
  return false;
}
