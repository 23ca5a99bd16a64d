// The one place that chooses a profile of the class library.
import { type FeatureRelease, featureRelease } from "../host/node/library.ts";
import { java17Natives } from "../library/java17/natives/index.ts";
import { java17 } from "../library/java17/release.ts";
import { java17UnixNatives } from "../library/java17/unix/index.ts";
import { java21Natives } from "../library/java21/natives/index.ts";
import { java21 } from "../library/java21/release.ts";
import { java21UnixNatives } from "../library/java21/unix/index.ts";
import { java25Natives } from "../library/java25/natives/index.ts";
import { java25 } from "../library/java25/release.ts";
import { java25UnixNatives } from "../library/java25/unix/index.ts";
import { composeProfile, type Natives, type Profile } from "../library/profile.ts";
import { unix, unixNatives } from "../library/unix/index.ts";

// A release has its own natives, and then those of the releases before it.
const upTo17 = (): Natives[] => [java17Natives, unixNatives, java17UnixNatives];
const upTo21 = (): Natives[] => [java21Natives, java21UnixNatives, ...upTo17()];
const upTo25 = (): Natives[] => [java25Natives, java25UnixNatives, ...upTo21()];

/** Each release as it is built for Unix. */
const PROFILES: Readonly<Record<FeatureRelease, () => Profile>> = {
  17: () => composeProfile(java17, unix, upTo17()),
  21: () => composeProfile(java21, unix, upTo21()),
  25: () => composeProfile(java25, unix, upTo25()),
};

export const profileOf = (javaHome: string): Profile => PROFILES[featureRelease(javaHome)]();
