// What differs between builds of the class library. The runtime asks a profile, and never tests a version number.
// `library/` implements the profiles, and `vm/` chooses one.
import type { Method } from "../classes/method.ts";
import type { NativeFunction } from "../natives.ts";

export interface LibraryProfile {
  /** Our implementation of a native method, if the method is the library's. */
  findNative(method: Method): NativeFunction | undefined;
}
