// A compiled method as the runtime sees it: its place, its sites, and its state in the code cache.
import { Kind } from "../classfile/descriptor.ts";
import type { Block } from "../classfile/type-flow.ts";
import type { Address, Ref } from "../heap/layout.ts";
import type { Root } from "../heap/spaces.ts";
import type { RefMapper } from "../heap/tracing.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { CompiledCode, Position } from "../runtime/engine.ts";
import { type Frame, FrameKind } from "../runtime/frames/frames.ts";
import { visitSlot } from "../runtime/frames/stack-roots.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { type Dependencies, Use } from "./dependencies.ts";
import { addressIn, valuesAt } from "./frame-contents.ts";
import type { Scope } from "./scope.ts";
import type { FrameDescription, SiteTable, State } from "./sites.ts";
import type { Target } from "./target.ts";

export enum Tier {
  l1 = 1,
  l2 = 2,
}

/** A way into the middle of compiled code, for a loop that is running or for a handler. */
export interface Entrance {
  readonly pc: Address;
  readonly state: State;
  /** How many locks the frame must hold. */
  readonly locks: number;
  decoded?: FrameDescription;
}

/** What a compiler makes of a method. */
export interface CodeParts {
  readonly id: number;
  readonly target: Target;
  readonly method: Method;
  readonly tier: Tier;
  readonly start: Address;
  readonly end: Address;
  /** From the frame pointer down to the stack pointer, which never moves. */
  readonly frameSize: number;
  readonly lockCount: number;
  readonly sites: SiteTable;
  /** The pooled constants, each as its low and its high half. */
  readonly constants: readonly number[];
  /** The roots that were made for the code's constants. */
  readonly roots: readonly Root[];
  readonly dependencies: Dependencies;
  readonly entrances: ReadonlyMap<Block, Entrance>;
  /** The bytes of bytecode that were compiled, inlined methods included. */
  readonly size: number;
}

export class Code implements CompiledCode {
  /** False once no new activation may start in the code. */
  isEntrant = true;
  /** Set once running activations may not go on either. Each site at which a frame could resume then calls for deoptimization. */
  isPatched = false;
  traps = 0;

  constructor(
    private readonly vm: Runtime,
    readonly parts: CodeParts,
    /** Counts the VM's compilations from 1. Unlike an id, it is never used again. */
    readonly serial: number,
    readonly enterHandler: CompiledCode["enterHandler"],
  ) {}

  get classes(): readonly Klass[] {
    const { dependencies } = this.parts;
    return [...dependencies.list(Use.body).map(({ owner }) => owner), ...dependencies.list(Use.mirror)];
  }

  /** In bytes. */
  get length(): number {
    return this.parts.end - this.parts.start;
  }

  positions(frame: Frame): readonly Position[] {
    return this.parts.sites.at(frame.pc).positions;
  }

  lockHolder(frame: Frame, record: Address): number {
    const innermost = this.parts.sites.at(frame.pc).scope;
    const { frames } = this.parts.target;
    let scope = innermost;
    while (scope.caller !== undefined && record > frame.fp + frames.lockRecordAt(scope.lockBase)) scope = scope.caller;
    return innermost.depth - scope.depth;
  }

  objectsInLocals(frame: Frame, depth: number): Ref[] {
    const site = this.parts.sites.at(frame.pc);
    let { scope } = site;
    for (let left = depth; left > 0; left--) scope = scope.caller as Scope;
    const locals = valuesAt(this.vm, frame, this.parts, site).slice(scope.base, scope.stackBase);
    return locals.filter(({ kind }) => kind === Kind.reference).map(({ low }) => low as Ref);
  }

  visitReferences(frame: Frame, visit: RefMapper): void {
    for (const location of this.parts.sites.at(frame.pc).references)
      visitSlot(this.vm.arena, addressIn(this.parts.target.frames, frame, location), visit);
  }
}

/** The code that a frame is running, if it is a compiled one. */
export const codeOf = (frame: Frame): Code | undefined =>
  frame.kind === FrameKind.compiled ? (frame.code as Code) : undefined;
