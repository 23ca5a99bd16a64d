// Opens shared objects with the system's dynamic linker.

import { readFileSync } from "node:fs";
import { ExclusiveLinker } from "../node/exclusive-linker.ts";
import { loadKoffi } from "../node/koffi.ts";
import { dynamicSymbols } from "./elf.ts";

const RTLD_DEFAULT = 0;
const RTLD_LAZY = 1;
const RTLD_DEEPBIND = 8;
const DEFAULT_FOLDERS = [
  "/lib/x86_64-linux-gnu",
  "/usr/lib/x86_64-linux-gnu",
  "/lib64",
  "/usr/lib64",
  "/lib",
  "/usr/lib",
];
/** Node's executable holds the live copies of these: `std::cout`, `std::cerr` and some of the C library's variables. */
const COPIED_VARIABLES = /^(_ZSt4cout|_ZSt4cerr|_*environ|_*timezone|_*tzname)$/;

export class LinuxDynamicLinker extends ExclusiveLinker {
  private readonly process = loadKoffi().load(null);
  private readonly dlopen = this.process.func("uintptr_t dlopen(const char *, int)");
  private readonly dlsym = this.process.func("uintptr_t dlsym(uintptr_t, const char *)");
  private readonly dlclose = this.process.func("int dlclose(uintptr_t)");
  private readonly dlerror = this.process.func("const char *dlerror()");
  /** A search of libm goes on into libc, and older systems have `dlopen` in libdl. */
  private readonly system = ["libm.so.6", "libdl.so.2"]
    .map((name) => Number(this.dlopen(name, RTLD_LAZY)))
    .filter((handle) => handle !== 0);

  symbol(handle: number, name: string): number {
    return Number(this.dlsym(handle, name));
  }

  openShared(name: string): number {
    const candidates = name.includes("/") ? [name] : likelyPaths(name);
    const names = candidates.map(dynamicSymbols).find(({ length }) => length > 0) ?? [];
    return Number(this.dlopen(name, this.flagsFor(names)));
  }

  closeShared(handle: number): void {
    this.dlclose(handle);
  }

  systemSymbol(name: string): number {
    const address = this.system.reduce((found, handle) => found || this.symbol(handle, name), 0);
    return address !== 0 && COPIED_VARIABLES.test(name) ? this.symbol(RTLD_DEFAULT, name) : address;
  }

  protected describeFailure(): string {
    return this.dlerror();
  }

  /**
   * Node exports its own zlib, OpenSSL and more, which would take the place of those that a library brings or needs.
   * Deep binding prevents that, but it also hides the copied variables, so only a library that needs it gets it.
   */
  private flagsFor(names: readonly string[]): number {
    if (names.some((name) => COPIED_VARIABLES.test(name))) return RTLD_LAZY;
    const clashes = names.some(
      (name) => name[0] !== "_" && this.symbol(RTLD_DEFAULT, name) !== 0 && this.systemSymbol(name) === 0,
    );
    return clashes ? RTLD_LAZY | RTLD_DEEPBIND : RTLD_LAZY;
  }
}

/** The files that `dlopen` may take a bare name for, the likeliest first. They only serve to choose its flags. */
function likelyPaths(name: string): string[] {
  const within = (folders: readonly string[]): string[] => folders.map((folder) => `${folder}/${name}`);
  let cached: string[] = [];
  try {
    cached = readFileSync("/etc/ld.so.cache", "latin1").split("\0");
  } catch {
    // Not every system keeps a cache.
  }
  return [
    ...within(process.env.LD_LIBRARY_PATH?.split(":") ?? []),
    ...cached.filter((path) => path[0] === "/" && path.endsWith(`/${name}`)),
    ...within(DEFAULT_FOLDERS),
  ];
}
