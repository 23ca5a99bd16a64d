// The one place that chooses a profile of the class library.
import { type FeatureRelease, featureRelease, isWindowsBuild } from "../host/node/library.ts";
import { java17Natives } from "../library/java17/natives/index.ts";
import { java17 } from "../library/java17/release.ts";
import { java17UnixNatives } from "../library/java17/unix/index.ts";
import { java17WindowsNatives } from "../library/java17/windows/index.ts";
import { java21Natives } from "../library/java21/natives/index.ts";
import { java21 } from "../library/java21/release.ts";
import { java21UnixNatives } from "../library/java21/unix/index.ts";
import { java21WindowsNatives } from "../library/java21/windows/index.ts";
import { java25Natives } from "../library/java25/natives/index.ts";
import { java25 } from "../library/java25/release.ts";
import { java25UnixNatives } from "../library/java25/unix/index.ts";
import { java25WindowsNatives } from "../library/java25/windows/index.ts";
import { composeProfile, type Natives, type Profile } from "../library/profile.ts";
import { unix, unixNatives } from "../library/unix/index.ts";
import { windows, windowsNatives } from "../library/windows/index.ts";
import type { Platform } from "../runtime/library/profile.ts";

const RELEASES = [
  [17, java17, java17Natives],
  [21, java21, java21Natives],
  [25, java25, java25Natives],
] as const;

/** A build of the library: its platform, the natives that all its releases have, and what each release adds to those. */
interface Build {
  readonly platform: Platform;
  readonly natives: Natives;
  readonly additions: Readonly<Record<FeatureRelease, Natives>>;
}

const unixBuild = (): Build => ({
  platform: unix,
  natives: unixNatives,
  additions: { 17: java17UnixNatives, 21: java21UnixNatives, 25: java25UnixNatives },
});

/** Its parts are functions, so that no other platform loads them. */
const windowsBuild = (): Build => ({
  platform: windows(),
  natives: windowsNatives(),
  additions: { 17: java17WindowsNatives(), 21: java21WindowsNatives(), 25: java25WindowsNatives() },
});

/** A release has its own natives, then those of the releases before it, and last those of its platform. */
export function profileOf(javaHome: string): Profile {
  const { platform, natives, additions } = isWindowsBuild(javaHome) ? windowsBuild() : unixBuild();
  const own = featureRelease(javaHome);
  const releases = RELEASES.filter(([number]) => number <= own).reverse();
  const parts = releases.flatMap(([number, , common]) => [common, additions[number]]);
  return composeProfile(releases[0][1], platform, [...parts, natives]);
}
