// What both compilers build their output in. The target's emitter writes the instructions; the builder keeps all else that
// goes with them, and holds the slow paths back until the method's own code is complete.
import { isWide, Kind } from "../classfile/descriptor.ts";
import type { Block } from "../classfile/type-flow.ts";
import type { Address } from "../heap/layout.ts";
import type { Root } from "../heap/spaces.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { libraryMethod } from "../runtime/frames/library-calls.ts";
import { ObjectMethod } from "../runtime/library/methods.ts";
import { lookUpMethod, overrides } from "../runtime/linking/selection.ts";
import { Message } from "../runtime/messages.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { CodeParts, Entrance, Tier } from "./code.ts";
import { Dependencies, Use } from "./dependencies.ts";
import type { Directives } from "./directives.ts";
import type { Emitter } from "./emitter.ts";
import type { EntryPoints } from "./entry-points.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { type Destination, Label } from "./label.ts";
import { Flag, type Location, locate, payloadOf, Where, whereOf } from "./locations.ts";
import { SiteKind, SiteWriter, type State } from "./sites.ts";
import type { Listing, Target } from "./target.ts";

/** A compiler gives up on a method, which then stays in a lower tier. */
export class Bailout {
  constructor(readonly reason: string) {}
}

/** What the compilers need of their VM. */
export interface Jit {
  readonly vm: Runtime;
  readonly target: Target;
  readonly entryPoints: EntryPoints;
  readonly hierarchy: Hierarchy;
  readonly directives: Directives;
}

/** The prologue tests the stack once the frame is built, so a frame must fit in the slack below the limit. */
const MAX_FRAME_SIZE = 12 * 1024;
/** The most code that one method may have, in bytes. */
export const MAX_CODE_SIZE = 2 * 1024 * 1024;

/** One compilation's output: its instructions, slow paths, sites and constants, and what it relies on. */
export class CodeBuilder {
  readonly emitter: Emitter;
  readonly sites = new SiteWriter();
  readonly entrances = new Map<Block, Entrance>();
  readonly dependencies: Dependencies;
  /** The roots that have been made for this code's constants. */
  readonly roots: Root[] = [];
  /** The room that calls need for their stack arguments. */
  outgoingBytes = 0;
  /** The bytes of bytecode compiled so far. */
  size = 0;
  private readonly constants: number[] = [];
  private readonly slowPaths: (() => void)[] = [];

  constructor(
    readonly jit: Jit,
    readonly id: number,
    readonly method: Method,
    readonly tier: Tier,
    readonly start: Address,
    /** Stands in for the arena's bytes until the code is finished. */
    draft: Uint8Array,
    /** Set if someone wants to read the code. */
    readonly listing: Listing | undefined,
  ) {
    this.dependencies = new Dependencies(jit.vm);
    this.dependencies.add(Use.body, method);
    this.emitter = jit.target.createEmitter(this, draft);
  }

  /** To be called before each instruction. The draft goes on past the limit by more than any instruction takes. */
  checkRoom(): void {
    if (this.emitter.position - this.start > MAX_CODE_SIZE) throw new Bailout("its code is too large");
  }

  /** For a reference, `low` is its root, or 0 for null. */
  constant(kind: Kind, low: number, high: number): Location {
    const isSmall =
      kind === Kind.reference ? low === 0 : low === (low << 8) >> 8 && (!isWide(kind) || high === low >> 31);
    if (isSmall) return locate(kind, Where.small, low);
    if (kind === Kind.reference) this.dependencies.add(Use.root, low as Root);
    const isObject = kind === Kind.reference && this.jit.vm.root(low as Root) !== 0;
    return locate(kind, Where.pooled, this.constants.push(low, high) - 2) | (isObject ? Flag.nonNull : 0);
  }

  lowOf(constant: Location): number {
    return whereOf(constant) === Where.small ? payloadOf(constant) : this.constants[payloadOf(constant)];
  }

  highOf(constant: Location): number {
    return whereOf(constant) === Where.small ? payloadOf(constant) >> 31 : this.constants[payloadOf(constant) + 1];
  }

  /** The only method that a call of `resolved` on a `context` can run, as long as no new class overrides it. */
  onlyTarget(context: Klass, resolved: Method): Method | undefined {
    if (context.isInterface || resolved.owner.isInterface || context.element !== undefined) return undefined;
    const target = context === resolved.owner ? resolved : lookUpMethod(context, resolved.name, resolved.descriptor);
    if (target === undefined || target.isAbstract || !overrides(target, resolved)) return undefined;
    if (target.isFinal) return target;
    const assumption = this.jit.hierarchy.notOverridden(context, target);
    if (!assumption.holds) return undefined;
    const { assumptions } = this.dependencies;
    if (!assumptions.includes(assumption)) assumptions.push(assumption);
    return target;
  }

  /** Whether an object that `caller` passes to `Object`'s constructor may have a finalizer. If not, the call does nothing. */
  mayConstructFinalizable({ name, owner }: Method): boolean {
    // Deserialization's accessors, which are not verified, run that constructor on an object of any class.
    if (owner.isMagic) return true;
    if (name !== "<init>") return false;
    const finalize = libraryMethod(this.jit.vm, ObjectMethod.finalize);
    return owner.hasFinalizer || this.onlyTarget(owner, finalize) === undefined;
  }

  /** Returns the label of code that `emit` will write after the method's own. */
  outOfLine(emit: () => void): Label {
    const label = new Label();
    this.slowPaths.push(() => {
      this.emitter.bind(label);
      emit();
    });
    return label;
  }

  /** As `outOfLine`, for a path that ends by jumping to `resume`. */
  detour(resume: Destination, emit: () => void): Label {
    return this.outOfLine(() => {
      emit();
      this.emitter.jump(resume);
    });
  }

  /** Makes the call that was just emitted a site. */
  site(kind: SiteKind, state: State): void {
    this.sites.add(this.emitter.position, kind, state);
  }

  send(message: Message, kind: SiteKind, state: State): void {
    this.emitter.send(message);
    this.site(kind, state);
  }

  trap(kind: SiteKind, state: State): Label {
    return this.outOfLine(() => this.send(Message.deoptimize, kind, state));
  }

  /** Lets a running frame come in here. A thread may stop before its frame has come in, so the way in is a site. */
  entrance(block: Block, state: State, locks: number): void {
    const { emitter } = this;
    this.detour(emitter.position, () => {
      emitter.padForPatch();
      this.site(SiteKind.slowPath, state);
      this.entrances.set(block, { pc: emitter.position, state, locks });
    });
  }

  finish(lockCount: number, slotCount: number): CodeParts {
    const { target } = this.jit;
    const { emitter, id, method, tier, start, constants, roots, entrances, size, slowPaths } = this;
    this.listing?.note(emitter.position, "slow paths:");
    for (let i = 0; i < slowPaths.length; i++) {
      this.checkRoom();
      slowPaths[i]();
    }
    emitter.padForPatch();
    this.checkRoom();
    const frameSize = this.outgoingBytes - target.frames.homeOf(lockCount, slotCount - 1);
    if (frameSize > MAX_FRAME_SIZE) throw new Bailout("its frame is too large");
    emitter.finishFrame(frameSize);
    const sites = this.sites.finish(target.frames, lockCount);
    return {
      id,
      target,
      method,
      tier,
      start,
      end: emitter.position,
      frameSize,
      lockCount,
      sites,
      constants,
      roots,
      dependencies: this.dependencies,
      entrances,
      size,
    };
  }
}
