// What it takes to run generated code in this process: addresses, page protection, and calls both ways.

export const PAGE_SIZE = 4096;
/** The size of the memory at whose start `tryOut` runs its code. */
export const SELF_TEST_ROOM = 64 * PAGE_SIZE;

/** A page of its own that may hold code. */
export interface Page {
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** What keeps a host from running generated code, in words for the user. */
export interface Obstacle {
  readonly cause: string;
  readonly cure: string;
}

/** The system thread that runs Java. */
export interface SystemThread {
  /** What the system calls the thread. */
  readonly handle: number;
  /** The process addresses of the thread's `errno`, and on Windows of what `GetLastError` reads. */
  readonly errno: number;
  readonly lastError?: number;
}

/** Process addresses fit in a number. */
export interface MachineCode {
  /** Whose conventions the code must keep to. */
  readonly system: "linux" | "windows";
  /**
   * Where running generated code may kill the process: runs a C function elsewhere first, or remembers having done so.
   * The function is given `VirtualProtect`, and returns 0 for failure.
   */
  tryOut?(code: Uint8Array): Obstacle | undefined;
  addressOf(bytes: Uint8Array): number;
  /** Tells whether the system allows it. Pages that are not yet committed stay as they are. */
  makeExecutable(address: number, length: number): boolean;
  /** `memset` with 0. */
  zero(address: number, length: number): void;
  /** Asks for pages of 2 MiB, which the system may or may not give. */
  preferHugePages(address: number, length: number): void;
  /** The generated function at `address`, which takes one 32-bit integer. */
  functionAt(address: number): (argument: number) => void;
  /** The address of a C function that the process has loaded, or 0. */
  symbol(name: string): number;
  allocatePage(): Page | undefined;
  freePage(page: Page): void;
  /** Replaces pages with zeroed ones, which gives their memory back. */
  clearPages(address: number, length: number): void;
  /** Runs the generated function at `address` on a new thread. Undefined if there is no thread to be had. */
  startThread(address: number, argument: number): bigint | undefined;
  joinThread(handle: bigint): void;
}
