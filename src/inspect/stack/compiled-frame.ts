// The frame of L1 and L2, read through the site at which it has stopped.
import { isWide, Kind } from "../../classfile/descriptor.ts";
import { Reg } from "../../cpu/x86/operands.ts";
import { type Code, Tier } from "../../jit/code.ts";
import { valuesAt } from "../../jit/frame-contents.ts";
import { Flag, type Location, payloadOf, Where, whereOf } from "../../jit/locations.ts";
import type { Scope } from "../../jit/scope.ts";
import type { Frame } from "../../runtime/frames/frames.ts";
import { CompiledFrame } from "../../runtime/frames/layout.ts";
import type { Thread } from "../../runtime/threads/thread.ts";
import { variableAt } from "../debug-info.ts";
import { nameOf } from "../method-pattern.ts";
import type { FrameView } from "../report.ts";
import { javaFrame, Slots, WORD } from "./slots.ts";
import { decode } from "./values.ts";

/** Compiled code numbers its slots through all its inlined scopes. This is such a slot as its own scope knows it. */
export interface ScopedSlot {
  readonly scope: Scope;
  readonly isLocal: boolean;
  readonly role: string;
  readonly name: string | null;
  readonly descriptor: string | undefined;
}

/** `scope` is the innermost scope, and `bci` the position in it. */
export function scopedSlot(scope: Scope, bci: number, slot: number): ScopedSlot {
  if (slot < scope.base) return scopedSlot(scope.caller as Scope, scope.callerBci, slot);
  const isLocal = slot < scope.stackBase;
  const variable = isLocal ? variableAt(scope.method, slot - scope.base, bci) : undefined;
  const role = isLocal ? `local ${slot - scope.base}` : `operand stack ${slot - scope.stackBase}`;
  return { scope, isLocal, role, name: variable?.name ?? null, descriptor: variable?.descriptor };
}

/** Where the value is, if not simply in the frame. */
function noteOn(location: Location, roleOf: (slot: number) => string): string {
  switch (whereOf(location)) {
    case Where.register:
      return `${location & Flag.atHome ? "also in" : "in"} ${Reg[payloadOf(location)]}`;
    case Where.small:
    case Where.pooled:
      return "a constant";
    case Where.alias:
      return `the same as ${roleOf(payloadOf(location))}`;
    case Where.virtual:
      return "replaced by its fields";
    default:
      return "";
  }
}

/** One view for each method in the frame, innermost first. */
export function describeCompiled(thread: Thread, frame: Frame): FrameView[] {
  const { vm } = thread;
  const { parts } = frame.code as Code;
  const site = parts.sites.at(frame.pc);
  const { frames } = parts.target;
  const values = valuesAt(vm, frame, parts, site);
  const byDepth = site.positions.map(() => new Slots(thread, frame.fp));
  const described = new Set<number | null>();
  const at = (slot: number): ScopedSlot => scopedSlot(site.scope, site.bci, slot);

  site.values.forEach((location, slot) => {
    const { scope, isLocal, role, name, descriptor } = at(slot);
    if (slot > 0 && isWide(values[slot - 1].kind)) {
      if (parts.tier !== Tier.l1) return;
      described.add(frames.homeOf(parts.lockCount, slot));
      byDepth[scope.depth].add(
        frames.homeOf(parts.lockCount, slot),
        "other",
        `${at(slot - 1).role}, other half`,
        "unused",
      );
      return;
    }
    // L1 gives each value a home, whether or not it is there now. L2 has spill slots only.
    const spill = whereOf(location) === Where.spilled ? payloadOf(location) : null;
    const offset = parts.tier === Tier.l1 ? frames.homeOf(parts.lockCount, slot) : spill;
    const value = values[slot].kind === Kind.none ? "dead" : decode(vm, values[slot], descriptor);
    const note = noteOn(location, (other) => at(other).name ?? at(other).role);
    byDepth[scope.depth].add(offset, isLocal ? "local" : "operand", role, value, { name, note });
    described.add(offset);
  });

  const own = byDepth[0];
  own.links();
  own.fixed(CompiledFrame.codeId, "compiled-code id", vm.arena.int(frame.fp + CompiledFrame.codeId));
  for (let index = 0; index < parts.lockCount; index++) own.monitor(frames.lockRecordAt(index), index);
  for (let offset = frames.homeOf(parts.lockCount, 0); offset >= -parts.frameSize; offset -= WORD)
    if (!described.has(offset)) own.add(offset, "other", "spill slot", "no variable");

  const kind = parts.tier === Tier.l1 ? "l1" : "l2";
  return site.positions.map(({ method, bci }, i) => {
    const caller = site.positions[i + 1];
    const note = caller === undefined ? "" : `inlined into ${nameOf(caller.method)}`;
    return javaFrame(kind, method, bci, byDepth[site.scope.depth - i].sorted, note);
  });
}
