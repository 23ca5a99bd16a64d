// Answers what one release's `java` makes of an option, from the changes of the releases up to it.
import type { FeatureRelease } from "../../host/node/library.ts";
import { FIRST_TRAITS, RELEASE_CHANGES, type ReleaseChanges, type Traits } from "./release-changes.ts";

/** Searches the text itself, since most command lines have few options and would not repay a table. */
export function isListed(list: string | undefined, name: string): boolean {
  if (list === undefined || name === "" || /\s/.test(name)) return false;
  for (let at = list.indexOf(name); at >= 0; at = list.indexOf(name, at + 1))
    if ((list[at - 1] ?? " ") <= " " && (list[at + name.length] ?? " ") <= " ") return true;
  return false;
}

const keyOf = (lists: Readonly<Record<string, string>> = {}, name: string): string | undefined =>
  Object.keys(lists).find((key) => isListed(lists[key], name));

/** How the lists name an option: `-XX:+UseG1GC` is `UseG1GC`, `-mx1g` is `-mx`, and `--finalization=x` is `--finalization`. */
export const optionName = (option: string): string =>
  /^-(mx|ms|ss)\d/.test(option) ? option.slice(0, 3) : option.replace(/^-XX:[+-]?|=.*/gs, "");

/** The release that first had an option, if Java 17 lacks it. */
export const releaseThatAdded = (name: string): FeatureRelease | undefined =>
  RELEASE_CHANGES.find(({ added }) => isListed(added, name))?.release;

export class Dialect {
  readonly traits: Traits;
  private readonly release: FeatureRelease;
  /** Newest first. */
  private readonly history: readonly ReleaseChanges[];

  constructor(release: FeatureRelease) {
    const changes = RELEASE_CHANGES.filter((each) => each.release <= release);
    this.release = release;
    this.traits = Object.assign({}, FIRST_TRAITS, ...changes);
    this.history = changes.reverse();
  }

  /** Whether only other releases have the option. */
  lacks(name: string): boolean {
    return (releaseThatAdded(name) ?? 0) > this.release || this.history.some(({ removed }) => isListed(removed, name));
  }

  /** The version since which a flag is ignored. */
  obsoleteSince(name: string): string | undefined {
    return this.latest(({ obsolete }) => keyOf(obsolete, name));
  }

  /** What is printed for an option that still works, if anything is. */
  warningFor(name: string): string | undefined {
    const text = this.latest(({ deprecated, warnings }) => {
      const since = keyOf(deprecated, name);
      if (since === undefined) return keyOf(warnings, name);
      return `Option %s was deprecated in version ${since} and will likely be removed in a future release.`;
    });
    return text && `Warning: ${text.replace("%s", name)}`;
  }

  private latest(answer: (changes: ReleaseChanges) => string | undefined): string | undefined {
    return this.history.map(answer).find((text) => text !== undefined);
  }
}
