import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts", "src/**/*.test.ts"],
    env: {
      // The same library as `java`, even if `npm pack` has left the package's own in dist/.
      CORTADO_LIBRARY: "installed",
      CORTADO_COMPILER_FAULTS: "fatal",
      // A machine may have no locale set, and tests have file names and output that are not ASCII.
      LC_ALL: "C.UTF-8",
    },
    // Most tests wait for a VM in a child process, which has a time limit of its own.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxConcurrency: availableParallelism(),
    maxWorkers: availableParallelism(),
  },
});
