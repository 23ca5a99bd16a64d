import { constants } from "node:os";
import type { Signals } from "../signals.ts";

/** Of the old second names, `java` knows CLD and not IOT. */
const numberOf = (name: string): number =>
  name === "IOT" ? -1 : (constants.signals[`SIG${name === "CLD" ? "CHLD" : name}` as NodeJS.Signals] ?? -1);

function listen(name: string, listener: () => void): () => void {
  process.on(`SIG${name}`, listener);
  return () => process.off(`SIG${name}`, listener);
}

export const nodeSignals: Signals = {
  rules: {
    reserved: ["KILL", "STOP", "QUIT", "FPE", "ILL", "SEGV", "BUS"],
    dumpsThreads: "QUIT",
    isIgnoringFinal: true,
  },
  numberOf,
  nameOf: (number) =>
    Object.entries(constants.signals)
      .find(([, value]) => value === number)?.[0]
      .slice("SIG".length),
  listen,
  reset(name) {
    // Node leaves the default action when the last listener goes.
    if (numberOf(name) >= 0) listen(name, () => {})();
  },
  raise: (number) => void process.kill(process.pid, number),
};
