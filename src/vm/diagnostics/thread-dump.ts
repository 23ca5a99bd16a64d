// A thread dump in the form that `jstack` prints, which people and their tools know how to read.

import { NULL, type Ref } from "../../heap/layout.ts";
import { RealDate } from "../../host/node/clock.ts";
import { describePosition, stackOf } from "../../library/natives/lang/stack-traces.ts";
import { isCarrying, type StackView, viewsOf } from "../../library/natives/lang/stack-views.ts";
import { Threads } from "../../library/natives/lang/threads.ts";
import { blockerOf, deadlocks, ownedSynchronizers } from "../../library/natives/management/locks.ts";
import { Hint } from "../../runtime/classes/method.ts";
import type { Position } from "../../runtime/engine.ts";
import { ThreadField } from "../../runtime/library/fields.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { type Thread, ThreadStatus } from "../../runtime/threads/thread.ts";

/** The end of a thread's heading, its state, and what its top frame does with its blocker. */
const WORDS: Record<ThreadStatus, readonly [activity: string, state: string, wait?: string]> = {
  [ThreadStatus.runnable]: ["runnable", "RUNNABLE"],
  [ThreadStatus.sleeping]: ["waiting on condition", "TIMED_WAITING (sleeping)"],
  [ThreadStatus.waiting]: ["in Object.wait()", "WAITING (on object monitor)", "waiting on"],
  [ThreadStatus.waitingTimed]: ["in Object.wait()", "TIMED_WAITING (on object monitor)", "waiting on"],
  [ThreadStatus.parked]: ["waiting on condition", "WAITING (parking)", "parking to wait for "],
  [ThreadStatus.parkedTimed]: ["waiting on condition", "TIMED_WAITING (parking)", "parking to wait for "],
  [ThreadStatus.blocked]: ["waiting for monitor entry", "BLOCKED (on object monitor)", "waiting to lock"],
  [ThreadStatus.terminated]: ["terminated", "TERMINATED"],
};
const NOTIFIED = ["in Object.wait()", WORDS[ThreadStatus.blocked][1], "waiting to re-lock in wait()"] as const;

export function threadDump(vm: Runtime): string {
  const synchronizers = ownedSynchronizers(vm);
  const threads = [...vm.service(Threads).alive.values()].flatMap((thread) => {
    const owned = synchronizers.get(thread.object)?.map((object) => `\t- ${describeObject(vm, object)}`);
    return [
      heading(thread),
      isCarrying(thread)
        ? `   Carrying virtual thread ${numberOf(vm, thread.current)}`
        : `   java.lang.Thread.State: ${wordsFor(thread)[1]}`,
      ...stackLines(thread),
      "",
      ...(owned === undefined ? [] : ["   Locked ownable synchronizers:", ...owned, ""]),
    ];
  });
  const title = `Full thread dump Cortado (${vm.engine.description}):`;
  return [localTime(vm.scheduler.clock.epochMilliseconds()), title, "", ...threads, ...deadlockLines(vm)].join("\n");
}

const localTime = (time: number): string =>
  new RealDate(time - 60_000 * new RealDate(time).getTimezoneOffset()).toISOString().slice(0, 19).replace("T", " ");

const hex = (address: number): string => `0x${(address >>> 0).toString(16).padStart(16, "0")}`;

const nameOf = ({ vm, object }: Thread): string =>
  `"${vm.strings.optionalText(vm.objects.getRef(object, ThreadField.name))}"`;

const numberOf = (vm: Runtime, object: Ref): string => `#${vm.objects.getLong(object, ThreadField.tid)}`;

function typeOf(vm: Runtime, object: Ref): string {
  const klass = vm.klassOf(object);
  return `a ${klass.binaryName}${klass === vm.classClass ? ` for ${vm.klassOfMirror(object).binaryName}` : ""}`;
}

const describeObject = (vm: Runtime, object: Ref): string => `<${hex(object)}> (${typeOf(vm, object)})`;

function wordsFor(thread: Thread): (typeof WORDS)[ThreadStatus] {
  const top = thread.status === ThreadStatus.blocked ? stackOf(thread)[0]?.method : undefined;
  return /^java\.lang\.Object::wait0?$/.test(`${top}`) ? NOTIFIED : WORDS[thread.status];
}

function heading(thread: Thread): string {
  const { vm, object, usage, id } = thread;
  const { threads } = vm.library.release;
  const number = `${numberOf(vm, object)}${threads.dumpsDecimalIds ? ` [${id}]` : ""}`;
  const identity = `${nameOf(thread)} ${number}${threads.isDaemon(vm, object) ? " daemon" : ""}`;
  const priority = `prio=${threads.priorityOf(vm, object)} os_prio=0`;
  const nid = threads.dumpsDecimalIds ? id : `0x${id.toString(16)}`;
  const activity = isCarrying(thread) ? "" : ` nid=${nid} ${wordsFor(thread)[0]}`;
  const figures = `cpu=${usage.runTime.toFixed(2)}ms tid=${hex(thread.block)}`;
  return `${identity} ${priority} ${figures}${activity}  [${hex(thread.exitFrame)}]`;
}

function frameLine(position: Position): string {
  const { name, version } = position.method.owner.module;
  const module = name === undefined ? "" : `${name}${version === undefined ? "" : `@${version}`}/`;
  return `\tat ${describePosition(position, module)}`;
}

function stackLines(thread: Thread): string[] {
  const { vm } = thread;
  const { own, mounted } = viewsOf(thread);
  const blocker = blockerOf(thread);
  const words = wordsFor(thread)[2];
  const wait = words === undefined || blocker === NULL ? undefined : `\t- ${words} ${describeObject(vm, blocker)}`;
  if (mounted === undefined) return viewLines(vm, own, wait);
  const title = `   Mounted virtual thread ${numberOf(vm, thread.current)}`;
  return [...viewLines(vm, own, undefined), title, ...viewLines(vm, mounted, wait)];
}

function viewLines(vm: Runtime, { positions, monitors }: StackView, wait: string | undefined): string[] {
  return positions.flatMap((position, depth) => {
    const locks = monitors
      .filter((monitor) => monitor.depth === depth)
      .map(({ object }) => `\t- locked ${describeObject(vm, object)}`);
    if (depth === 0 && wait !== undefined) locks.unshift(wait);
    const { method } = position;
    const isGenerated = method.owner.isHidden || method.has(Hint.lambdaForm);
    return isGenerated && locks.length === 0 ? [] : [frameLine(position), ...locks];
  });
}

function deadlockLines(vm: Runtime): string[] {
  const rings = deadlocks(vm, true);
  const lines = rings.flatMap((ring) => [
    "",
    "Found one Java-level deadlock:",
    "=============================",
    ...ring.flatMap((thread, i) => [
      `${nameOf(thread)}:`,
      `  ${describeWait(thread)},`,
      `  which is held by ${nameOf(ring[(i + 1) % ring.length])}`,
      "",
    ]),
    "Java stack information for the threads listed above:",
    "===================================================",
    ...ring.flatMap((thread) => [`${nameOf(thread)}:`, ...stackLines(thread)]),
  ]);
  return rings.length === 0 ? [] : [...lines, "", `Found ${rings.length} deadlock${rings.length > 1 ? "s" : ""}.`, ""];
}

/** An object is its own monitor here, so the two addresses are one. */
function describeWait(thread: Thread): string {
  const blocker = blockerOf(thread);
  const [address, type] = [hex(blocker), typeOf(thread.vm, blocker)];
  return thread.status === ThreadStatus.blocked
    ? `waiting to lock monitor ${address} (object ${address}, ${type})`
    : `waiting for ownable synchronizer ${address}, (${type})`;
}
