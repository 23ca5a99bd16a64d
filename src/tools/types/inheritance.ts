// The members that a class has, its inherited ones included, in terms of its own type variables.
import { Acc } from "../../classfile/access.ts";
import type { Catalog } from "./catalog.ts";
import { bind, type ClassType, classType, erasure, OBJECT, substitute, variable } from "./generics.ts";
import type { Member, Outline } from "./outline.ts";

export const CONSTRUCTOR = "<init>";

export const isStatic = ({ flags }: Member): boolean => (flags & Acc.STATIC) !== 0;

/** The class as its own members see it, such as `List<E>`. */
export const selfOf = ({ name, variables }: Outline): ClassType => classType(name, variables.map(variable));

const keyOf = ({ name, parameters }: Member): string => `${name} ${parameters?.map(erasure) ?? "field"}`;

export class Inheritance {
  private readonly known = new Map<Outline, Member[]>();

  constructor(private readonly catalog: Catalog) {}

  membersOf(outline: Outline): Member[] {
    let members = this.known.get(outline);
    if (members === undefined) {
      const byKey = new Map<string, Member>();
      const own = outline.members.map((member) => specialize(member, outline, selfOf(outline), outline));
      for (const member of [...own, ...outline.supertypes.flatMap((type) => this.inherited(outline, type))]) {
        const rival = byKey.get(keyOf(member));
        if (!rival || this.overrides(member, rival)) byKey.set(keyOf(member), member);
      }
      members = [...byKey.values()];
      this.known.set(outline, members);
    }
    return members;
  }

  /** What `heir` gets from one of its direct supertypes. */
  inherited(heir: Outline, supertype: ClassType): Member[] {
    const parent = this.catalog.get(supertype.name) as Outline;
    const staysBehind = (member: Member): boolean =>
      member.name === CONSTRUCTOR ||
      (isStatic(member) && member.parameters !== undefined && (parent.flags & Acc.INTERFACE) !== 0);
    return this.membersOf(parent)
      .filter((member) => !staysBehind(member))
      .map((member) => specialize(member, parent, supertype, heir));
  }

  /** The methods that JavaScript may supply for an interface, but for those of `Object`. */
  implementableOf(outline: Outline): Member[] {
    const ofObject = this.catalog.get(OBJECT.name)?.members.map(keyOf) ?? [];
    return this.membersOf(outline).filter((member) => !isStatic(member) && !ofObject.includes(keyOf(member)));
  }

  /** The one method that a function has to supply, if the class is a functional interface. */
  functionOf(outline: Outline): Member | undefined {
    if ((outline.flags & (Acc.INTERFACE | Acc.ANNOTATION)) !== Acc.INTERFACE) return undefined;
    const open = this.implementableOf(outline).filter(({ flags }) => flags & Acc.ABSTRACT);
    return open.length === 1 ? open[0] : undefined;
  }

  private overrides(member: Member, rival: Member): boolean {
    if (member.owner !== rival.owner) {
      if (this.catalog.isSubtype(member.owner, rival.owner)) return true;
      if (this.catalog.isSubtype(rival.owner, member.owner)) return false;
    }
    // Of two methods from unrelated interfaces, the narrower result holds.
    const [narrow, wide] = [erasure(member.type), erasure(rival.type)];
    return narrow !== wide && this.catalog.isSubtype(narrow, wide);
  }
}

/** A member of `owner`, as `heir` has it through `seen`. The member's own variables give way to the heir's. */
function specialize(member: Member, owner: Outline, seen: ClassType, heir: Outline): Member {
  const bindings = bind(isStatic(member) ? [] : owner.variables, seen.args);
  const taken = new Set(isStatic(member) ? [] : heir.variables);
  const variables = member.variables.map((name) => {
    let fresh = name;
    while (taken.has(fresh)) fresh += "_";
    taken.add(fresh);
    bindings.set(name, variable(fresh));
    return fresh;
  });
  const parameters = member.parameters?.map((type) => substitute(type, bindings));
  return { ...member, variables, parameters, type: substitute(member.type, bindings) };
}
