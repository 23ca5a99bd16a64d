// Java's exceptions as JavaScript's errors, and back. One that crosses over and returns is the same object again.

import { NULL, type Ref } from "../../heap/layout.ts";
import { type Root, SpaceExhausted } from "../../heap/spaces.ts";
import { describePosition } from "../../library/natives/lang/stack-traces.ts";
import { ignoringExceptions } from "../../library/natives/lang/threads.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { callSpecial, callVirtual } from "../../runtime/frames/library-calls.ts";
import { ThrowableField } from "../../runtime/library/fields.ts";
import { libraryConstructor } from "../../runtime/library/members.ts";
import { ThrowableMethod } from "../../runtime/library/methods.ts";
import { allocateInstance } from "../../runtime/objects/allocation.ts";
import { exception, JavaException } from "../../runtime/objects/exceptions.ts";
import { backtraceOf, materialize } from "../../runtime/objects/throwables.ts";
import type { Handle, Steps, Thread } from "../../runtime/threads/thread.ts";
import { adviceFor, apiRemedy } from "../../vm/choice/advice.ts";
import { JavaError } from "../errors.ts";
import { unplaced } from "../stacks.ts";
import { defineNativeClass, ID_FIELD } from "../threads/native-class.ts";
import { CALLER } from "../threads/workers.ts";
import type { Bridge } from "./bridge.ts";
import { peerOf } from "./peer.ts";

const THROWABLE = "java/lang/Throwable";
const RUNTIME_EXCEPTION = "java/lang/RuntimeException";

const NEW_RUNTIME_EXCEPTION = libraryConstructor(RUNTIME_EXCEPTION, "(Ljava/lang/String;)V");
const MAX_CAUSES = 64;

/** A throwable in a chain of causes. */
interface Link {
  readonly throwable: Handle;
  message: string | undefined;
}

export class Failures {
  /** The errors that callbacks have passed on to Java, by their throwables. */
  private readonly rethrown = new WeakMap<object, JavaError>();
  /** The class of the exceptions that stand for JavaScript's own errors. */
  private carrier: Klass | undefined = undefined;

  constructor(private readonly bridge: Bridge) {}

  /** The error for the throwable in a root. */
  errorIn(root: Root): unknown {
    const { vm, sync } = this.bridge;
    return sync.run("Describing an exception", (thread) => this.describe(thread, vm.root(root)));
  }

  /** The error for anything that steps have thrown. */
  *errorOf(thread: Thread, caught: unknown): Steps<unknown> {
    const pending = caught instanceof SpaceExhausted ? exception("OutOfMemoryError", caught.message) : caught;
    if (!(pending instanceof JavaException)) return caught;
    try {
      return yield* this.describe(thread, yield* materialize(thread, pending));
    } catch (replacement) {
      return yield* this.errorOf(thread, replacement);
    }
  }

  /** What Java throws for something that JavaScript has thrown. */
  *throwableFor(thread: Thread, error: unknown): Steps<Ref> {
    const { vm, tether, classes, standIns } = this.bridge;
    const peer = peerOf(error instanceof JavaError ? error.throwable : error);
    if (peer?.tether === tether && vm.klassById(peer.klass).isSubclassOf(vm.bootClass(THROWABLE))) {
      if (error instanceof JavaError) this.rethrown.set(error.throwable, error);
      return vm.root(peer.root);
    }
    this.carrier ??= yield* defineNativeClass(thread, classes.loader, {
      name: "cortado/JavaScriptException",
      superName: RUNTIME_EXCEPTION,
      interfaceNames: [],
      methods: [],
    });
    standIns.makeRoom();
    const throwable = thread.handle(yield* allocateInstance(thread, this.carrier));
    standIns.add(throwable.ref, error);
    yield* callSpecial(thread, throwable.ref, NEW_RUNTIME_EXCEPTION, vm.strings.create(textOf(error)));
    return throwable.ref;
  }

  wrapperFor(error: unknown): object {
    const { faces, sync } = this.bridge;
    return faces.wrap(sync.run("Making an exception", (thread) => this.throwableFor(thread, error)));
  }

  private *describe(thread: Thread, ref: Ref): Steps<unknown> {
    const chain: Link[] = [];
    let origin: { value: unknown } | undefined;
    for (let next = ref; next !== NULL && chain.length < MAX_CAUSES; ) {
      origin = this.originOf(next);
      if (origin !== undefined || chain.some(({ throwable }) => throwable.ref === next)) break;
      const link: Link = { throwable: thread.handle(next), message: undefined };
      chain.push(link);
      next = yield* interview(thread, link);
    }
    for (const link of chain.reverse()) origin = { value: this.makeError(link, origin) };
    return origin?.value;
  }

  /** What JavaScript threw, if that is where a throwable came from. */
  private originOf(throwable: Ref): { value: unknown } | undefined {
    const { vm, faces, standIns } = this.bridge;
    const { carrier } = this;
    if (vm.klassOf(throwable) === carrier) return standIns.find(throwable, carrier.offsetOf(ID_FIELD));
    const value = this.rethrown.get(faces.wrap(throwable));
    return value && { value };
  }

  private makeError({ throwable: { ref }, message }: Link, cause: { value: unknown } | undefined): JavaError {
    const { vm, faces } = this.bridge;
    const className = vm.klassOf(ref).binaryName;
    const headline = message === undefined ? className : `${className}: ${message}`;
    const frames = backtraceOf(vm, ref)
      .filter(({ method }) => method.owner.name !== CALLER)
      .map((position) => `\n\tat ${describePosition(position)}`)
      .join("");
    const causes = cause?.value instanceof JavaError ? cause.value.javaStack : cause && textOf(cause.value);
    const javaStack = `${headline}${frames}${causes === undefined ? "" : `\nCaused by: ${causes}`}`;
    const advice =
      className === "java.lang.UnsupportedClassVersionError" ? adviceFor(message ?? "", apiRemedy) : undefined;
    const summary = advice === undefined ? headline : `${headline}. ${advice}`;
    const error = new JavaError(className, summary, faces.wrap(ref), javaStack, cause && { cause: cause.value });
    const indented = frames.replaceAll("\t", "    ");
    error.stack = `${error.name}: ${summary}${indented}`;
    return unplaced(error, indented);
  }
}

/** Fills in a link's message, and gives its cause. A subclass may compute both, and may fail at that. */
function* interview(thread: Thread, link: Link): Steps<Ref> {
  const { strings, objects } = thread.vm;
  const { throwable } = link;
  let cause = NULL;
  link.message = strings.optionalText(objects.getRef(throwable.ref, ThrowableField.detailMessage));
  function* ask(): Steps {
    const message = yield* callVirtual(thread, throwable.ref, ThrowableMethod.getLocalizedMessage);
    link.message = strings.optionalText(message);
    cause = yield* callVirtual(thread, throwable.ref, ThrowableMethod.getCause);
  }
  yield* ignoringExceptions(ask());
  return cause;
}

function textOf(error: unknown): string {
  try {
    return String(error);
  } catch {
    return "JavaScript threw a value that has no text";
  }
}
