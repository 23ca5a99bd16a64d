// What C points to: the `JavaVM` and each `JNIEnv`, with their tables of functions. C's own threads use them, and so do
// destructors after the VM has gone. So they lie outside the arena, and are never freed.
import { SpaceExhausted } from "../heap/spaces.ts";
import type { ForeignMemory } from "../host/foreign-memory.ts";
import type { VmFunctions } from "./back-end.ts";

/** Each table starts with null entries. */
const RESERVED_VM_ENTRIES = 3;
const RESERVED_ENV_ENTRIES = 4;

export class JavaVm {
  /** The `JavaVM*`. */
  readonly address: number;
  readonly hookCaller: number;
  private readonly envTable: number;
  /** The `JNIEnv*`s of threads that have ended. */
  private readonly spareEnvs: number[] = [];

  constructor(
    private readonly memory: ForeignMemory,
    private readonly pointerSize: number,
    private readonly functions: VmFunctions,
    private readonly envFunctionCount: number,
  ) {
    const { destroyJavaVm, attachCurrentThread, detachCurrentThread, getEnv } = functions;
    // The last is `AttachCurrentThreadAsDaemon`.
    const entries = [destroyJavaVm, attachCurrentThread, detachCurrentThread, getEnv, attachCurrentThread];
    this.address = this.allocate([this.allocate([...nulls(RESERVED_VM_ENTRIES), ...entries])]);
    this.hookCaller = functions.hookCaller;
    this.envTable = this.allocate(nulls(RESERVED_ENV_ENTRIES + envFunctionCount));
  }

  /** Fills the `JNIEnv` table with these process addresses. */
  setEnvFunctions(entries: readonly number[]): void {
    this.write(this.envTable + RESERVED_ENV_ENTRIES * this.pointerSize, entries);
  }

  /** A `JNIEnv*` that no other living thread has. A `JNIEnv` holds the table's address and nothing else. */
  takeEnv(): number {
    return this.spareEnvs.pop() ?? this.allocate([this.envTable]);
  }

  returnEnv(env: number): void {
    this.spareEnvs.push(env);
  }

  /** From now on every thread counts as detached, and no JNI function does anything. */
  close(): void {
    this.setEnvFunctions(nulls(this.envFunctionCount).fill(this.functions.returnZero));
    this.functions.close();
  }

  /** Returns the address of a new C array of these pointers. */
  private allocate(pointers: readonly number[]): number {
    const array = this.memory.reallocate(0, pointers.length * this.pointerSize);
    if (array === 0) throw new SpaceExhausted("C heap space");
    this.write(array, pointers);
    return array;
  }

  private write(array: number, pointers: readonly number[]): void {
    for (let i = 0; i < pointers.length; i++) this.memory.setPointer(array + i * this.pointerSize, pointers[i]);
  }
}

const nulls = (count: number): number[] => new Array<number>(count).fill(0);
