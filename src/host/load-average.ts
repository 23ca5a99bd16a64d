/** The system's load over the last 1, 5 and 15 minutes. */
export const loadAverages = (): number[] => (require("node:os") as typeof import("node:os")).loadavg();
