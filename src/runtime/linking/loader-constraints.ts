import type { Klass } from "../classes/klass.ts";
import type { Loader } from "../classes/loader.ts";

/** Only the library can define classes in the packages under `java`, so all loaders agree on those classes. */
const isAgreed = (name: string): boolean => name.startsWith("java/");

/** Whether a descriptor names a class on which two loaders could disagree. */
export const needsConstraints = (descriptor: string): boolean =>
  descriptor.match(/L[^;]+/g)?.some((type) => !isAgreed(type.slice(1))) === true;

/** Loading constraints (JVMS 5.3.4): sets of loaders that must agree on the class that a name denotes. */
export class LoaderConstraints {
  private readonly groups = new Map<string, Set<Loader>[]>();

  /**
   * Constrains every class that a descriptor names. Returns a class or array type on which the loaders already
   * disagree.
   */
  impose(descriptor: string, a: Loader, b: Loader): string | undefined {
    if (a === b) return undefined;
    for (let at = descriptor.indexOf("L"); at >= 0; at = descriptor.indexOf("L", at)) {
      const end = descriptor.indexOf(";", at);
      const name = descriptor.slice(at + 1, end);
      if (!isAgreed(name) && !this.join(name, a, b)) {
        const dimensions = /\[*$/.exec(descriptor.slice(0, at))?.[0];
        return dimensions ? `${dimensions}L${name};` : name;
      }
      at = end;
    }
    return undefined;
  }

  /** The other class that `loader` is bound to, if recording `klass` for it would break a constraint. */
  conflict(loader: Loader, klass: Klass): Klass | undefined {
    const group = this.groups.get(klass.name)?.find((loaders) => loaders.has(loader));
    const bound = group && boundClass(klass.name, group);
    return bound === klass ? undefined : bound;
  }

  forget(unloaded: ReadonlySet<Loader>): void {
    for (const [name, groups] of this.groups) {
      for (const group of groups) for (const loader of group) if (unloaded.has(loader)) group.delete(loader);
      const binding = groups.filter((group) => group.size > 1);
      if (binding.length === 0) this.groups.delete(name);
      else this.groups.set(name, binding);
    }
  }

  private join(name: string, a: Loader, b: Loader): boolean {
    const known = a.classes.get(name);
    if (known !== undefined && known === b.classes.get(name)) return true;
    const groups = this.groups.get(name) ?? [];
    const [first, second] = [a, b].map((loader) => groups.find((group) => group.has(loader)) ?? new Set([loader]));
    if (first === second) return true;
    const [one, other] = [boundClass(name, first), boundClass(name, second)];
    if (one !== undefined && other !== undefined && one !== other) return false;
    const [larger, smaller] = first.size >= second.size ? [first, second] : [second, first];
    for (const loader of smaller) larger.add(loader);
    this.groups.set(name, [larger, ...groups.filter((group) => group !== first && group !== second)]);
    return true;
  }
}

function boundClass(name: string, group: Set<Loader>): Klass | undefined {
  for (const loader of group) {
    const klass = loader.classes.get(name);
    if (klass !== undefined) return klass;
  }
  return undefined;
}
