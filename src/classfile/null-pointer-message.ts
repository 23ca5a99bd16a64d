// JEP 358: a NullPointerException's message says what failed, and rebuilds from the bytecode the expression that was null.
import { Acc } from "./access.ts";
import {
  argumentSlots,
  branchTarget,
  constantIndex,
  constantKind,
  decodeSwitch,
  generalOpcode,
  instructionLength,
  isConditionalBranch,
  isInvoke,
  localIndex,
} from "./bytecode.ts";
import { s1, s2 } from "./bytes.ts";
import type { ClassFile, Code, MemberInfo } from "./class-file.ts";
import type { ConstantPool } from "./constant-pool.ts";
import { basicTypeOf, binaryName, kindOf, Signature, slotsOf, sourceName } from "./descriptor.ts";
import { OPCODES, Op, SHUFFLES } from "./opcodes.ts";

/** How many steps of a chain such as `a.b.c` are spelt out. */
const MAX_DETAIL = 5;
/** Locals from here on are never taken for parameters. */
const TRACKED_LOCALS = 64;
/** The analysis gives up after recording this many stack slots. */
const MAX_SLOTS = 1_000_000;
/** Bounds the recursion through nested array indexes, which `MAX_DETAIL` does not count. */
const MAX_TERMS = 1000;
const UNKNOWN = -1;
const ELEMENT_NAMES = ["int", "long", "float", "double", "object", "byte/boolean", "char", "short"];

/** The message for a NullPointerException thrown at `bci` of a verified method, or undefined where there is none. */
export function helpfulNullPointerMessage(file: ClassFile, method: MemberInfo, bci: number): string | undefined {
  const code = file.code(method);
  if (code === undefined) return undefined;
  const action = failedAction(file.pool, code.bytecode, bci);
  if (action === undefined) return undefined;
  const { popped } = stackEffect(file.pool, code.bytecode, bci);
  return `Cannot ${action}${new Expressions(file, method, code, bci).cause(bci, popped - 1)}`;
}

function failedAction(pool: ConstantPool, bytecode: Uint8Array, bci: number): string | undefined {
  const op = bytecode[bci];
  if (op >= Op.iaload && op <= Op.saload) return `load from ${ELEMENT_NAMES[op - Op.iaload]} array`;
  if (op >= Op.iastore && op <= Op.sastore) return `store to ${ELEMENT_NAMES[op - Op.iastore]} array`;
  switch (op) {
    case Op.arraylength:
      return "read the array length";
    case Op.athrow:
      return "throw exception";
    case Op.monitorenter:
      return "enter synchronized block";
    case Op.monitorexit:
      return "exit synchronized block";
    case Op.getfield:
    case Op.putfield:
      return `${op === Op.getfield ? "read" : "assign"} field "${pool.memberName(constantIndex(bytecode, bci))}"`;
    case Op.invokevirtual:
    case Op.invokespecial:
    case Op.invokeinterface: {
      // A constructor's receiver is never null: the program made this exception itself.
      const index = constantIndex(bytecode, bci);
      return pool.memberName(index) === "<init>" ? undefined : `invoke "${methodName(pool, index)}"`;
    }
    default:
      return undefined;
  }
}

function memberName(pool: ConstantPool, index: number): string {
  const owner = binaryName(pool.text(pool.first(index))).replace(/^java\.lang\.(?=(Object|String)$)/, "");
  return `${owner}.${pool.memberName(index)}`;
}

function methodName(pool: ConstantPool, index: number): string {
  // Among parameters HotSpot shortens by prefix, so StringBuilder loses its package too.
  const shorten = (type: string): string => sourceName(type).replace(/^java\.lang\.(?=Object|String)/, "");
  return `${memberName(pool, index)}(${pool.signature(index).parameters.map(shorten).join(", ")})`;
}

/** The slots that an instruction pops and pushes, for any but `pop` to `swap`. */
function stackEffect(pool: ConstantPool, bytecode: Uint8Array, bci: number): { popped: number; pushed: number } {
  const op = generalOpcode(bytecode, bci);
  const effect = OPCODES[op][1];
  if (effect !== undefined) {
    const [popped, pushed] = effect
      .split(">")
      .map((letters) => [...letters].reduce((slots, letter) => slots + slotsOf(kindOf(basicTypeOf(letter))), 0));
    return { popped, pushed };
  }
  if (op === Op.jsr || op === Op.jsr_w) return { popped: 0, pushed: 1 };
  if (op === Op.multianewarray) return { popped: bytecode[bci + 3], pushed: 1 };
  const index = constantIndex(bytecode, bci);
  if (isInvoke(op))
    return { popped: argumentSlots(pool, bytecode, bci), pushed: slotsOf(kindOf(pool.signature(index).returnType)) };
  const size = slotsOf(constantKind(pool, index));
  const receiver = op === Op.getfield || op === Op.putfield ? 1 : 0;
  const isPut = op === Op.putfield || op === Op.putstatic;
  return isPut ? { popped: receiver + size, pushed: 0 } : { popped: receiver, pushed: size };
}

/** What is known before an instruction. */
interface Origins {
  /** The bci of the instruction that pushed each slot of the operand stack, or `UNKNOWN` where paths disagree. */
  readonly sources: number[];
  /** The locals that have been stored to, as bits. */
  readonly written: bigint;
}

/** Traces the values on the operand stack back to the instructions that pushed them. */
class Expressions {
  private readonly origins = new Map<number, Origins>();
  private recordedSlots = 0;
  private terms = 0;

  constructor(
    private readonly file: ClassFile,
    private readonly method: MemberInfo,
    private readonly code: Code,
    goal: number,
  ) {
    const { origins } = this;
    const { bytecode, handlers } = code;
    origins.set(0, { sources: [], written: 0n });
    for (const { handler } of handlers)
      if (!origins.has(handler)) origins.set(handler, { sources: [handler], written: 0n });
    // Like HotSpot, the analysis stops when it first reaches the failed instruction, and so does not see a loop's later turns.
    for (let known = 0; known < origins.size; ) {
      known = origins.size;
      for (let bci = 0; bci < bytecode.length; bci += instructionLength(bytecode, bci)) {
        const before = origins.get(bci);
        if (before === undefined) continue;
        if (bci === goal || this.recordedSlots > MAX_SLOTS) return;
        const after = this.step(before, bci);
        for (const successor of successorsOf(bytecode, bci)) this.flowTo(successor, after);
      }
    }
  }

  private step(before: Origins, bci: number): Origins {
    const { bytecode } = this.code;
    const op = generalOpcode(bytecode, bci);
    if (op === Op.checkcast) return before;
    const sources = before.sources.slice();
    const shuffle = SHUFFLES[op];
    if (shuffle !== undefined) {
      const moved = sources.splice(-shuffle[0]);
      for (const slot of shuffle[1]) sources.push(moved[slot]);
      return { sources, written: before.written };
    }
    const { popped, pushed } = stackEffect(this.file.pool, bytecode, bci);
    sources.splice(sources.length - popped, popped, ...new Array<number>(pushed).fill(bci));
    const local = op >= Op.istore && op <= Op.astore ? localIndex(bytecode, bci) : TRACKED_LOCALS;
    const stored = local < TRACKED_LOCALS ? (popped === 2 ? 3n : 1n) << BigInt(local) : 0n;
    return { sources, written: before.written | stored };
  }

  private flowTo(bci: number, { sources, written }: Origins): void {
    const present = this.origins.get(bci);
    if (present === undefined) this.recordedSlots += sources.length;
    this.origins.set(bci, {
      sources: present?.sources.map((source, slot) => (source === sources[slot] ? source : UNKNOWN)) ?? sources,
      written: written | (present?.written ?? 0n),
    });
  }

  /** The instruction that pushed the slot `depth` below the top of the stack at `bci`. */
  private sourceOf(bci: number, depth: number): number {
    return this.origins.get(bci)?.sources.at(-1 - depth) ?? UNKNOWN;
  }

  /** The part of the message from " because" on, or "". */
  cause(bci: number, depth: number): string {
    const source = this.sourceOf(bci, depth);
    if (source === UNKNOWN) return "";
    const expression = this.describe(bci, depth, MAX_DETAIL);
    // HotSpot has begun the clause by the time it finds that it has no words for the source.
    if (expression === undefined) return ' because "';
    return ` because ${isInvoke(this.code.bytecode[source]) ? "the return value of " : ""}"${expression}" is null`;
  }

  private describe(bci: number, depth: number, detail: number): string | undefined {
    const source = this.sourceOf(bci, depth);
    if (detail === 0 || source === UNKNOWN || ++this.terms > MAX_TERMS) return undefined;
    const { bytecode } = this.code;
    const { pool } = this.file;
    const op = generalOpcode(bytecode, source);
    if (op >= Op.iconst_m1 && op <= Op.iconst_5) return String(op - Op.iconst_0);
    switch (op) {
      case Op.aconst_null:
        return "null";
      case Op.bipush:
        return String(s1(bytecode, source + 1));
      case Op.sipush:
        return String(s2(bytecode, source + 1));
      case Op.iload:
      case Op.aload:
        return this.localName(localIndex(bytecode, source), source, bci);
      case Op.iaload:
      case Op.aaload:
        return `${this.describe(source, 1, detail - 1) ?? "<array>"}[${this.describe(source, 0, detail) ?? "..."}]`;
      case Op.getstatic:
        return memberName(pool, constantIndex(bytecode, source));
      case Op.getfield: {
        const object = this.describe(source, 0, detail - 1);
        return (object === undefined ? "" : `${object}.`) + pool.memberName(constantIndex(bytecode, source));
      }
      case Op.invokevirtual:
      case Op.invokespecial:
      case Op.invokestatic:
      case Op.invokeinterface:
        return methodName(pool, constantIndex(bytecode, source));
      default:
        return undefined;
    }
  }

  private localName(local: number, loadedAt: number, usedAt: number): string {
    const declared = this.file.localName(this.code, local, loadedAt);
    if (declared !== undefined) return declared;
    const { written } = this.origins.get(usedAt) as Origins;
    if (local < TRACKED_LOCALS && !((written >> BigInt(local)) & 1n)) {
      let end = this.method.flags & Acc.STATIC ? 0 : 1;
      if (local < end) return "this";
      const { parameterTypes } = new Signature(this.file.pool.utf8(this.method.descriptorIndex));
      for (let i = 0; i < parameterTypes.length; i++) {
        end += slotsOf(kindOf(parameterTypes[i]));
        if (local < end) return `<parameter${i + 1}>`;
      }
    }
    return `<local${local}>`;
  }
}

/** Subroutines are entered but never left, so nothing is known of the code after a `jsr`. */
function successorsOf(bytecode: Uint8Array, bci: number): number[] {
  const op = generalOpcode(bytecode, bci);
  const next = bci + instructionLength(bytecode, bci);
  if (isConditionalBranch(op)) return [next, branchTarget(bytecode, bci)];
  if (op === Op.goto || op === Op.jsr || op >= Op.goto_w) return [branchTarget(bytecode, bci)];
  if (op === Op.tableswitch || op === Op.lookupswitch) {
    const { targets, defaultTarget } = decodeSwitch(bytecode, bci);
    return [defaultTarget, ...targets];
  }
  return (op >= Op.ireturn && op <= Op.return) || op === Op.athrow || op === Op.ret ? [] : [next];
}
