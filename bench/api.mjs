// Times calls between JavaScript and Java. The yardstick is Cortado's own round trip to the frame manager.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { timed, tool } from "./process.mjs";

const FOLDER = fileURLToPath(new URL("api", import.meta.url));

export const API_CALLS = ["StaticCall", "StringCall", "Callback"];

/** The best times of one call, in nanoseconds. The round trip's takes the place of HotSpot's. */
export async function measureApiCall(row, _java, cortado, { scratch, runs, warmup, measure, timeout }) {
  const classes = path.join(scratch, "api-classes");
  if (!fs.existsSync(classes)) tool(FOLDER, "javac", "-d", classes, "Calls.java");
  const [node, command, ...flags] = cortado.command;
  const script = { name: "the API", command: [node, path.join(FOLDER, "calls.mjs")] };
  const args = [path.join(path.dirname(command), "api.mjs"), classes, row, `${warmup}`, `${measure}`, ...flags];
  const best = { java: Infinity, cortado: Infinity };
  for (let run = 0; run < runs; run++) {
    const { stdout } = await timed(script, args, { timeout });
    // Diagnostic flags may print lines of their own.
    const { roundTrip, call } = JSON.parse(stdout.toString().match(/^\{"roundTrip".*$/m)[0]);
    best.java = Math.min(best.java, roundTrip);
    best.cortado = Math.min(best.cortado, call);
  }
  return best;
}
