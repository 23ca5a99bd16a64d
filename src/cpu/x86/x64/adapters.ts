// The adapters between the interpreted convention, with all arguments on the stack, and the compiled one, with the
// first in registers. An adapter has no frame, and is derived from the layout that conventions.ts gives for a
// signature.
import { isWide, Kind } from "../../../classfile/descriptor.ts";
import type { ArgumentLayout } from "../../../jit/target.ts";
import { MethodKind, MethodLayout } from "../../../runtime/layout.ts";
import { Message } from "../../../runtime/messages.ts";
import { at, Cond, D, isXmm, type Operand, Q, Reg } from "../operands.ts";
import { interpretedOffset, SENDER_SP } from "./conventions.ts";
import { EngineGlobal } from "./globals.ts";
import type { MacroAssembler } from "./macros.ts";
import { field, global, METHOD, SCRATCH, SCRATCH2 } from "./registers.ts";

/** An interpreted caller restores its own stack pointer, so stack arguments can go below the return address. */
export function emitI2c(asm: MacroAssembler, layout: ArgumentLayout): void {
  asm.lea(Q, SCRATCH, at(Reg.rsp, 8));
  if (layout.stackBytes > 0) {
    asm.pop(Reg.rax);
    asm.addImm(Q, Reg.rsp, -layout.stackBytes);
    asm.push(Reg.rax);
  }
  for (const argument of layout.arguments) {
    const { kind, register } = argument;
    asm.move(kind, register === Reg.none ? SCRATCH2 : register, at(SCRATCH, interpretedOffset(layout, argument)));
    if (register === Reg.none) asm.store(Q, at(Reg.rsp, 8 + argument.stackOffset), SCRATCH2);
  }
  asm.jmpIndirect(field(METHOD, MethodLayout.compiledEntry));
}

/** The interpreter's return restores the sender's stack pointer, which drops the slots made here. */
export function emitC2i(asm: MacroAssembler, layout: ArgumentLayout): void {
  asm.pop(Reg.rax);
  asm.mov(Q, SENDER_SP, Reg.rsp);
  for (const { kind, register, stackOffset } of layout.arguments) {
    if (isWide(kind)) asm.pushImm(0);
    if (register === Reg.none) asm.move(kind, SCRATCH, at(SENDER_SP, stackOffset));
    else if (isXmm(register)) asm.reinterpret(kind, SCRATCH, register);
    asm.push(register === Reg.none || isXmm(register) ? SCRATCH : register);
  }
  asm.push(Reg.rax);
  asm.jmpIndirect(field(METHOD, MethodLayout.interpreterEntry));
}

/**
 * The method-handle entries have no frame. They find the real target, and go to its `entry` with the same arguments.
 * `member` is the last argument of a `linkTo` method, and `first` is a receiver unless the target is static.
 */
export function emitLinker(
  asm: MacroAssembler,
  kind: MethodKind,
  first: Operand,
  member: Operand,
  entry: MethodLayout,
): void {
  const nullPointer = asm.stubs.messages[Message.null_pointer];
  const follow = (offset: EngineGlobal): void => {
    asm.add(D, METHOD, global(offset));
    asm.mov(D, METHOD, field(METHOD, 0));
  };
  if (kind === MethodKind.invoke_basic) {
    asm.mov(D, METHOD, first);
    asm.jumpIfNull(METHOD, nullPointer);
    follow(EngineGlobal.handleForm);
    follow(EngineGlobal.formEntry);
  } else asm.mov(D, METHOD, member);
  follow(kind === MethodKind.link_to_native ? EngineGlobal.downcallTarget : EngineGlobal.memberTarget);
  if (kind === MethodKind.link_to_direct || kind === MethodKind.link_to_dispatch) {
    asm.cmpImm(D, field(METHOD, MethodLayout.isStatic), 0);
    const isStatic = asm.skipIf(Cond.notEqual);
    asm.mov(D, SCRATCH, first);
    asm.jumpIfNull(SCRATCH, nullPointer);
    asm.land(isStatic);
  }
  if (kind === MethodKind.link_to_dispatch) {
    asm.loadKlass(SCRATCH, SCRATCH);
    asm.mov(D, SCRATCH2, METHOD);
    asm.call(asm.stubs.selectMethod);
  }
  asm.jmpIndirect(field(METHOD, entry));
}

export function emitCompiledLinker(asm: MacroAssembler, kind: MethodKind, layout: ArgumentLayout): void {
  const [first, member] = [layout.arguments[0], layout.arguments[layout.arguments.length - 1]].map((argument) =>
    argument.register === Reg.none ? at(Reg.rsp, 8 + argument.stackOffset) : argument.register,
  );
  // A first argument that is no reference means a static target. The linker then reads no receiver, so `member` stands
  // in.
  emitLinker(
    asm,
    kind,
    layout.arguments[0].kind === Kind.reference ? first : member,
    member,
    MethodLayout.compiledEntry,
  );
}
