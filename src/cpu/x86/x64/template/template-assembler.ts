// What all templates share: the cached top of the stack, dispatch, and access to locals and the constant-pool cache.
import { isFloating, isWide, KIND_COUNT, Kind } from "../../../../classfile/descriptor.ts";
import { FIXED_LENGTH, OPCODE_COUNT, Op } from "../../../../classfile/opcodes.ts";
import { type Address, Region } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import type { Listing } from "../../../../jit/target.ts";
import { InterpretedFrame } from "../../../../runtime/frames/layout.ts";
import { FastOp } from "../../../../runtime/linking/fast-opcodes.ts";
import type { Message } from "../../../../runtime/messages.ts";
import { Insn, Unary } from "../../instructions.ts";
import { at, D, frame, indexed, type Mem, Q, Reg } from "../../operands.ts";
import { BCP, LOCALS } from "../conventions.ts";
import { MacroAssembler } from "../macros.ts";
import { HEAP, resultRegister } from "../registers.ts";

/** Between templates, the opcode that is being dispatched. */
export const OPCODE = Reg.rbx;
export const TABLE_SHIFT = 11;
export const TABLE_ENTRIES = 256 * KIND_COUNT;

/** The state of the same width in the other register file. */
const OTHER_FILE: Readonly<Partial<Record<Kind, Kind>>> = {
  [Kind.int]: Kind.float,
  [Kind.float]: Kind.int,
  [Kind.long]: Kind.double,
  [Kind.double]: Kind.long,
};

const opcodeName = (op: number): string => (op < OPCODE_COUNT ? Op[op] : `fast_${FastOp[op]}`);

/**
 * Emits templates. Between two of them the top of the expression stack may be cached in RAX or XMM0. That state is a
 * `Kind`, `none` if nothing is cached, and each state has a dispatch table. A reference is cached as an int is.
 */
export class TemplateAssembler extends MacroAssembler {
  /** The dispatch tables, one after another; 0 where verified code cannot arrive. */
  readonly tables = new Int32Array(TABLE_ENTRIES);
  readonly nullPointer = new Label();
  /** Stops for the frame manager, then dispatches with nothing cached. */
  readonly poll = new Label();
  /** Whether to count calls, back edges, branches and receivers for the compilers. */
  profiles = false;
  listing: Listing | undefined = undefined;

  name(text: string): Address {
    this.align(16);
    this.listing?.note(this.position, `${text}:`);
    return this.position;
  }

  /** A template that falls through to the next instruction. `length` is needed only for a fast opcode. */
  template(op: Op | FastOp, input: Kind, output: Kind, body: () => void, length = FIXED_LENGTH[op]): void {
    this.branching(op, input, () => {
      body();
      this.dispatch(output, length);
    });
  }

  /** A template that only pushes. Such templates run most often, so each cached state gets its own copy. */
  pushing(op: Op | FastOp, output: Kind, body: () => void, length = FIXED_LENGTH[op]): void {
    this.name(opcodeName(op));
    for (const state of [Kind.int, Kind.long, Kind.float, Kind.double]) {
      this.enterFrom(state, op);
      this.pushValue(state);
      if (state === Kind.int) this.enterFrom(Kind.none, op);
      body();
      this.dispatch(output, length);
    }
  }

  /** A template that dispatches by itself. */
  branching(op: Op | FastOp, wanted: Kind, body: () => void): void {
    const input = wanted === Kind.reference ? Kind.int : wanted;
    this.name(opcodeName(op));
    this.enterFrom(input === Kind.none ? Kind.int : Kind.none, op);
    if (input === Kind.none) this.pushValue(Kind.int);
    else this.popValue(input, resultRegister(input));
    const start = this.position;
    this.enterFrom(input, op);
    body();
    // A field's fast opcodes go by width, so a float may be cached as an int, and the reverse.
    for (const state of input === Kind.none ? [Kind.long, Kind.float, Kind.double] : [OTHER_FILE[input] as Kind]) {
      this.enterFrom(state, op);
      if (input === Kind.none) this.pushValue(state);
      else this.reinterpret(input, resultRegister(input), resultRegister(state));
      this.jmp(start);
    }
  }

  /** Lets `op` run the template of `original`. */
  alias(op: Op | FastOp, original: Op | FastOp): void {
    for (let table = 0; table < TABLE_ENTRIES; table += 256) this.tables[table + op] = this.tables[table + original];
  }

  dispatch(state: Kind, step: number): void {
    this.op(Insn.movzxb, OPCODE, at(BCP, step));
    if (step !== 0) this.addImm(Q, BCP, step);
    this.dispatchOpcode(state);
  }

  dispatchOpcode(state: Kind): void {
    this.jmpIndirect(indexed(HEAP, OPCODE, 3, Region.dispatchTables + (state << TABLE_SHIFT)));
  }

  /** A long or double takes two slots, and lies in the lower. */
  pushValue(kind: Kind): void {
    if (isFloating(kind)) {
      this.addImm(Q, Reg.rsp, isWide(kind) ? -16 : -8);
      this.save(kind, at(Reg.rsp), Reg.xmm0);
      return;
    }
    if (isWide(kind)) this.push(Reg.rax);
    this.push(Reg.rax);
  }

  popValue(kind: Kind, to: Reg): void {
    if (isFloating(kind)) {
      this.move(kind, to, at(Reg.rsp));
      this.addImm(Q, Reg.rsp, isWide(kind) ? 16 : 8);
      return;
    }
    this.pop(to);
    if (isWide(kind)) this.pop(Reg.rdi);
  }

  /** The local whose index is the byte after the opcode, or in a `wide` instruction the two after that. Uses RDX. */
  localOperand(kind: Kind, isWideForm = false): Mem {
    this.op(isWideForm ? Insn.movzxw : Insn.movzxb, Reg.rdx, at(BCP, isWideForm ? 2 : 1));
    this.unary(Unary.neg, Q, Reg.rdx);
    return indexed(LOCALS, Reg.rdx, 3, isWide(kind) ? -8 : 0);
  }

  /** The instruction's entry in the constant-pool cache, as a function of a field's offset. Uses RCX and RDX. */
  site(): (offset: number) => Mem {
    this.op(Insn.movzxw, Reg.rdx, at(BCP, 1));
    this.mov(Q, Reg.rcx, frame(InterpretedFrame.cache));
    return (offset) => indexed(Reg.rcx, Reg.rdx, 3, offset);
  }

  loadMethod(to: Reg): void {
    this.mov(D, to, frame(InterpretedFrame.method));
  }

  saveBcp(): void {
    this.store(Q, frame(InterpretedFrame.bcp), BCP);
  }

  /** Reloads the interpreter's registers after a call, which preserves none. */
  restoreFrame(): void {
    this.mov(Q, Reg.rsp, frame(InterpretedFrame.lastSp));
    this.movImm(Q, frame(InterpretedFrame.lastSp), 0);
    this.mov(Q, BCP, frame(InterpretedFrame.bcp));
    this.mov(Q, LOCALS, frame(InterpretedFrame.locals));
  }

  /** Sends a message from the current instruction. Objects may move, so no reference may be cached. */
  callRuntime(message: Message): void {
    this.saveBcp();
    this.send(message);
  }

  private enterFrom(state: Kind, op: number): void {
    this.tables[256 * state + op] = this.position;
    if (state === Kind.int) this.tables[256 * Kind.reference + op] = this.position;
  }
}
