// The StackMapTable attribute (JVMS 4.7.4).
import { s4 } from "../bytes.ts";
import type { Code } from "../class-file.ts";
import { Tag } from "../constant-pool.ts";
import { Op } from "../opcodes.ts";
import { ClassRejected } from "./errors.ts";
import type { Frame } from "./frame.ts";
import { isSecondHalf, isTwoSlots, secondHalf, Type } from "./types.ts";

/** The types that a stack map declares at one bci. Frames share their arrays. */
export interface DeclaredFrame {
  readonly bci: number;
  readonly locals: readonly Type[];
  readonly stack: readonly Type[];
  readonly isThisUninitialized: boolean;
}

/** The first frame_type of each kind of frame. */
enum FrameType {
  sameLocalsOneStackItem = 64,
  reserved = 128,
  sameLocalsOneStackItemExtended = 247,
  chop = 248,
  sameExtended = 251,
  full = 255,
}

const OBJECT_TAG = 7;
const UNINITIALIZED_TAG = 8;
const NO_TYPES: readonly Type[] = [];
const NO_FRAMES: readonly DeclaredFrame[] = [];

/** A table that cannot even be read. Unlike other faults, it does not send a version 50 class on to inference. */
export class UnreadableStackMap extends ClassRejected {
  constructor(problem: string) {
    super("java/lang/ClassFormatError", `StackMapTable format error: ${problem}`);
  }
}

/** The frames of the method that `frame` has just entered, in order. `starts` is non-zero at each instruction. */
export function readStackMap(frame: Frame, code: Code, locals: Type[], starts: Uint8Array): readonly DeclaredFrame[] {
  const { file } = frame.types;
  const at = file.findAttribute("StackMapTable", code.attributes);
  if (at === 0 || s4(file.bytes, at - 4) === 0) return NO_FRAMES;
  return new StackMapReader(frame, code, starts, file.bytes, at).readFrames(locals);
}

class StackMapReader {
  private readonly end: number;
  private isThisUninitialized: boolean;

  constructor(
    private readonly frame: Frame,
    private readonly code: Code,
    private readonly starts: Uint8Array,
    private readonly bytes: Uint8Array,
    private at: number,
  ) {
    this.end = at + s4(bytes, at - 4);
    this.isThisUninitialized = frame.isThisUninitialized;
  }

  readFrames(initialLocals: readonly Type[]): DeclaredFrame[] {
    const { maxLocals, maxStack } = this.code;
    const frames: DeclaredFrame[] = [];
    let locals = initialLocals;
    let bci = -1;
    const count = this.u2();
    const { countsFramesAfterwards } = this.frame.types.dialect;
    if (count === 0 && countsFramesAfterwards) return frames;
    for (let left = count; left > 0; left--) {
      if (this.at === this.end && countsFramesAfterwards) throw new UnreadableStackMap("wrong attribute size");
      const type = this.u1();
      let stack = NO_TYPES;
      bci += 1 + (type < FrameType.reserved ? type % FrameType.sameLocalsOneStackItem : this.u2());
      if (type === FrameType.full) {
        this.isThisUninitialized = false;
        locals = this.readTypes([], this.u2(), maxLocals);
        stack = this.readTypes([], this.u2(), maxStack);
      } else if (type > FrameType.sameExtended) {
        locals = this.readTypes(locals.slice(), type - FrameType.sameExtended, maxLocals);
      } else if (type >= FrameType.chop) {
        if (type !== FrameType.sameExtended) locals = this.chop(locals, FrameType.sameExtended - type);
      } else if (type >= FrameType.reserved && type < FrameType.sameLocalsOneStackItemExtended) {
        throw new UnreadableStackMap("reserved frame type");
      } else if (type >= FrameType.sameLocalsOneStackItem) stack = this.readTypes([], 1, maxStack);
      if (!this.starts[bci]) this.frame.fail("StackMapTable error: bad offset");
      frames.push({ bci, locals, stack, isThisUninitialized: this.isThisUninitialized });
    }
    if (this.at !== this.end) throw new UnreadableStackMap("wrong attribute size");
    return frames;
  }

  private chop(locals: readonly Type[], count: number): Type[] {
    let length = locals.length;
    for (let left = count; left > 0; left--) {
      if (length === 0) this.frame.failFormat("StackMapTable format error: bad type array size");
      length -= isSecondHalf(locals[length - 1]) ? 2 : 1;
    }
    const kept = locals.slice(0, length);
    this.isThisUninitialized = kept.includes(Type.uninitializedThis);
    return kept;
  }

  private readTypes(types: Type[], count: number, limit: number): Type[] {
    for (let left = count; left > 0; left--) {
      const type = this.readType();
      types.push(type);
      if (isTwoSlots(type)) types.push(secondHalf(type));
    }
    if (types.length > limit) this.frame.failFormat("StackMapTable format error: bad type array size");
    return types;
  }

  private readType(): Type {
    const tag = this.u1();
    if (tag === Type.uninitializedThis) this.isThisUninitialized = true;
    if (tag < OBJECT_TAG) return tag;
    if (tag > UNINITIALIZED_TAG) throw new UnreadableStackMap("bad verification type");
    const operand = this.u2();
    const { types } = this.frame;
    if (tag === OBJECT_TAG) {
      if (types.file.pool.tag(operand) !== Tag.Class) throw new UnreadableStackMap("bad class index");
      return types.ofClass(operand);
    }
    if (!this.starts[operand] || this.code.bytecode[operand] !== Op.new)
      this.frame.failFormat("StackMapTable format error: bad offset for Uninitialized");
    return Type.uninitialized + operand;
  }

  private u1(): number {
    if (this.at >= this.end) throw new UnreadableStackMap("access beyond the end of attribute");
    return this.bytes[this.at++];
  }

  private u2(): number {
    return (this.u1() << 8) | this.u1();
  }
}
