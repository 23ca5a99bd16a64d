// Many of a release's "new" natives are an earlier release's under another name, or in another class.
import type { NativeTable } from "../runtime/natives.ts";

/** The natives of `className` in `tables` that are called `names`, each now with a 0 after its name. */
export const withSuffix = (tables: readonly NativeTable[], className: string, names: string): NativeTable =>
  carryOver(tables, className, className, names, "0");

/** The natives of the class `from` in `tables` that are called `names`, as methods of the class `to`. */
export const moved = (tables: readonly NativeTable[], from: string, to: string, names: string): NativeTable =>
  carryOver(tables, from, to, names, "");

function carryOver(
  tables: readonly NativeTable[],
  from: string,
  to: string,
  names: string,
  suffix: string,
): NativeTable {
  let known: NativeTable["functions"] | undefined;
  const gather = (): NativeTable["functions"] => {
    const earlier = tables
      .filter(({ className }) => className === from)
      .flatMap(({ functions }) => Object.entries(functions));
    return Object.fromEntries(
      names.split(" ").map((name) => {
        const entry = earlier.find(([key]) => key.startsWith(`${name}(`));
        if (entry === undefined) throw new Error(`${from} has no native ${name}`);
        return [entry[0].replace("(", `${suffix}(`), entry[1]];
      }),
    );
  };
  return {
    className: to,
    get functions() {
      known ??= gather();
      return known;
    },
  };
}
