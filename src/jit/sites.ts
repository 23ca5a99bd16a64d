// What compiled code's frame holds wherever it can stop. Most sites never stop, so the table is packed, and decoded on demand.
import { type BasicType, Kind } from "../classfile/descriptor.ts";
import type { Address, KlassRecord } from "../heap/layout.ts";
import type { Position } from "../runtime/engine.ts";
import { Flag, kindAt, type Location, locate, payloadOf, Where, whereOf } from "./locations.ts";
import type { Scope } from "./scope.ts";
import type { FrameGeometry } from "./target.ts";

/** How a frame that has stopped at a site would go on in the interpreter. */
export enum SiteKind {
  /** By running the site's instruction. */
  poll,
  slowPath,
  /** After the instruction, with its result. */
  call,
  allocation,
  /** Only through a handler. */
  throwing,
  /** The traps, which run the instruction. `uncommon` stands for a path that was left out, or for a guess. */
  uncommon,
  /** The instruction is about to throw, which recompiling would not change. */
  failedCheck,
  /** A check that was moved out of its loop. */
  failedHoisting,
}

/** Whether a frame that has stopped at such a site may go on in the compiled code. */
const canResume = (kind: SiteKind): boolean =>
  kind === SiteKind.poll || kind === SiteKind.slowPath || kind === SiteKind.call || kind === SiteKind.allocation;

/** An object that was replaced by its fields. */
export interface VirtualObject {
  readonly klass: KlassRecord;
  /** -1 for an instance. */
  readonly length: number;
  readonly fields: readonly { readonly offset: number; readonly type: BasicType; readonly value: Location }[];
}

export interface FrameDescription {
  readonly scope: Scope;
  readonly bci: number;
  /** By slot. */
  readonly values: readonly Location[];
  readonly objects: readonly VirtualObject[];
  /** Each register and stack slot that the collector must update, once. */
  readonly references: readonly Location[];
}

export interface Site extends FrameDescription {
  readonly kind: SiteKind;
  readonly positions: readonly Position[];
}

/** A `FrameDescription`'s place in its table. */
export type State = number;

/** In place of a count of references, where the references are just those among the values, each in its own places. */
const AS_VALUES = -1;
const SITE_WORDS = 3;

export class SiteWriter {
  private readonly scopes: Scope[] = [];
  private readonly states: number[] = [];
  private readonly sites: number[] = [];

  /** Describes the first `count` of `values`. L2 also passes its replaced objects and its live references. */
  describe(
    scope: Scope,
    bci: number,
    values: readonly Location[],
    count: number,
    more?: Pick<FrameDescription, "objects" | "references">,
  ): State {
    const { states } = this;
    const state = states.length;
    if (scope.index < 0) scope.index = this.scopes.push(scope) - 1;
    states.push(scope.index, bci, count);
    for (let slot = 0; slot < count; slot++) states.push(values[slot]);
    if (more === undefined) states.push(AS_VALUES);
    else {
      states.push(more.references.length, ...more.references, more.objects.length);
      for (const { klass, length, fields } of more.objects) {
        states.push(klass, length, fields.length);
        for (const { offset, type, value } of fields) states.push(offset, type, value);
      }
    }
    return state;
  }

  /** Sites come in the order of their return addresses. */
  add(pc: Address, kind: SiteKind, state: State): void {
    this.sites.push(pc, kind, state);
  }

  finish(frames: FrameGeometry, lockCount: number): SiteTable {
    return new SiteTable(this.scopes, new Int32Array(this.states), new Int32Array(this.sites), frames, lockCount);
  }
}

export class SiteTable {
  private decoded: Map<Address, Site> | undefined = undefined;

  constructor(
    private readonly scopes: readonly Scope[],
    private readonly states: Int32Array,
    private readonly sites: Int32Array,
    private readonly frames: FrameGeometry,
    private readonly lockCount: number,
  ) {}

  /** The site whose call returns to `pc`. */
  at(pc: Address): Site {
    this.decoded ??= new Map();
    let site = this.decoded.get(pc);
    if (site === undefined) {
      const index = this.search(pc);
      const { scope, bci, values, objects, references } = this.description(this.sites[index + 2]);
      site = {
        scope,
        bci,
        values,
        objects,
        references,
        kind: this.sites[index + 1],
        positions: scope.positionsAt(bci),
      };
      this.decoded.set(pc, site);
    }
    return site;
  }

  /** The return addresses at which a frame can go on in the code. */
  resumptions(): Address[] {
    const { sites } = this;
    const found: Address[] = [];
    for (let i = 0; i < sites.length; i += SITE_WORDS) if (canResume(sites[i + 1])) found.push(sites[i]);
    return found;
  }

  description(state: State): FrameDescription {
    let at = state;
    const next = (): number => this.states[at++];
    const list = <Element>(count: number, read: () => Element): Element[] => {
      const elements: Element[] = [];
      while (elements.length < count) elements.push(read());
      return elements;
    };
    const scope = this.scopes[next()];
    const bci = next();
    const values = list(next(), next);
    const referenceCount = next();
    if (referenceCount === AS_VALUES)
      return { scope, bci, values, objects: [], references: this.referencesAmong(values) };
    const references = list(referenceCount, next);
    const objects = list(next(), () => ({
      klass: next() as KlassRecord,
      length: next(),
      fields: list(next(), () => ({ offset: next(), type: next(), value: next() })),
    }));
    return { scope, bci, values, objects, references };
  }

  private referencesAmong(values: readonly Location[]): Location[] {
    const references: Location[] = [];
    values.forEach((value, slot) => {
      if (kindAt(value) !== Kind.reference) return;
      const where = whereOf(value);
      if (where === Where.register || where === Where.spilled)
        references.push(locate(Kind.reference, where, payloadOf(value)));
      if (value & Flag.atHome)
        references.push(locate(Kind.reference, Where.spilled, this.frames.homeOf(this.lockCount, slot)));
    });
    return references;
  }

  private search(pc: Address): number {
    for (let low = 0, high = this.sites.length / SITE_WORDS; low < high; ) {
      const middle = (low + high) >> 1;
      const found = this.sites[SITE_WORDS * middle];
      if (found === pc) return SITE_WORDS * middle;
      if (found < pc) low = middle + 1;
      else high = middle;
    }
    throw new Error(`no site returns to 0x${pc.toString(16)}`);
  }
}
