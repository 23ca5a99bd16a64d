// The console, as the JLine of Java 17 and 21 sees it, for `jshell` and `System.console`. Later ones use the foreign linker.

import { BasicType } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { Poll } from "../../../host/posix/open-file.ts";
import { INFINITE, STD_INPUT_HANDLE, WAIT_TIMEOUT } from "../../../host/win32/constants.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { Waitable } from "../../../host/win32/reactor.ts";
import { loadClass } from "../../../runtime/classes/class-loading.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { call } from "../../../runtime/frames/calls.ts";
import { type InstanceField, instanceFields } from "../../../runtime/library/members.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception, nonNull, thrown } from "../../../runtime/objects/exceptions.ts";
import { readValue } from "../../../runtime/objects/values.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { waitUntil } from "../../io/descriptors.ts";
import { handleOfStream } from "../../windows/handles.ts";

// A `COORD` that is passed by value travels as an int.

const PACKAGE = "jdk/internal/org/jline/terminal/impl/jna/win";
const LAST_ERROR = "jdk/internal/org/jline/terminal/impl/jna/LastErrorException";

const PointerField = instanceFields(`${PACKAGE}/Pointer`, { value: "long" });
const CountField = instanceFields(`${PACKAGE}/IntByReference`, { value: "int" });

/** Room for the largest of the structures. */
const STRUCTURE_SIZE = 24;

type MemberType = BasicType.boolean | BasicType.char | BasicType.short | BasicType.int | Structure;

/** A class that mirrors a structure of Win32's, field for field. */
interface Structure {
  readonly className: string;
  readonly members: readonly { readonly field: InstanceField; readonly offset: number; readonly type: MemberType }[];
}

function structure(name: string, layout: Record<string, [offset: number, type: MemberType]>): Structure {
  const className = `${PACKAGE}/Kernel32$${name}`;
  const members = Object.entries(layout).map(([member, [offset, type]]) => {
    const fields = instanceFields(className, { [member]: typeof type === "object" ? "reference" : "primitive" });
    return { field: fields[member], offset, type };
  });
  return { className, members };
}

const [BOOL, WCHAR, WORD, DWORD] = [BasicType.boolean, BasicType.char, BasicType.short, BasicType.int] as const;
const COORD = structure("COORD", { X: [0, WORD], Y: [2, WORD] });
const SMALL_RECT = structure("SMALL_RECT", { Left: [0, WORD], Top: [2, WORD], Right: [4, WORD], Bottom: [6, WORD] });
const CHARACTER = structure("UnionChar", { UnicodeChar: [0, WCHAR] });
const CHAR_INFO = structure("CHAR_INFO", { uChar: [0, CHARACTER], Attributes: [2, WORD] });
const SCREEN_BUFFER_INFO = structure("CONSOLE_SCREEN_BUFFER_INFO", {
  dwSize: [0, COORD],
  dwCursorPosition: [4, COORD],
  wAttributes: [8, WORD],
  srWindow: [10, SMALL_RECT],
  dwMaximumWindowSize: [18, COORD],
});
const KEY_EVENT = structure("KEY_EVENT_RECORD", {
  bKeyDown: [0, BOOL],
  wRepeatCount: [4, WORD],
  wVirtualKeyCode: [6, WORD],
  wVirtualScanCode: [8, WORD],
  uChar: [10, CHARACTER],
  dwControlKeyState: [12, DWORD],
});
const MOUSE_EVENT = structure("MOUSE_EVENT_RECORD", {
  dwMousePosition: [0, COORD],
  dwButtonState: [4, DWORD],
  dwControlKeyState: [8, DWORD],
  dwEventFlags: [12, DWORD],
});
const EVENT = structure("INPUT_RECORD$EventUnion", {
  KeyEvent: [0, KEY_EVENT],
  MouseEvent: [0, MOUSE_EVENT],
  WindowBufferSizeEvent: [0, structure("WINDOW_BUFFER_SIZE_RECORD", { dwSize: [0, COORD] })],
  MenuEvent: [0, structure("MENU_EVENT_RECORD", { dwCommandId: [0, DWORD] })],
  FocusEvent: [0, structure("FOCUS_EVENT_RECORD", { bSetFocus: [0, BOOL] })],
});
const INPUT_RECORD = structure("INPUT_RECORD", { EventType: [0, WORD], Event: [4, EVENT] });

/** The structure that an object mirrors. */
function pack(vm: Runtime, object: Ref, { members }: Structure, into: Buffer = Buffer.alloc(STRUCTURE_SIZE)): Buffer {
  for (const { field, offset, type } of members) {
    const at = vm.objects.fieldAddress(object, field);
    if (typeof type === "object")
      pack(vm, readValue(vm.arena, BasicType.reference, at) as Ref, type, into.subarray(offset));
    else if (type === WORD || type === WCHAR)
      into.writeUInt16LE(Number(readValue(vm.arena, type, at)) & 0xffff, offset);
    else into.writeInt32LE(Number(readValue(vm.arena, type, at)), offset);
  }
  return into;
}

/** One call of a native, which sees the classes that its receiver sees. */
class Call {
  readonly vm: Runtime;
  private readonly receiver: Klass;

  constructor(
    private readonly thread: Thread,
    self: Ref,
  ) {
    this.vm = thread.vm;
    this.receiver = this.vm.klassOf(self);
  }

  *allocate(className: string): Steps<Ref> {
    const klass = yield* loadClass(this.thread, this.receiver.loader, className);
    yield* initialize(this.thread, klass);
    return this.vm.objects.allocate(klass);
  }

  /** Fills an object from the structure that it mirrors, and returns that object. */
  *unpack(bytes: Buffer, { members }: Structure, into: Ref): Steps<Ref> {
    const { objects } = this.vm;
    const object = this.thread.handle(into);
    for (const { field, offset, type } of members) {
      if (typeof type === "object") {
        const part = yield* this.unpack(bytes.subarray(offset), type, yield* this.allocate(type.className));
        objects.write(BasicType.reference, objects.fieldAddress(object.ref, field), part);
      } else {
        const value = type === WORD || type === WCHAR ? bytes.readUInt16LE(offset) : bytes.readInt32LE(offset);
        objects.write(type, objects.fieldAddress(object.ref, field), type === BOOL ? value !== 0 : value);
      }
    }
    return object.ref;
  }

  /** Throws a `LastErrorException` for a function that has failed. */
  *check(hasSucceeded: boolean): Steps {
    if (hasSucceeded) return;
    const code = BigInt(this.vm.host.win32.lastError());
    const error = this.thread.handle(yield* this.allocate(LAST_ERROR));
    yield* call(this.thread, this.vm.klassOf(error.ref).method("<init>", "(J)V"), [error.ref, code]);
    throw thrown(error.ref);
  }
}

const handleIn = (vm: Runtime, pointer: Ref): number => Number(vm.objects.getLong(pointer, PointerField.value));
const coordIn = (vm: Runtime, coord: Ref): number => pack(vm, coord, COORD).readInt32LE(0);
/** A live view of an `IntByReference`'s value. */
const countIn = (vm: Runtime, count: Ref): Uint8Array =>
  vm.arena.bytes(vm.objects.fieldAddress(count, CountField.value), 4);

/** Tells whether the handle has been signalled in time. */
function* waitFor(thread: Thread, handle: number, milliseconds: number): Steps<boolean> {
  const waitable = new Waitable(thread.vm.host.win32.reactor, handle).retain();
  try {
    const isReady = (): boolean => waitable.poll() !== Poll.none;
    const limit = milliseconds === INFINITE ? undefined : milliseconds >>> 0;
    return (yield* waitUntil(thread, [waitable], isReady, limit)) === "ready";
  } finally {
    waitable.release();
  }
}

const fill =
  (target: typeof Kernel32.FillConsoleOutputAttribute) =>
  (thread: Thread, self: Ref, screen: Ref, value: number, length: number, start: Ref, count: Ref): Steps => {
    const { vm } = thread;
    const parameters = [handleIn(vm, screen), value, length, coordIn(vm, start), countIn(vm, count)] as const;
    return new Call(thread, self).check(vm.host.win32.call(target, ...parameters));
  };

const set =
  (target: typeof Kernel32.SetConsoleMode) =>
  (thread: Thread, self: Ref, console: Ref, value: number): Steps =>
    new Call(thread, self).check(thread.vm.host.win32.call(target, handleIn(thread.vm, console), value));

// The descriptors would fill two lines each, so here the package's name stands as "@" in them.
const natives = instanceNatives(`${PACKAGE}/Kernel32Impl`, {
  *"GetStdHandle(I)L@/Pointer;"(thread, self, which) {
    const pointer = yield* new Call(thread, self).allocate(`${PACKAGE}/Pointer`);
    thread.vm.objects.setLong(pointer, PointerField.value, BigInt(handleOfStream(thread.vm, STD_INPUT_HANDLE - which)));
    return pointer;
  },
  *"WaitForSingleObject(L@/Pointer;I)I"(thread, _, handle, milliseconds) {
    return (yield* waitFor(thread, handleIn(thread.vm, handle), milliseconds)) ? 0 : WAIT_TIMEOUT;
  },
  // It reads one event, however many there is room for.
  *"ReadConsoleInput(L@/Pointer;[L@/Kernel32$INPUT_RECORD;IL@/IntByReference;)V"(thread, self, input, into, _, count) {
    const { vm } = thread;
    const [context, handle, record] = [new Call(thread, self), handleIn(vm, input), Buffer.alloc(STRUCTURE_SIZE)];
    const [events, counter] = [thread.handle(nonNull(into)), thread.handle(count)];
    if (vm.objects.length(into) === 0) throw exception("ArrayIndexOutOfBoundsException");
    yield* waitFor(thread, handle, INFINITE);
    yield* context.check(vm.host.win32.call(Kernel32.ReadConsoleInputW, handle, record, 1, countIn(vm, counter.ref)));
    const event = yield* context.unpack(record, INPUT_RECORD, yield* context.allocate(INPUT_RECORD.className));
    vm.objects.setElement(events.ref, 0, event);
  },
  "GetConsoleMode(L@/Pointer;L@/IntByReference;)V": (thread, self, console, mode) => {
    const { vm } = thread;
    return new Call(thread, self).check(
      vm.host.win32.call(Kernel32.GetConsoleMode, handleIn(vm, console), countIn(vm, mode)),
    );
  },
  *"GetConsoleScreenBufferInfo(L@/Pointer;L@/Kernel32$CONSOLE_SCREEN_BUFFER_INFO;)V"(thread, self, screen, into) {
    const { vm } = thread;
    const [context, info] = [new Call(thread, self), Buffer.alloc(STRUCTURE_SIZE)];
    yield* context.check(vm.host.win32.call(Kernel32.GetConsoleScreenBufferInfo, handleIn(vm, screen), info));
    yield* context.unpack(info, SCREEN_BUFFER_INFO, into);
  },
  "SetConsoleMode(L@/Pointer;I)V": set(Kernel32.SetConsoleMode),
  "SetConsoleTextAttribute(L@/Pointer;S)V": set(Kernel32.SetConsoleTextAttribute),
  "SetConsoleCursorPosition(L@/Pointer;L@/Kernel32$COORD;)V": (thread, self, screen, position) =>
    set(Kernel32.SetConsoleCursorPosition)(thread, self, screen, coordIn(thread.vm, position)),
  "SetConsoleTitle(Ljava/lang/String;)V": (thread, self, title) =>
    new Call(thread, self).check(thread.vm.host.win32.call(Kernel32.SetConsoleTitleW, thread.vm.strings.text(title))),
  "FillConsoleOutputCharacter(L@/Pointer;CIL@/Kernel32$COORD;L@/IntByReference;)V": fill(
    Kernel32.FillConsoleOutputCharacterW,
  ),
  "FillConsoleOutputAttribute(L@/Pointer;SIL@/Kernel32$COORD;L@/IntByReference;)V": fill(
    Kernel32.FillConsoleOutputAttribute,
  ),
  "WriteConsoleW(L@/Pointer;[CIL@/IntByReference;L@/Pointer;)V": (thread, self, screen, text, length, count) => {
    const { vm } = thread;
    if (length >>> 0 > vm.objects.length(nonNull(text))) throw exception("ArrayIndexOutOfBoundsException");
    const parameters = [handleIn(vm, screen), vm.objects.bytes(text), length, countIn(vm, count), null] as const;
    return new Call(thread, self).check(vm.host.win32.call(Kernel32.WriteConsoleW, ...parameters));
  },
  "ScrollConsoleScreenBuffer(L@/Pointer;L@/Kernel32$SMALL_RECT;L@/Kernel32$SMALL_RECT;L@/Kernel32$COORD;L@/Kernel32$CHAR_INFO;)V":
    (thread, self, screen, part, clip, target, filler) => {
      const { vm } = thread;
      const areas = [pack(vm, part, SMALL_RECT), clip === NULL ? null : pack(vm, clip, SMALL_RECT)] as const;
      const parameters = [handleIn(vm, screen), ...areas, coordIn(vm, target), pack(vm, filler, CHAR_INFO)] as const;
      return new Call(thread, self).check(vm.host.win32.call(Kernel32.ScrollConsoleScreenBufferW, ...parameters));
    },
});

const inFull = Object.entries(natives.functions).map(([key, native]) => [key.replaceAll("@", PACKAGE), native]);

export const lineEditorNatives = (): NativeTable[] => [
  { className: natives.className, functions: Object.fromEntries(inFull) },
  staticNatives(natives.className, { "initIDs()V": () => {} }),
];
