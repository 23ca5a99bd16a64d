// The one place that chooses a profile of the class library.
import { java17Natives } from "../library/java17/natives/index.ts";
import { java17 } from "../library/java17/release.ts";
import { java17UnixNatives } from "../library/java17/unix/index.ts";
import { composeProfile } from "../library/profile.ts";
import { unix, unixNatives } from "../library/unix/index.ts";

/** Java 17 as it is built for Unix. `findJavaHome` accepts no other release. */
export const LIBRARY = composeProfile(java17, unix, [java17Natives, unixNatives, java17UnixNatives]);
