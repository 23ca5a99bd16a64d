// What an interface asks of the JavaScript that implements it.
import { Acc } from "../../classfile/access.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { lookUpMethod } from "../../runtime/linking/selection.ts";

export class Contract {
  /** All that an implementation may override, `equals`, `hashCode` and `toString` included. */
  readonly methods: Method[] = [];
  readonly abstractMethods: readonly Method[];
  /** The method of a functional interface. */
  readonly functionMethod: Method | undefined;

  constructor(readonly klass: Klass) {
    const object = klass.superclass as Klass;
    const methods = new Set<Method>();
    for (const owner of [object, klass, ...klass.allInterfaces]) {
      for (const { name, descriptor, flags } of owner.methods) {
        if ((flags & (Acc.PUBLIC | Acc.STATIC | Acc.FINAL)) !== Acc.PUBLIC || name[0] === "<") continue;
        // An interface that declares `equals` again still gets `Object`'s.
        const inherited = object.declaredMethod(name, descriptor);
        const isObjects = inherited !== undefined && (inherited.flags & Acc.PUBLIC) !== 0;
        methods.add(isObjects ? inherited : (lookUpMethod(klass, name, descriptor) as Method));
      }
    }
    this.methods = [...methods];
    this.abstractMethods = this.methods.filter((method) => method.isAbstract);
    const [first] = this.abstractMethods;
    const isAlike = (other: Method): boolean =>
      other.name === first.name && other.signature.parameterTypes.length === first.signature.parameterTypes.length;
    this.functionMethod = this.abstractMethods.every(isAlike) ? first : undefined;
  }

  /** The methods that a function or an object implements. */
  providedBy(value: object): readonly Method[] {
    if (typeof value === "function") return this.functionMethod === undefined ? [] : this.abstractMethods;
    return this.methods.filter(({ name }) => {
      const member: unknown = Reflect.get(value, name);
      return typeof member === "function" && !isBuiltIn(value, name);
    });
  }
}

/** Whether the member is only the one that all objects inherit. */
function isBuiltIn(value: object, name: string): boolean {
  if (!(name in Object.prototype)) return false;
  let owner: object | null = value;
  while (owner !== null && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
  return owner !== value && owner !== null && Object.getPrototypeOf(owner) === null;
}

export class Contracts {
  private readonly known = new Map<Klass, Contract>();

  of(klass: Klass): Contract {
    let contract = this.known.get(klass);
    if (contract === undefined) {
      contract = new Contract(klass);
      this.known.set(klass, contract);
    }
    return contract;
  }
}
