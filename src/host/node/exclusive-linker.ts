// The part of a `DynamicLinker` that is the same on every system: which VM has which JNI library.
import type { DynamicLinker } from "../dynamic-linker.ts";

/** A library's variables are the process's, so one linker at a time has it. */
const users = new Map<number, DynamicLinker>();
/** The libraries of linkers that are closed. They stay mapped, as threads of theirs may still run. */
const abandoned = new Map<string, number>();

export abstract class ExclusiveLinker implements DynamicLinker {
  private readonly paths = new Map<number, string>();

  open(path: string): number | string {
    // The library's variables must not keep what an earlier VM put there.
    const stale = abandoned.get(path);
    if (stale !== undefined) this.closeShared(stale);
    abandoned.delete(path);
    const handle = this.openShared(path);
    if (handle === 0) return this.describeFailure(path);
    if ((users.get(handle) ?? this) !== this) {
      this.closeShared(handle);
      return "already loaded in another VM of this process";
    }
    users.set(handle, this);
    this.paths.set(handle, path);
    return handle;
  }

  close(handle: number): void {
    users.delete(handle);
    this.paths.delete(handle);
    this.closeShared(handle);
  }

  abandon(): void {
    for (const [handle, path] of this.paths) {
      users.delete(handle);
      abandoned.set(path, handle);
    }
    this.paths.clear();
  }

  abstract symbol(handle: number, name: string): number;
  abstract openShared(name: string): number;
  abstract closeShared(handle: number): void;
  abstract systemSymbol(name: string): number;
  /** Why `openShared` has just failed. */
  protected abstract describeFailure(path: string): string;
}
