/** Opens shared libraries for one VM. */
export interface DynamicLinker {
  /** The library's handle, or why there is none. */
  open(path: string): number | string;
  /** The address of a symbol of the library or of one that it needs, or 0. */
  symbol(handle: number, name: string): number;
  close(handle: number): void;
  /** Opens a library that others may have open too, as often as they like. `name` need not be a path. Gives 0 on failure. */
  openShared(name: string): number;
  closeShared(handle: number): void;
  /** The address of a symbol of the C library, its mathematics and its dynamic linking, or 0. */
  systemSymbol(name: string): number;
  /** Lets others open the libraries that are still open. */
  abandon(): void;
}
