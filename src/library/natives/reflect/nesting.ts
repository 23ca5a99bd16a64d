// The natives of `Class` that follow its attributes to other classes: inner classes, nests and sealed hierarchies.
import { u2 } from "../../../classfile/bytes.ts";
import { NULL } from "../../../heap/layout.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { resolveClass } from "../../../runtime/linking/class-resolution.ts";
import { nestHostOf, nestMemberIndexes } from "../../../runtime/linking/nests.ts";
import { poolOf } from "../../../runtime/linking/outcomes.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import { exception, JavaException } from "../../../runtime/objects/exceptions.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { mirrorArray } from "./members.ts";

/** The constant-pool entries of the classes that are members of `outer`. */
const memberIndexes = ({ file, name }: Klass): number[] =>
  file
    ?.innerClasses()
    .filter(({ innerIndex, outerIndex }) => innerIndex !== 0 && outerIndex !== 0 && file.pool.text(outerIndex) === name)
    .map(({ innerIndex }) => innerIndex) ?? [];

/** Whether `outer` knows `inner`, and not just a class of its name, as a member or else as a local or anonymous class. */
function* listsInner(thread: Thread, outer: Klass, inner: Klass, isMember: boolean): Steps<boolean> {
  const locals =
    outer.file?.innerClasses().filter(({ innerIndex, outerIndex }) => innerIndex !== 0 && outerIndex === 0) ?? [];
  const indexes = isMember ? memberIndexes(outer) : locals.map(({ innerIndex }) => innerIndex);
  const index = indexes.find((candidate) => poolOf(outer).text(candidate) === inner.name);
  return index !== undefined && (yield* resolveClass(thread, outer, index)) === inner;
}

/** The classes in a list attribute, but for those that cannot be resolved. */
function* resolvable(thread: Thread, from: Klass, indexes: readonly number[]): Steps<Klass[]> {
  const classes: Klass[] = [];
  for (const index of indexes) {
    try {
      classes.push(yield* resolveClass(thread, from, index));
    } catch (error) {
      if (!(error instanceof JavaException) || thread.vm.isException(error, "java/lang/VirtualMachineError"))
        throw error;
    }
  }
  return classes;
}

export const nestingNatives = instanceNatives("java/lang/Class", {
  *"getDeclaringClass0()Ljava/lang/Class;"(thread, self) {
    const klass = thread.vm.klassOfMirror(self);
    const { nesting } = klass;
    if (nesting === undefined) return NULL;
    const isMember = nesting.outerIndex !== 0;
    const enclosing = klass.file?.attributeBytes("EnclosingMethod");
    const index = isMember || enclosing === undefined ? nesting.outerIndex : u2(enclosing, 0);
    if (index === 0) return NULL;
    const outer = yield* resolveClass(thread, klass, index);
    if (!(yield* listsInner(thread, outer, klass, isMember)))
      throw exception(
        "IncompatibleClassChangeError",
        `${outer.binaryName} and ${klass.binaryName} disagree on InnerClasses attribute`,
      );
    return isMember ? thread.vm.mirrorOf(outer) : NULL;
  },
  *"getDeclaredClasses0()[Ljava/lang/Class;"(thread, self) {
    const klass = thread.vm.klassOfMirror(self);
    const members: Klass[] = [];
    for (const index of memberIndexes(klass)) members.push(yield* resolveClass(thread, klass, index));
    return mirrorArray(thread.vm, members);
  },
  "getSimpleBinaryName0()Ljava/lang/String;": ({ vm }, self) => {
    const klass = vm.klassOfMirror(self);
    const index = klass.nesting?.nameIndex ?? 0;
    return index === 0 ? NULL : vm.strings.literal(poolOf(klass).utf8(index));
  },
  *"getEnclosingMethod0()[Ljava/lang/Object;"(thread, self) {
    const { vm } = thread;
    const klass = vm.klassOfMirror(self);
    const attribute = klass.file?.attributeBytes("EnclosingMethod");
    if (attribute === undefined) return NULL;
    const enclosing = yield* resolveClass(thread, klass, u2(attribute, 0));
    const pool = poolOf(klass);
    const method = u2(attribute, 2);
    const nameAndType =
      method === 0
        ? [NULL, NULL]
        : [pool.first(method), pool.second(method)].map((index) => vm.strings.create(pool.utf8(index)));
    return vm.objects.arrayOf(vm.bootClass("java/lang/Object"), [vm.mirrorOf(enclosing), ...nameAndType]);
  },
  *"getNestHost0()Ljava/lang/Class;"(thread, self) {
    return thread.vm.mirrorOf(yield* nestHostOf(thread, thread.vm.klassOfMirror(self)));
  },
  *"getNestMembers0()[Ljava/lang/Class;"(thread, self) {
    const host = yield* nestHostOf(thread, thread.vm.klassOfMirror(self));
    const members = [host];
    for (const member of yield* resolvable(thread, host, nestMemberIndexes(host)))
      if ((yield* nestHostOf(thread, member)) === host) members.push(member);
    return mirrorArray(thread.vm, members);
  },
  *"getPermittedSubclasses0()[Ljava/lang/Class;"(thread, self) {
    const klass = thread.vm.klassOfMirror(self);
    const { file } = klass;
    const listed =
      file !== undefined && file.majorVersion >= 61 ? file.indexListAttribute("PermittedSubclasses") : undefined;
    if (listed === undefined) return NULL;
    const permitted = (yield* resolvable(thread, klass, listed)).filter(({ element }) => element === undefined);
    return mirrorArray(thread.vm, permitted);
  },
});
