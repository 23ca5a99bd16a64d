import type { Environment } from "../surroundings.ts";

/** A copy of the sets of variables, of which a later one overrides. On Windows, names that differ only in case are one. */
export function environmentOf(...sets: Environment[]): Environment {
  if (process.platform !== "win32") return Object.assign({}, ...sets);
  const entries = new Map(sets.flatMap(Object.entries).map((entry) => [entry[0].toUpperCase(), entry]));
  return new Proxy<Environment>(Object.fromEntries(entries.values()), {
    get: (_, name) => (typeof name === "string" ? entries.get(name.toUpperCase())?.[1] : undefined),
  });
}
