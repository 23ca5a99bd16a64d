// In the command's bundle this stands in for the global `performance`, whose first use loads a dozen of Node's modules.
let origin: number | undefined;

const now = (): number => 1000 * process.uptime();

export const performance = {
  now,
  get timeOrigin(): number {
    const real = globalThis.performance;
    origin ??= real.timeOrigin + real.now() - now();
    return origin;
  },
};
