/** Opens shared libraries for one VM. */
export interface DynamicLinker {
  /** The library's handle, or why there is none. */
  open(path: string): number | string;
  /** The address of a symbol of the library or of one that it needs, or 0. */
  symbol(handle: number, name: string): number;
  close(handle: number): void;
  /** Lets others open the libraries that are still open. */
  abandon(): void;
}
