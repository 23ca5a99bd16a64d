// L1's virtual stack as text.
import { isWide, Kind } from "../../classfile/descriptor.ts";
import type { Root } from "../../heap/spaces.ts";
import { DEAD, Flag, isConstant, kindAt, payloadOf, Where, whereOf } from "../../jit/locations.ts";
import type { Compilation } from "../../l1/compilation.ts";
import { scopedSlot } from "../stack/compiled-frame.ts";
import { decode } from "../stack/values.ts";

/** A line each for the locals, the operands and the registers' owners. `bci` is that of the next instruction. */
export function describeVirtualStack({ stack, scope, builder, vm }: Compilation, bci: number): string[] {
  const { registers } = builder.jit.target;
  const labelOf = (slot: number): string => {
    const { scope: owner, name, isLocal } = scopedSlot(scope, bci, slot);
    const label = name ?? (isLocal ? `local${slot - owner.base}` : `stack${slot - owner.stackBase}`);
    return owner === scope ? label : `${owner.method.name}.${label}`;
  };
  const stateOf = (slot: number): string => {
    const item = stack.items[slot];
    const kind = kindAt(item);
    if (isConstant(item)) {
      const low = kind === Kind.reference ? vm.root(builder.lowOf(item) as Root) : builder.lowOf(item);
      return `constant ${decode(vm, { kind, low, high: isWide(kind) ? builder.highOf(item) : 0 })}`;
    }
    if (whereOf(item) === Where.alias) return `alias of ${labelOf(payloadOf(item))}`;
    if (whereOf(item) !== Where.register) return "frame";
    return `${registers.nameOf(payloadOf(item))}${item & Flag.atHome ? " and frame" : ""}`;
  };
  const slots = Array.from({ length: stack.top }, (_, slot) => slot).filter((slot) => stack.items[slot] !== DEAD);
  const locals = slots.filter((slot) => slot >= scope.base && slot < scope.stackBase);
  const owners = slots.filter((slot) => whereOf(stack.items[slot]) === Where.register);
  const line = (title: string, parts: string[]): string[] => (parts.length > 0 ? [`${title} ${parts.join(", ")}`] : []);
  return [
    ...line("stack: ", slots.filter((slot) => slot >= scope.stackBase).map(stateOf)),
    ...line(
      "locals:",
      locals.map((slot) => `${labelOf(slot)}=${stateOf(slot)}`),
    ),
    ...line(
      "owners:",
      owners.map((slot) => `${registers.nameOf(payloadOf(stack.items[slot]))}=${labelOf(slot)}`),
    ),
  ];
}
