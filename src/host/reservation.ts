/**
 * Addresses that cost nothing until they are committed, on a system that charges for every page that may be touched.
 * Touching any other part ends the process. The addresses go back to the system when `buffer` is collected.
 */
export interface Reservation {
  readonly buffer: ArrayBufferLike;
  /** In the process. */
  readonly address: number;
  /**
   * Makes the bytes usable, and tells whether the system had the memory, with `spare` bytes left over. New pages are
   * zero, and the others stay as they are.
   */
  commit(start: number, end: number, isCode: boolean, spare: number): boolean;
  /** Gives back those pages that lie wholly between the two offsets. */
  decommit(start: number, end: number): void;
}
