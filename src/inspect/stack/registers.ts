import { isXmm, Reg } from "../../cpu/x86/operands.ts";
import { BCP, LOCALS } from "../../cpu/x86/x64/conventions.ts";
import { savedRegisterAt } from "../../cpu/x86/x64/frames.ts";
import { HEAP, METHOD, SCRATCH, SCRATCH2, THREAD } from "../../cpu/x86/x64/registers.ts";
import type { Address } from "../../heap/layout.ts";
import type { Code } from "../../jit/code.ts";
import { payloadOf, Where, whereOf } from "../../jit/locations.ts";
import { Frame, FrameKind } from "../../runtime/frames/frames.ts";
import { FrameLayout, InterpretedFrame } from "../../runtime/frames/layout.ts";
import type { Thread } from "../../runtime/threads/thread.ts";
import type { RegisterView } from "../report.ts";
import { scopedSlot } from "./compiled-frame.ts";
import { bitsText, codeRangeOf, hex, signed } from "./slots.ts";

/** The registers that mean something where the thread has stopped. */
export function describeRegisters(thread: Thread): RegisterView[] {
  const { arena } = thread.vm;
  const frame = new Frame(thread);
  const { fp, exit, pc } = frame;
  const sp = exit + FrameLayout.senderSp;
  const pointer = (at: Address): string => hex(arena.base + (at >>> 0), 16);
  const stackRole = `stack pointer: fp${signed(sp - fp)}`;
  if (arena.base === 0) {
    return [
      {
        name: "pc",
        bits: pointer(arena.pointer(fp + InterpretedFrame.bcp)),
        role: `bytecode pointer: bci ${frame.bci}`,
      },
      { name: "sp", bits: pointer(sp), role: stackRole },
      { name: "fp", bits: pointer(fp), role: "frame pointer" },
      { name: "locals", bits: pointer(frame.local(0)), role: `locals pointer: fp${signed(frame.local(0) - fp)}` },
      { name: "block", bits: pointer(thread.block), role: "thread" },
    ];
  }

  const roles = frame.kind === FrameKind.compiled ? compiledRoles(frame) : interpreterRoles(frame);
  roles.set(Reg.rsp, stackRole).set(Reg.rbp, "frame pointer").set(HEAP, "heap base").set(THREAD, "thread");
  roles.set(SCRATCH, "scratch").set(SCRATCH2, "scratch");
  // An exit frame leaves out the registers that it can work out.
  const implied = new Map<Reg, Address>().set(Reg.rsp, sp).set(Reg.rbp, fp).set(HEAP, 0).set(THREAD, thread.block);
  const registers = [{ name: "rip", bits: pointer(pc), role: `in ${codeRangeOf(pc)}` }];
  for (let register = Reg.rax; register <= Reg.xmm15; register++) {
    if (isXmm(register) && !roles.has(register)) continue;
    const address = implied.get(register);
    const bits = address === undefined ? bitsText(arena, exit + savedRegisterAt(register)) : pointer(address);
    registers.push({ name: Reg[register], bits, role: roles.get(register) ?? "" });
  }
  return registers;
}

const interpreterRoles = (frame: Frame): Map<Reg, string> =>
  new Map([
    [Reg.rax, "top of stack, flushed for the stop"],
    [METHOD, "opcode; at a call, the method"],
    [BCP, `bytecode pointer: bci ${frame.bci}`],
    [LOCALS, `locals pointer: fp${signed(frame.local(0) - frame.fp)}`],
  ]);

function compiledRoles(frame: Frame): Map<Reg, string> {
  const site = (frame.code as Code).parts.sites.at(frame.pc);
  const roles = new Map<Reg, string>();
  site.values.forEach((location, slot) => {
    if (whereOf(location) !== Where.register) return;
    const { scope, role, name } = scopedSlot(site.scope, site.bci, slot);
    const owner = `${role}${name === null ? "" : ` (${name})`} of ${scope.method.name}`;
    const others = roles.get(payloadOf(location));
    roles.set(payloadOf(location), others === undefined ? owner : `${others}, ${owner}`);
  });
  return roles;
}
