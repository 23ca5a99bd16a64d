// What a runtime that started from a snapshot can ask of it. Each class, method, module and name becomes a JavaScript
// object only when something first needs it.
import type { ClassFile } from "../classfile/class-file.ts";
import type { Root } from "../heap/spaces.ts";
import type { Field } from "./classes/field.ts";
import type { Klass } from "./classes/klass.ts";
import type { Module } from "./classes/loader.ts";
import type { Method } from "./classes/method.ts";
import type { SavedNames } from "./namespace.ts";

/** Thrown on finding that a snapshot was made for another engine or processor. */
export class UnfitArchive {}

/** `klass`, `method` and `module` are called at most once for an id, and enter their result in the runtime's table. */
export interface Archive {
  klass(id: number): Klass;
  method(id: number): Method;
  module(id: number): Module;
  /** Two numbers for each of the snapshot's methods: the address of the constant-pool cache, and the number of sites. */
  caches(): Int32Array;
  readonly literals: SavedNames<Root> | undefined;
  /** How many pairs the pair cache holds. */
  readonly pairCount: number;
  /** What `Engine.save` gave. */
  readonly engine: unknown;
}

/** The parts of a class that most classes never need, and that stay in the snapshot until asked for. */
export interface SavedClass {
  file(): ClassFile | undefined;
  fields(owner: Klass): Field[];
  /** The index of a method that the class declares, or -1. With no descriptor, any of that name. */
  findMethod(name: string, descriptor: string | undefined): number;
  /** The method at `index`, if it has a record in the snapshot. */
  linkedMethod(index: number): Method | undefined;
  subtypes(): Klass[];
  resolved(): Map<number, object | Root>;
}
