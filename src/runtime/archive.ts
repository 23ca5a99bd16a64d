// What a runtime that started from a snapshot can ask of it. Each class, method, module and name becomes a JavaScript
// object only when something first needs it.
import type { ClassFile } from "../classfile/class-file.ts";
import type { Root } from "../heap/spaces.ts";
import type { Field } from "./classes/field.ts";
import type { Klass } from "./classes/klass.ts";
import type { Module } from "./classes/loader.ts";
import type { Method } from "./classes/method.ts";

/** Thrown on finding that a snapshot was made for another engine or processor. */
export class UnfitArchive {}

/** Each is asked at most once for an id, and enters what it makes in the runtime's table. */
export interface Archive {
  klass(id: number): Klass;
  method(id: number): Method;
  module(id: number): Module;
  /** For each of its methods in turn, the constant-pool cache and its number of sites. */
  caches(): Int32Array;
  readonly literals: SavedNames<Root> | undefined;
  /** How many pairs the pair cache holds. */
  readonly pairCount: number;
  /** What `Engine.save` gave. */
  readonly engine: unknown;
}

/** The parts of a class that most never need. */
export interface SavedClass {
  file(): ClassFile | undefined;
  fields(owner: Klass): Field[];
  /** The index of a method that it declares, or -1. With no descriptor, any of that name. */
  findMethod(name: string, descriptor: string | undefined): number;
  /** The method at `index`, if it has a record in the snapshot. */
  linkedMethod(index: number): Method | undefined;
  subtypes(): Klass[];
  resolved(): Map<number, object | Root>;
}

export interface SavedNames<Value> {
  get(name: string): Value | undefined;
  names(): string[];
}

/** A map by name, whose first entries may lie in a snapshot. */
export class Namespace<Value> {
  saved: SavedNames<Value> | undefined = undefined;
  private readonly known = new Map<string, Value>();

  get(name: string): Value | undefined {
    let value = this.known.get(name);
    if (value === undefined && this.saved !== undefined) {
      value = this.saved.get(name);
      if (value !== undefined) this.known.set(name, value);
    }
    return value;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  set(name: string, value: Value): void {
    this.known.set(name, value);
  }

  clear(): void {
    this.known.clear();
  }

  keys(): string[] {
    return [...new Set([...(this.saved?.names() ?? []), ...this.known.keys()])];
  }

  /** Slow after a snapshot, as it restores them all. */
  values(): Value[] {
    if (this.saved === undefined) return [...this.known.values()];
    return this.keys().map((name) => this.get(name) as Value);
  }
}
