// The template interpreter. Each bytecode has a short piece of machine code, its template, which ends by jumping
// through a dispatch table to the next bytecode's. This module generates the templates and the method entries, and
// fills the tables.
import { KIND_COUNT, Kind } from "../../../../classfile/descriptor.ts";
import { type Address, Region } from "../../../../heap/layout.ts";
import type { Interpreter, Listing } from "../../../../jit/target.ts";
import { CodeRange, InterpretedFrame } from "../../../../runtime/frames/layout.ts";
import { Message } from "../../../../runtime/messages.ts";
import { BASELINE } from "../../features.ts";
import { frame, Q } from "../../operands.ts";
import { BCP, LOCALS } from "../conventions.ts";
import type { Machine } from "../machine.ts";
import { generateCallTemplates, generateLinkingTemplates } from "./call-templates.ts";
import { generateControlTemplates } from "./control-templates.ts";
import { generateMethodEntries } from "./method-entries.ts";
import { generateObjectTemplates } from "./object-templates.ts";
import { TemplateAssembler } from "./template-assembler.ts";
import { generateValueTemplates } from "./value-templates.ts";

export function generateInterpreter(
  { arena, memory, stubs }: Machine,
  profiles: boolean,
  listing?: Listing,
): Interpreter {
  const bytes = memory.begin(CodeRange.interpreter, CodeRange.adapters);
  const asm = new TemplateAssembler(bytes, CodeRange.interpreter, stubs, BASELINE);
  asm.profiles = profiles;
  asm.listing = listing;
  const unreachable = asm.name("unreachable");
  asm.ud2();

  const resume = asm.name("resume");
  asm.mov(Q, BCP, frame(InterpretedFrame.bcp));
  asm.mov(Q, LOCALS, frame(InterpretedFrame.locals));
  asm.dispatch(Kind.none, 0);
  asm.name("poll");
  asm.bind(asm.poll);
  asm.callRuntime(Message.poll);
  asm.dispatch(Kind.none, 0);
  asm.name("null pointer");
  asm.bind(asm.nullPointer);
  asm.callRuntime(Message.null_pointer);

  const returnsAfter = (length: number): Address[] =>
    Array.from({ length: KIND_COUNT }, (_, kind: Kind) => {
      const start = asm.name(`return into a deoptimized frame, ${Kind[kind]}, ${length} bytes`);
      asm.restoreFrame();
      asm.dispatch(kind, length);
      return start;
    });
  const deoptimizedReturns = { 3: returnsAfter(3), 5: returnsAfter(5) };
  const entries = generateMethodEntries(asm);
  generateValueTemplates(asm);
  generateObjectTemplates(asm);
  generateControlTemplates(asm);
  generateCallTemplates(asm);
  generateLinkingTemplates(asm);
  for (let i = 0; i < asm.tables.length; i++)
    arena.setPointer(Region.dispatchTables + 8 * i, asm.tables[i] || unreachable);
  return { entries, resume, deoptimizedReturns, end: memory.finish(asm.position) };
}
