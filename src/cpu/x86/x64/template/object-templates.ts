// The templates for arrays, fields, allocation, type tests and monitors.
import { ELEMENT_TYPES } from "../../../../classfile/bytecode.ts";
import { BasicType, Kind, kindOf, sizeOf } from "../../../../classfile/descriptor.ts";
import { Op } from "../../../../classfile/opcodes.ts";
import { ArrayLayout, Global, KlassLayout, ObjectLayout } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import { InterpretedFrame, LockRecord } from "../../../../runtime/frames/layout.ts";
import { SiteLayout, ThreadLayout } from "../../../../runtime/layout.ts";
import { FastOp, loadOpcode, storeOpcode } from "../../../../runtime/linking/fast-opcodes.ts";
import { Message } from "../../../../runtime/messages.ts";
import { Alu, Insn, Shift } from "../../instructions.ts";
import { at, Cond, D, frame, indexed, type Mem, Q, Reg } from "../../operands.ts";
import { BCP, LOCALS } from "../conventions.ts";
import { field, HEAP, resultRegister, SCRATCH, SCRATCH2, THREAD, thread } from "../registers.ts";
import type { TemplateAssembler } from "./template-assembler.ts";

/** The length of every linked field and type instruction but `multianewarray`. */
const LENGTH = 3;

export function generateObjectTemplates(asm: TemplateAssembler): void {
  arrays(asm);
  fields(asm);
  allocation(asm);
  typeTests(asm);
  monitors(asm);
}

function arrays(asm: TemplateAssembler): void {
  const [index, array] = [Reg.rcx, Reg.rdx];
  const [outOfBounds, badStore] = [new Label(), new Label()];
  const checkedElement = (type: BasicType, position: Reg): Mem => {
    asm.pop(array);
    asm.jumpIfNull(array, asm.nullPointer);
    if (position !== index) asm.mov(D, index, position);
    asm.cmp(D, index, field(array, ArrayLayout.length));
    asm.jumpIf(Cond.aboveOrEqual, outOfBounds);
    asm.lea(Q, Reg.rsi, field(array, 0));
    return indexed(Reg.rsi, index, Math.log2(sizeOf(type)), ArrayLayout.elements);
  };
  ELEMENT_TYPES.forEach((type, i) => {
    const kind = kindOf(type);
    asm.template(Op.iaload + i, Kind.int, kind, () =>
      asm.load(type, resultRegister(kind), checkedElement(type, Reg.rax)),
    );
    asm.template(Op.iastore + i, kind, Kind.none, () => {
      asm.pop(index);
      const element = checkedElement(type, index);
      if (type === BasicType.reference) {
        asm.checkArrayStore(array, Reg.rax, badStore);
        asm.markCard(array, ArrayLayout.elements, index, 2);
      } else if (type === BasicType.byte) asm.narrowForByteArray(Reg.rax, array, Reg.rax);
      asm.storeAs(type, element, resultRegister(kind));
    });
  });
  asm.template(Op.arraylength, Kind.reference, Kind.int, () => {
    asm.jumpIfNull(Reg.rax, asm.nullPointer);
    asm.mov(D, Reg.rax, field(Reg.rax, ArrayLayout.length));
  });
  asm.bind(outOfBounds);
  asm.mov(D, SCRATCH, index);
  asm.mov(D, SCRATCH2, array);
  asm.callRuntime(Message.index_out_of_bounds);
  asm.bind(badStore);
  asm.mov(D, SCRATCH, Reg.rax);
  asm.callRuntime(Message.array_store);
}

function fields(asm: TemplateAssembler): void {
  const instanceField = (object: Reg, operand = 1): Mem => {
    asm.op(Insn.movzxw, Reg.rcx, at(BCP, operand));
    asm.jumpIfNull(object, asm.nullPointer);
    asm.add(Q, Reg.rcx, HEAP);
    return indexed(Reg.rcx, object, 0);
  };
  const staticField = (): Mem => {
    asm.mov(D, Reg.rcx, asm.site()(SiteLayout.target));
    return field(Reg.rcx, 0);
  };
  for (const type of [BasicType.byte, BasicType.char, BasicType.short, BasicType.int, BasicType.long]) {
    const kind = kindOf(type);
    asm.template(
      loadOpcode(type, false),
      Kind.reference,
      kind,
      () => asm.load(type, Reg.rax, instanceField(Reg.rax)),
      LENGTH,
    );
    asm.template(loadOpcode(type, true), Kind.none, kind, () => asm.load(type, Reg.rax, staticField()), LENGTH);
  }
  for (const type of [BasicType.boolean, BasicType.byte, BasicType.short, BasicType.int, BasicType.long]) {
    const put = (op: FastOp, place: () => Mem): void => {
      const body = (): void => {
        if (type === BasicType.boolean) asm.aluImm(Alu.and, D, Reg.rax, 1);
        asm.storeAs(type, place(), Reg.rax);
      };
      asm.template(op, kindOf(type), Kind.none, body, LENGTH);
    };
    put(storeOpcode(type, true), staticField);
    put(storeOpcode(type, false), () => {
      asm.pop(Reg.rdx);
      return instanceField(Reg.rdx);
    });
  }
  const putReference = (): void => {
    asm.pop(Reg.rdx);
    asm.op(Insn.movzxw, Reg.rcx, at(BCP, 1));
    asm.jumpIfNull(Reg.rdx, asm.nullPointer);
    asm.add(D, Reg.rdx, Reg.rcx);
    asm.store(D, field(Reg.rdx, 0), Reg.rax);
    asm.markCard(Reg.rdx, 0);
  };
  asm.template(FastOp.putfield_reference, Kind.reference, Kind.none, putReference, LENGTH);
  const getOwnField = (): void => {
    asm.mov(D, Reg.rax, at(LOCALS));
    // Steps onto the `getfield` first, so that a `NullPointerException` is thrown at that instruction.
    asm.addImm(Q, BCP, 1);
    asm.mov(D, Reg.rax, instanceField(Reg.rax));
  };
  asm.pushing(FastOp.aload_0_getfield_32, Kind.int, getOwnField, LENGTH);
}

function allocation(asm: TemplateAssembler): void {
  const klass = Reg.rsi;
  const finish = (slow: Label, message: Message, length: number): void => {
    asm.store(D, field(Reg.rax, ObjectLayout.klass), klass);
    asm.dispatch(Kind.reference, length);
    asm.bind(slow);
    asm.mov(D, SCRATCH, klass);
    asm.mov(D, SCRATCH2, Reg.rdi);
    asm.callRuntime(message);
    asm.mov(D, Reg.rax, SCRATCH);
    asm.dispatch(Kind.reference, length);
  };
  asm.branching(FastOp.new, Kind.none, () => {
    const slow = new Label();
    const site = asm.site();
    asm.mov(D, klass, site(SiteLayout.target));
    asm.allocate(Reg.rax, site(SiteLayout.extra), slow);
    finish(slow, Message.allocate_instance, LENGTH);
  });
  asm.branching(FastOp.anewarray, Kind.int, () => {
    const slow = new Label();
    asm.mov(D, klass, asm.site()(SiteLayout.target));
    asm.mov(D, Reg.rdi, Reg.rax);
    asm.allocateArray(Reg.rax, Reg.rdi, 2, slow);
    finish(slow, Message.allocate_array, LENGTH);
  });
  asm.branching(Op.newarray, Kind.int, () => {
    const slow = new Label();
    asm.op(Insn.movzxb, Reg.rdx, at(BCP, 1));
    asm.mov(D, klass, indexed(HEAP, Reg.rdx, 2, Global.primitiveArrays));
    asm.mov(D, Reg.rdi, Reg.rax);
    asm.mov(D, Reg.rcx, field(klass, KlassLayout.size));
    asm.shiftCl(Shift.shl, Q, Reg.rax);
    // Allocates as if for a byte array of the same size, and then stores the true length.
    asm.mov(Q, Reg.rdx, Reg.rax);
    asm.shiftImm(Shift.shr, Q, Reg.rax, 32);
    asm.jumpIf(Cond.notEqual, slow);
    asm.allocateArray(Reg.rax, Reg.rdx, 0, slow);
    asm.store(D, field(Reg.rax, ArrayLayout.length), Reg.rdi);
    finish(slow, Message.allocate_array, 2);
  });
  const multiArray = (): void => {
    const next = new Label();
    asm.mov(D, SCRATCH, asm.site()(SiteLayout.target));
    asm.op(Insn.movzxb, SCRATCH2, at(BCP, 3));
    asm.mov(D, Reg.rcx, SCRATCH2);
    asm.bind(next);
    asm.pop(indexed(THREAD, Reg.rcx, 3, ThreadLayout.parameters - 8));
    asm.addImm(D, Reg.rcx, -1);
    asm.jumpIf(Cond.notEqual, next);
    asm.saveBcp();
    asm.call(asm.stubs.allocateMultiArray);
    asm.mov(D, Reg.rax, SCRATCH);
  };
  asm.template(FastOp.multianewarray, Kind.none, Kind.reference, multiArray, LENGTH + 1);
}

function typeTests(asm: TemplateAssembler): void {
  /** Sets the zero flag if the object passes. */
  const test = (): Mem => {
    const site = asm.site();
    asm.loadKlass(SCRATCH, Reg.rax);
    asm.cmp(D, SCRATCH, site(SiteLayout.klass));
    const isKnown = asm.skipIf(Cond.equal);
    asm.lea(Q, SCRATCH2, site(0));
    asm.call(asm.stubs.testAtSite);
    asm.land(isKnown);
    return site(SiteLayout.target);
  };
  asm.branching(FastOp.checkcast, Kind.reference, () => {
    const [done, fails] = [new Label(), new Label()];
    asm.jumpIfNull(Reg.rax, done);
    const target = test();
    asm.jumpIf(Cond.notEqual, fails);
    asm.bind(done);
    asm.dispatch(Kind.reference, LENGTH);
    asm.bind(fails);
    asm.mov(D, SCRATCH, Reg.rax);
    asm.mov(D, SCRATCH2, target);
    asm.callRuntime(Message.class_cast);
  });
  const instanceOf = (): void => {
    const done = new Label();
    asm.jumpIfNull(Reg.rax, done);
    test();
    asm.movImm(D, Reg.rax, 0);
    asm.set(Cond.equal, Reg.rax);
    asm.bind(done);
  };
  asm.template(FastOp.instanceof, Kind.reference, Kind.int, instanceOf, LENGTH);
}

function monitors(asm: TemplateAssembler): void {
  const record = SCRATCH2;
  asm.branching(Op.monitorenter, Kind.reference, () => {
    const [search, grow, shift, found, overflow] = Array.from({ length: 5 }, () => new Label());
    asm.jumpIfNull(Reg.rax, asm.nullPointer);
    asm.lea(Q, record, frame(InterpretedFrame.monitorTop));
    asm.bind(search);
    asm.cmp(Q, record, frame(InterpretedFrame.monitorTop));
    asm.jumpIf(Cond.equal, grow);
    asm.addImm(Q, record, -LockRecord.size);
    asm.cmpImm(D, at(record, LockRecord.object), 0);
    asm.jumpIf(Cond.notEqual, search);
    asm.bind(found);
    asm.mov(D, SCRATCH, Reg.rax);
    asm.saveBcp();
    asm.call(asm.stubs.monitorEnter);
    asm.dispatch(Kind.none, 1);

    // The expression stack moves down to make room for one more record.
    asm.bind(grow);
    asm.cmp(Q, Reg.rsp, thread(ThreadLayout.overflowLimit));
    asm.jumpIf(Cond.below, overflow);
    asm.addImm(Q, Reg.rsp, -LockRecord.size);
    asm.addImm(Q, record, -LockRecord.size);
    asm.store(Q, frame(InterpretedFrame.monitorTop), record);
    asm.mov(Q, Reg.rcx, Reg.rsp);
    asm.bind(shift);
    asm.mov(Q, Reg.rdx, at(Reg.rcx, LockRecord.size));
    asm.store(Q, at(Reg.rcx), Reg.rdx);
    asm.addImm(Q, Reg.rcx, 8);
    asm.cmp(Q, Reg.rcx, record);
    asm.jumpIf(Cond.below, shift);
    asm.movImm(D, at(record, LockRecord.object), 0);
    asm.jmp(found);
    asm.bind(overflow);
    asm.callRuntime(Message.stack_overflow);
  });
  asm.template(Op.monitorexit, Kind.reference, Kind.none, () => {
    asm.jumpIfNull(Reg.rax, asm.nullPointer);
    asm.mov(D, SCRATCH, Reg.rax);
    asm.saveBcp();
    asm.call(asm.stubs.monitorExit);
  });
}
