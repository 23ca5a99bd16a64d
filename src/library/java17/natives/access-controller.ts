// What the security manager asks of the stack.
import { NULL, type Ref } from "../../../heap/layout.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { Frame, FrameKind, isCallPlumbing } from "../../../runtime/frames/frames.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { stackOf } from "../../natives/lang/stack-traces.ts";

const CONTROLLER = "java/security/AccessController";

/** The method that marks a privileged action. It is never compiled, so that a walk can read its arguments. */
export const PRIVILEGED_FRAME = "java.security.AccessController::executePrivileged";

const InheritingThreadField = instanceFields("java/lang/Thread", { inheritedAccessControlContext: "reference" });
const ContextField = instanceFields("java/security/AccessControlContext", {
  context: "reference",
  isPrivileged: "boolean",
  isAuthorized: "boolean",
  privilegedContext: "reference",
});

enum PrivilegedLocal {
  context = 1,
  caller = 2,
}

/** The protection domains on the stack, down to the newest privileged action. Null if that allows everything. */
function* stackContext(thread: Thread): Steps<Ref> {
  const { vm } = thread;
  const { arena, objects } = vm;
  const klass = vm.bootClass("java/security/AccessControlContext");
  yield* initialize(thread, klass);
  const controller = vm.bootClass(CONTROLLER);
  const domains = new Set<Ref>();
  const add = ({ protectionDomain }: Klass): void => {
    if (protectionDomain !== 0) domains.add(vm.root(protectionDomain));
  };
  let privileged: Ref | undefined;
  for (const frame = new Frame(thread); frame.kind !== FrameKind.none && privileged === undefined; frame.next()) {
    for (const { method } of frame.positions) {
      add(method.owner);
      if (method.owner !== controller || method.name !== "executePrivileged") continue;
      privileged = arena.ref(frame.local(PrivilegedLocal.context));
      const caller = arena.ref(frame.local(PrivilegedLocal.caller));
      if (caller !== NULL) add(vm.klassOfMirror(caller));
    }
  }
  if (domains.size === 0 && privileged === NULL) return NULL;
  const context = objects.allocate(klass);
  if (domains.size > 0)
    objects.setRef(
      context,
      ContextField.context,
      objects.arrayOf(vm.bootClass("java/security/ProtectionDomain"), [...domains]),
    );
  objects.setRef(context, ContextField.privilegedContext, privileged ?? NULL);
  objects.setBoolean(context, ContextField.isPrivileged, privileged !== undefined);
  objects.setBoolean(context, ContextField.isAuthorized, true);
  return context;
}

function classContext(thread: Thread): Ref {
  const { vm } = thread;
  const callers = stackOf(thread).filter(({ method }) => !method.isNative && !isCallPlumbing(method));
  return vm.objects.arrayOf(
    vm.classClass,
    callers.map(({ method }) => vm.mirrorOf(method.owner)),
  );
}

export const accessControllerNatives = [
  staticNatives(CONTROLLER, {
    "getStackAccessControlContext()Ljava/security/AccessControlContext;": stackContext,
    "getInheritedAccessControlContext()Ljava/security/AccessControlContext;": ({ vm, object }) =>
      vm.objects.getRef(object, InheritingThreadField.inheritedAccessControlContext),
    "getProtectionDomain(Ljava/lang/Class;)Ljava/security/ProtectionDomain;": ({ vm }, mirror) =>
      vm.root(vm.klassOfMirror(mirror).protectionDomain),
    // An object that is passed to a native method exists, whatever a compiler has done.
    "ensureMaterializedForStackWalk(Ljava/lang/Object;)V": () => {},
  }),
  instanceNatives("java/lang/SecurityManager", { "getClassContext()[Ljava/lang/Class;": classContext }),
];
