// Opens shared objects with the system's dynamic linker.

import type { DynamicLinker } from "../dynamic-linker.ts";
import { loadKoffi } from "../node/koffi.ts";
import { dynamicSymbols } from "./elf.ts";

const RTLD_DEFAULT = 0;
const RTLD_LAZY = 1;
const RTLD_DEEPBIND = 8;
/** Node's executable holds the live copies of these: `std::cout`, `std::cerr` and some of the C library's variables. */
const COPIED_VARIABLES = /^(_ZSt4cout|_ZSt4cerr|_*environ|_*timezone|_*tzname)$/;

/** A library's variables are the process's, so one linker at a time has it. */
const users = new Map<number, DynamicLinker>();
/** The libraries of linkers that are closed. They stay mapped, as threads of theirs may still run. */
const abandoned = new Map<string, number>();

export class LinuxDynamicLinker implements DynamicLinker {
  private readonly process = loadKoffi().load(null);
  private readonly dlopen = this.process.func("uintptr_t dlopen(const char *, int)");
  private readonly dlsym = this.process.func("uintptr_t dlsym(uintptr_t, const char *)");
  private readonly dlclose = this.process.func("int dlclose(uintptr_t)");
  private readonly dlerror = this.process.func("const char *dlerror()");
  private readonly paths = new Map<number, string>();

  open(path: string): number | string {
    // The library's variables must not keep what an earlier VM put there.
    const stale = abandoned.get(path);
    if (stale !== undefined) this.dlclose(stale);
    abandoned.delete(path);
    const handle = Number(this.dlopen(path, this.clashesWithNode(path) ? RTLD_LAZY | RTLD_DEEPBIND : RTLD_LAZY));
    if (handle === 0) return this.dlerror();
    if ((users.get(handle) ?? this) !== this) {
      this.dlclose(handle);
      return "already loaded in another VM of this process";
    }
    users.set(handle, this);
    this.paths.set(handle, path);
    return handle;
  }

  symbol(handle: number, name: string): number {
    return Number(this.dlsym(handle, name));
  }

  close(handle: number): void {
    users.delete(handle);
    this.paths.delete(handle);
    this.dlclose(handle);
  }

  abandon(): void {
    for (const [handle, path] of this.paths) {
      users.delete(handle);
      abandoned.set(path, handle);
    }
    this.paths.clear();
  }

  /**
   * Node exports its own zlib, OpenSSL and more, which would take the place of those that a library brings or needs.
   * Deep binding prevents that, but it also hides the copied variables, so only a library that needs it gets it.
   */
  private clashesWithNode(path: string): boolean {
    const names = dynamicSymbols(path);
    if (names.some((name) => COPIED_VARIABLES.test(name))) return false;
    // A search of libm goes on into libc. Node has both open already.
    const system = Number(this.dlopen("libm.so.6", RTLD_LAZY));
    return names.some(
      (name) => name[0] !== "_" && this.symbol(RTLD_DEFAULT, name) !== 0 && this.symbol(system, name) === 0,
    );
  }
}
