// How Java's objects look to what prints and compares JavaScript's: `console.log`, `assert`, Jest and Vitest.
//
// A deep comparison sees only own enumerable properties, and has no hook. So each wrapper has one such property, whose
// getter asks Java. The tools read it from one object and at once from the other, so it is enough that two readings in a
// row give the same text exactly if the objects are equal by `equals`.
import type { Klass } from "../../runtime/classes/klass.ts";
import { callVirtual } from "../../runtime/frames/library-calls.ts";
import { ObjectMethod } from "../../runtime/library/methods.ts";
import { lookUpMethod } from "../../runtime/linking/selection.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { nameOf } from "./classes.ts";
import { type Peer, peerOf } from "./peer.ts";

export const INSPECT = Symbol.for("nodejs.util.inspect.custom");
/** The properties that Jest copies for a diff. It would otherwise follow every public field. */
const JEST_COPIES = Symbol.for("@jest/serializableProperties");
const CLASS_NAME = Symbol("className");
/** No Java member can have this name. */
const TEXT = "toString()";
const ELEMENTS = "elements";
const OBJECT = "java/lang/Object";
/** The interfaces that define `equals` for all their implementations. */
const FAMILIES = ["java/util/List", "java/util/Set", "java/util/Map", "java/util/Map$Entry"];

/** A wrapper, or a test runner's copy of one, which has the same properties or getters but no peer. */
type Shown = Record<PropertyKey, unknown>;

interface Reading {
  readonly wrapper: WeakRef<Shown>;
  /** What `toString` gave. */
  readonly text: string;
  /** What the getter gave. */
  readonly label: string;
}

let previous: Reading | undefined;
const lastTexts = new WeakMap<Peer, string | undefined>();
const lastElements = new WeakMap<Peer, unknown[] | undefined>();

const isOpen = (wrapper: object): boolean => peerOf(wrapper)?.tether.held !== undefined;

/** Printing and comparing never throw, though Java may, and the VM may have ended or be unable to take a call. */
function orUndefined<Result>(ask: () => Result): Result | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

/** Vitest prints a failure only after the test has closed its VM. Then the last answer stands in for a new one. */
function remembered<Answer>(
  lastAnswers: WeakMap<Peer, Answer | undefined>,
  wrapper: object,
  ask: (peer: Peer) => Answer,
): Answer | undefined {
  const peer = peerOf(wrapper);
  if (peer === undefined) return undefined;
  if (!isOpen(wrapper)) return lastAnswers.get(peer);
  const answer = orUndefined(() => ask(peer));
  lastAnswers.set(peer, answer);
  return answer;
}

const toStringOf = (wrapper: object): string | undefined =>
  remembered(lastTexts, wrapper, ({ tether, root }) => {
    const { vm, sync } = tether.bridge;
    const text = sync.run("toString", (thread) => callVirtual(thread, vm.root(root), ObjectMethod.toString));
    return vm.strings.optionalText(text) ?? "null";
  });

const elementsOf = (wrapper: object): unknown[] | undefined =>
  remembered(lastElements, wrapper, (peer) => {
    const { fields } = peer.tether.bridge;
    return Array.from({ length: fields.length(peer) }, (_, i) => fields.element(peer, i));
  });

function areEqual(first: object, second: object): boolean {
  const [one, other] = [peerOf(first), peerOf(second)];
  if (one === undefined || one.tether !== other?.tether) return first === second;
  if (one.root === other.root) return true;
  const answer = orUndefined(() => {
    const { vm, sync } = one.tether.bridge;
    return sync.run("equals", (thread) =>
      callVirtual(thread, vm.root(one.root), ObjectMethod.equals, vm.root(other.root)),
    );
  });
  return Boolean(answer);
}

const titleOf = (wrapper: Shown, text?: string): string =>
  `[${wrapper[CLASS_NAME]}${text === undefined ? "" : `: ${text}`}]`;

const textOf = (wrapper: Shown): string => toStringOf(wrapper) ?? titleOf(wrapper);

function labelOf(wrapper: Shown): string {
  const text = textOf(wrapper);
  const last = previous;
  const other = last?.wrapper.deref();
  let label = text === last?.label ? `${text} (another)` : text;
  // Equal objects may print differently, as two sets do, so this one takes the label of the previous reading. That
  // label is no use if its object has changed since.
  if (last && other && areEqual(other, wrapper) && (text === last.text || textOf(other) === last.text))
    label = last.label;
  previous = { wrapper: new WeakRef(wrapper), text, label };
  return label;
}

const TEXT_PROPERTY: PropertyDescriptor = {
  enumerable: true,
  get(this: Shown): string {
    return labelOf(this);
  },
};

const ELEMENTS_PROPERTY: PropertyDescriptor = {
  enumerable: true,
  get(this: Shown): unknown {
    // Once the VM has ended, an array is equal only to itself.
    return isOpen(this) ? elementsOf(this) : labelOf(this);
  },
};

/**
 * Gives a wrapper or a promise view the property by which it is compared. For an array, that property gives the
 * elements.
 */
export const makeComparable = (wrapper: object, isArray: boolean): object =>
  Object.defineProperty(wrapper, isArray ? ELEMENTS : TEXT, isArray ? ELEMENTS_PROPERTY : TEXT_PROPERTY);

/**
 * Makes methods of `printers`, which take a wrapper. Jest's copy of a wrapper has no peer, so there they give the
 * property `key`.
 */
function appearance(key: string, printers: Record<PropertyKey, (wrapper: Shown) => unknown>): Shown {
  const members: Shown = { [JEST_COPIES]: [key] };
  for (const name of Reflect.ownKeys(printers))
    members[name] = function (this: Shown): unknown {
      return peerOf(this) === undefined ? this[key] : printers[name](this);
    };
  return members;
}

// Jest's and Vitest's messages and snapshots use `toJSON`.
const OBJECTS = appearance(TEXT, {
  [INSPECT]: (wrapper) => titleOf(wrapper, toStringOf(wrapper)),
  toJSON: textOf,
  [Symbol.toPrimitive]: (wrapper) => (isOpen(wrapper) ? wrapper.toString() : textOf(wrapper)),
});

const printArray = (array: Shown): unknown => elementsOf(array) ?? titleOf(array);

const ARRAYS = appearance(ELEMENTS, {
  [INSPECT]: printArray,
  toJSON: printArray,
  [Symbol.toPrimitive]: (array) => (isOpen(array) ? array.toString() : titleOf(array)),
});

const printView = (view: Shown): string => `[async ${view[CLASS_NAME]}]`;

const VIEWS = appearance(TEXT, { [INSPECT]: printView, toJSON: printView, [Symbol.toPrimitive]: printView });

/** The tools take objects with different tags for unequal, so all classes whose instances can be equal share a tag. */
function tagOf(vm: Runtime, klass: Klass): string {
  const family = FAMILIES.map((name) => vm.bootClass(name)).find((other) => klass.isSubtypeOf(other));
  const definer = family ?? lookUpMethod(klass, "equals", "(Ljava/lang/Object;)Z")?.owner ?? klass;
  return nameOf(definer.name === OBJECT || definer.name === "java/lang/Enum" ? klass : definer);
}

/** The members of a class's prototype that print its wrappers, or their promise views. */
export function appearanceOf(vm: Runtime, klass: Klass, isView: boolean): Shown {
  return {
    ...(isView ? VIEWS : klass.element === undefined ? OBJECTS : ARRAYS),
    [CLASS_NAME]: nameOf(klass),
    [Symbol.toStringTag]: tagOf(vm, klass),
  };
}
