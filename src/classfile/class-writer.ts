// Writes classes whose methods only build a value and return it. Such code has no branches, so it needs no stack maps.
import { Acc } from "./access.ts";
import { returnOpcode } from "./bytecode.ts";
import { ReferenceKind, Tag } from "./constant-pool.ts";
import { Kind, kindOf, Signature } from "./descriptor.ts";
import { Op } from "./opcodes.ts";

const MAJOR_VERSION = 52;
const OBJECT = "java/lang/Object";
const ZEROS: Readonly<Record<Kind, Op>> = {
  [Kind.int]: Op.iconst_0,
  [Kind.long]: Op.lconst_0,
  [Kind.float]: Op.fconst_0,
  [Kind.double]: Op.dconst_0,
  [Kind.reference]: Op.aconst_null,
  [Kind.none]: Op.nop,
};

/** Code that leaves one value of one slot on the stack, and the most slots that it uses on the way. */
export interface Expression {
  readonly code: readonly number[];
  readonly depth: number;
}

const u2 = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];
const u4 = (value: number): number[] => [...u2(value >> 16), ...u2(value)];
const op = (...code: number[]): Expression => ({ code, depth: 1 });

export const NULL_VALUE: Expression = { code: [Op.aconst_null], depth: 1 };

/** The zero or null of a kind, as a method's body. */
export const zeroOf = (kind: Kind): Expression => ({ code: [ZEROS[kind]], depth: 2 });

/** Evaluates each expression for its effects. The result leaves nothing on the stack. */
export const discard = (expressions: readonly Expression[]): Expression => ({
  code: expressions.flatMap(({ code }) => [...code, Op.pop]),
  depth: Math.max(0, ...expressions.map(({ depth }) => depth)),
});

/** The two bytes of an index in the constant pool. */
export type Constant = number[];

/** Evaluates `operands` on top of `below` slots, and ends with `code`. */
function apply(operands: readonly Expression[], code: number[], below = 0): Expression {
  return {
    code: operands.flatMap((operand) => operand.code).concat(code),
    depth: below + Math.max(1, ...operands.map((operand, i) => i + operand.depth)),
  };
}

export class ClassWriter {
  private readonly pool: number[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly fields: number[][] = [];
  private readonly methods: number[][] = [];
  private readonly bootstraps: number[][] = [];

  /** The class is final, and has a constructor without parameters. */
  constructor(
    readonly name: string,
    private readonly interfaces: readonly string[] = [],
  ) {
    this.addConstructor("()V");
  }

  addConstructor(descriptor: string): void {
    const body = apply([op(Op.aload_0)], [Op.invokespecial, ...this.member(Tag.Methodref, OBJECT, "<init>()V")]);
    this.method(Acc.PUBLIC, `<init>${descriptor}`, body);
  }

  /** Adds a field. `key` is its name and descriptor, as `size:I`. */
  field(flags: number, key: string): void {
    this.fields.push([u2(flags), ...splitKey(key).map((part) => this.utf8(part)), u2(0)].flat());
  }

  /** Adds a method, which ignores its parameters. `key` is its name and descriptor, as `size()I`. */
  method(flags: number, key: string, { code, depth }: Expression): void {
    const [name, descriptor] = splitKey(key);
    const { parameterSlots, returnType } = new Signature(descriptor);
    const exit = returnOpcode(kindOf(returnType));
    const body = [u2(depth), u2(parameterSlots + 1), u4(code.length + 1), code, [exit], u2(0), u2(0)].flat();
    const head = [u2(flags), this.utf8(name), this.utf8(descriptor), u2(1), this.utf8("Code"), u4(body.length)];
    this.methods.push([...head, body].flat());
  }

  int(value: number): Expression {
    if (value >= 0 && value <= 5) return op(Op.iconst_0 + value);
    if (value === (value << 16) >> 16) return op(Op.sipush, ...u2(value));
    return op(Op.ldc_w, ...this.constant([Tag.Integer, ...u4(value)]));
  }

  string(text: string): Expression {
    return op(Op.ldc_w, ...this.stringConstant(text));
  }

  enumConstant(type: string, name: string): Expression {
    return this.getStatic(type, `${name}:L${type};`);
  }

  getStatic(owner: string, key: string): Expression {
    return op(Op.getstatic, ...this.member(Tag.Fieldref, owner, key));
  }

  array(component: string, elements: readonly Expression[]): Expression {
    const array = apply([this.int(elements.length)], [Op.anewarray, ...this.klass(component)]);
    const stores = elements.map((element, i) => apply([op(Op.dup), this.int(i), element], [Op.aastore], 1));
    const steps = [array, ...stores];
    return { code: steps.flatMap((step) => step.code), depth: Math.max(...steps.map((step) => step.depth)) };
  }

  construct(type: string, descriptor: string, ...args: Expression[]): Expression {
    const call = [Op.invokespecial, ...this.member(Tag.Methodref, type, `<init>${descriptor}`)];
    return apply([op(Op.new, ...this.klass(type)), op(Op.dup), ...args], call);
  }

  callVirtual(owner: string, key: string, ...operands: Expression[]): Expression {
    return apply(operands, [Op.invokevirtual, ...this.member(Tag.Methodref, owner, key)]);
  }

  callStatic(owner: string, key: string, ...args: Expression[]): Expression {
    return apply(args, [Op.invokestatic, ...this.member(Tag.Methodref, owner, key)]);
  }

  callInterfaceStatic(owner: string, key: string, ...args: Expression[]): Expression {
    return apply(args, [Op.invokestatic, ...this.member(Tag.InterfaceMethodref, owner, key)]);
  }

  callInterface(owner: string, key: string, ...operands: Expression[]): Expression {
    const member = this.member(Tag.InterfaceMethodref, owner, key);
    return apply(operands, [Op.invokeinterface, ...member, operands.length, 0]);
  }

  /** An `invokedynamic`, with a zero or null for each parameter. */
  callDynamic(key: string, bootstrap: Constant, ...staticArguments: Constant[]): Expression {
    return this.callDynamicOn([], key, bootstrap, ...staticArguments);
  }

  /** An `invokedynamic`, with a zero or null for each parameter after `operands`. */
  callDynamicOn(operands: Expression[], key: string, bootstrap: Constant, ...staticArguments: Constant[]): Expression {
    const { parameterTypes, parameterSlots } = new Signature(splitKey(key)[1]);
    const index = this.bootstraps.push([bootstrap, u2(staticArguments.length), ...staticArguments].flat()) - 1;
    const site = this.constant([Tag.InvokeDynamic, ...u2(index), ...this.nameAndType(key)]);
    const zeros = parameterTypes.slice(operands.length).map((type) => ZEROS[kindOf(type)]);
    const { code, depth } = apply(operands, [...zeros, Op.invokedynamic, ...site, 0, 0]);
    return { code, depth: Math.max(depth, parameterSlots) };
  }

  stringConstant(text: string): Constant {
    return this.constant([Tag.String, ...this.utf8(text)]);
  }

  methodType(descriptor: string): Constant {
    return this.constant([Tag.MethodType, ...this.utf8(descriptor)]);
  }

  methodHandle(kind: ReferenceKind, owner: string, key: string): Constant {
    const methodTag = kind === ReferenceKind.invokeInterface ? Tag.InterfaceMethodref : Tag.Methodref;
    const tag = kind <= ReferenceKind.putStatic ? Tag.Fieldref : methodTag;
    return this.constant([Tag.MethodHandle, kind, ...this.member(tag, owner, key)]);
  }

  classLiteral(name: string): Expression {
    return op(Op.ldc_w, ...this.klass(name));
  }

  bytes(): Uint8Array {
    const table = [u2(this.bootstraps.length), ...this.bootstraps].flat();
    const attributes =
      this.bootstraps.length === 0 ? [u2(0)] : [u2(1), this.utf8("BootstrapMethods"), u4(table.length), table];
    const declaration = [u2(Acc.FINAL | Acc.SUPER), this.klass(this.name), this.klass(OBJECT)];
    const interfaces = [u2(this.interfaces.length), ...this.interfaces.map((name) => this.klass(name))];
    const head = [u4(0xcafebabe), u2(0), u2(MAJOR_VERSION), u2(this.indexes.size + 1), this.pool];
    const members = [u2(this.fields.length), ...this.fields, u2(this.methods.length), ...this.methods, ...attributes];
    return Uint8Array.from([...head, ...declaration, ...interfaces, ...members].flat());
  }

  private constant(entry: number[]): number[] {
    const key = entry.join();
    if (!this.indexes.has(key)) {
      this.indexes.set(key, this.indexes.size + 1);
      this.pool.push(...entry);
    }
    return u2(this.indexes.get(key) as number);
  }

  private utf8(text: string): number[] {
    const bytes = encodeModifiedUtf8(text);
    return this.constant([Tag.Utf8, ...u2(bytes.length), ...bytes]);
  }

  klass(name: string): Constant {
    return this.constant([Tag.Class, ...this.utf8(name)]);
  }

  private member(tag: Tag, owner: string, key: string): number[] {
    const nameAndType = this.nameAndType(key);
    return this.constant([tag, ...this.klass(owner), ...nameAndType]);
  }

  private nameAndType(key: string): number[] {
    return this.constant([Tag.NameAndType, ...splitKey(key).flatMap((part) => this.utf8(part))]);
  }
}

/** A field is `name:descriptor`, and a method's descriptor follows its name directly. */
const splitKey = (key: string): string[] => key.split(/:|(?=\()/);

export function encodeModifiedUtf8(text: string): number[] {
  const bytes: number[] = [];
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0 && unit < 0x80) bytes.push(unit);
    else if (unit < 0x800) bytes.push(0xc0 | (unit >> 6), 0x80 | (unit & 0x3f));
    else bytes.push(0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f));
  }
  return bytes;
}
