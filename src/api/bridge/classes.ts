// The classes that JavaScript can name, and the members that it can reach.
import { Acc } from "../../classfile/access.ts";
import { BasicType, PRIMITIVE_TYPES, sourceName } from "../../classfile/descriptor.ts";
import { arrayClassOf } from "../../runtime/classes/class-builder.ts";
import { findClass, findClassNow, loadType, MAX_DIMENSIONS } from "../../runtime/classes/class-loading.ts";
import type { Field } from "../../runtime/classes/field.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Loader } from "../../runtime/classes/loader.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { initialize } from "../../runtime/linking/initialization.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { refusal } from "../stacks.ts";
import type { Synchronous } from "../threads/synchronous.ts";

export interface Members {
  readonly methods: ReadonlyMap<string, readonly Method[]>;
  readonly fields: ReadonlyMap<string, Field>;
}

/** As source code spells it, but with `$` before a nested class. */
export const nameOf = (klass: Klass): string => sourceName(klass.descriptor);

export class Classes {
  readonly object: Klass;
  readonly string: Klass;
  /** By `BasicType`. */
  readonly boxes: Klass[] = [];
  /** Stands for a type that cannot be loaded. Its only value is null. */
  readonly missing: Klass;
  private readonly boxed = new Map<Klass, BasicType>();
  private readonly byName = new Map<string, Klass>();

  constructor(
    private readonly vm: Runtime,
    private readonly sync: Synchronous,
    readonly loader: Loader,
  ) {
    this.object = vm.bootClass("java/lang/Object");
    this.string = vm.bootClass("java/lang/String");
    this.missing = vm.primitiveClasses[BasicType.void];
    for (const type of PRIMITIVE_TYPES) {
      this.boxes[type] = vm.objects.boxClass(type);
      this.boxed.set(this.boxes[type], type);
      this.byName.set(BasicType[type], vm.primitiveClasses[type]);
    }
  }

  /** The primitive type that a class is, or is the box of. */
  primitiveOf(klass: Klass): BasicType | undefined {
    return klass.isPrimitive ? klass.type : this.boxed.get(klass);
  }

  /** Takes "int", "java.lang.String[]", "java.util.Map$Entry" and "java.util.Map.Entry". */
  named(name: string): Klass {
    let klass = this.byName.get(name);
    if (klass === undefined) {
      if (!/^[^./;[\]]+(\.[^./;[\]]+)*(\[\])*$/.test(name) || name.split("[").length > MAX_DIMENSIONS)
        throw refusal(`${JSON.stringify(name)} is not the name of a class, such as "java.util.ArrayList"`);
      klass = name.endsWith("[]")
        ? arrayClassOf(this.vm, this.named(name.slice(0, -2)))
        : this.sync.run(`Loading ${name}`, (thread) => this.find(thread, name.replaceAll(".", "/")));
      this.byName.set(name, klass);
    }
    return klass;
  }

  /** The type that a descriptor names in `owner`. */
  typeIn(owner: Klass, descriptor: string): Klass {
    const { vm, missing } = this;
    const known = descriptor[0] === "L" ? findClassNow(vm, owner.loader, descriptor.slice(1, -1)) : undefined;
    return (
      known ??
      this.sync.run(`Loading ${sourceName(descriptor)}`, function* (thread) {
        try {
          return yield* loadType(thread, owner.loader, descriptor);
        } catch (error) {
          // An overload for an optional library must not spoil the others.
          if (vm.isException(error, "java/lang/LinkageError")) return missing;
          throw error;
        }
      })
    );
  }

  initialize(klass: Klass): void {
    if (!klass.isInitialized) this.sync.run(`Initializing ${nameOf(klass)}`, (thread) => initialize(thread, klass));
  }

  /**
   * A class of a named module is visible only as far as the module allows. On the class path, only members can be
   * hidden.
   */
  isVisible({ bottom }: Klass): boolean {
    const { module } = bottom;
    if (bottom.isPrimitive || module.name === undefined) return true;
    return (bottom.flags & Acc.PUBLIC) !== 0 && module.isExported(bottom.packageName, this.loader.unnamedModule);
  }

  /** The public members that a class has by way of visible classes and interfaces. */
  membersOf(klass: Klass, isStatic: boolean): Members {
    const owners: Klass[] = [];
    for (let owner: Klass | undefined = klass; owner !== undefined; owner = owner.superclass)
      if (owners.length > 0 || this.isVisible(owner)) owners.push(owner);
    for (const owner of klass.allInterfaces) if (this.isVisible(owner)) owners.push(owner);

    const isWanted = ({ flags }: Method | Field): boolean =>
      (flags & (Acc.PUBLIC | Acc.STATIC)) === (isStatic ? Acc.PUBLIC | Acc.STATIC : Acc.PUBLIC);
    const bySignature = new Map<string, Method>();
    const fields = new Map<string, Field>();
    for (const owner of owners) {
      for (const field of owner.fields) if (isWanted(field) && !fields.has(field.name)) fields.set(field.name, field);
      if (isStatic && owner.isInterface && owner !== klass) continue;
      for (const method of owner.methods) {
        if (!isWanted(method) || method.name[0] === "<") continue;
        const key = method.name + method.descriptor.slice(0, method.descriptor.indexOf(")"));
        if ((bySignature.get(key)?.flags ?? Acc.BRIDGE) & Acc.BRIDGE) bySignature.set(key, method);
      }
    }
    const methods = new Map<string, Method[]>();
    for (const method of bySignature.values()) methods.set(method.name, [...(methods.get(method.name) ?? []), method]);
    return { methods, fields };
  }

  constructorsOf(klass: Klass): Method[] {
    return klass.isAbstract ? [] : klass.methods.filter(({ name, flags }) => name === "<init>" && flags & Acc.PUBLIC);
  }

  /** The descriptors of the public classes that a class declares, by simple name. */
  nestedIn({ file }: Klass): Map<string, string> {
    const nested = new Map<string, string>();
    if (file === undefined) return nested;
    const { pool } = file;
    for (const { innerIndex, outerIndex, nameIndex, flags } of file.innerClasses()) {
      if (outerIndex !== 0 && nameIndex !== 0 && flags & Acc.PUBLIC && pool.text(outerIndex) === file.name)
        nested.set(pool.utf8(nameIndex), `L${pool.text(innerIndex)};`);
    }
    return nested;
  }

  /**
   * A part of the name that follows a capitalized part is probably a nested class, so those readings are tried first.
   */
  private *find(thread: Thread, name: string): Steps<Klass> {
    for (let guess = name; /(^|\/)[A-Z][^/]*\//.test(guess); ) {
      guess = guess.replace(/\/(?=[^/]*$)/, "$");
      try {
        return yield* findClass(thread, this.loader, guess);
      } catch (error) {
        if (!this.vm.isException(error, "java/lang/ClassNotFoundException")) throw error;
      }
    }
    return yield* findClass(thread, this.loader, name);
  }
}
