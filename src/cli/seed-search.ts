import { optionError } from "../vm/options/launcher-exit.ts";
import { searchSeeds } from "./seed-runs.ts";

const FLAG = /^(-J)?-XX:ScheduleSearch=.*/;

/** Each run's command line is the search's own, with a seed in place of the flag that asks for the search. */
export function search(seeds: readonly [number, number], args: string[], vmArguments: string[]): Promise<number> {
  const index = args.findIndex((arg) => FLAG.test(arg));
  const flags = vmArguments.filter((arg) => /^-XX:Schedule(Search|Seed)=/.test(arg));
  if (index < 0 || flags.length > 1)
    throw optionError("-XX:ScheduleSearch must stand once on the command line itself, and without -XX:ScheduleSeed");
  return searchSeeds(seeds, (seed) => args.with(index, args[index].replace(FLAG, `$1-XX:ScheduleSeed=${seed}`)));
}
