// What a user is told when the VM itself fails, as opposed to the Java program.
import { writeSync } from "node:fs";

const LONGEST_CAUSE = 300;

/** The message for what nothing expected to be thrown. `CORTADO_STACK=1` adds the stack, which a report needs. */
export function internalFailure(error: unknown): string {
  const { name, message, stack } = Object(error) as Partial<Error>;
  if (process.env.CORTADO_STACK === "1" && stack !== undefined) return `Cortado has failed: ${stack}`;
  const cause = [name, message].filter(Boolean).join(": ") || String(error);
  const line = cause.split("\n")[0].slice(0, LONGEST_CAUSE);
  return `Cortado has failed: ${line}. This is a fault in Cortado or its installation; CORTADO_STACK=1 shows where.`;
}

/** For a command: a damaged installation, or a fault in a callback of the event loop. Node would print our source. */
export function reportUncaughtFailures(): void {
  process.on("uncaughtException", (error) => {
    try {
      writeSync(2, `Error: ${internalFailure(error)}\n`);
    } finally {
      process.exit(1);
    }
  });
}
