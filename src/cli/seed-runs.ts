// `-XX:ScheduleSearch`: runs a command with one seed after another, each in a process of its own, as its replay will be.
import { once } from "node:events";
import type { Readable, Writable } from "node:stream";
import { nodeSignals } from "../host/node/signals.ts";
import { DEADLOCK_HEADLINE } from "../vm/diagnostics/replay/headline.ts";

/** The default handler of uncaught exceptions prints this, and the exit status may still be 0. */
const UNCAUGHT = 'Exception in thread "';
const FORWARDED = ["INT", "TERM", "HUP"];

interface Outcome {
  /** The status, or the name of a signal. */
  readonly exit: number | string;
  readonly stdout: Buffer;
  readonly stderr: Buffer;
}

/** Gives each run the same standard input, and reads no more of it than the runs take. */
class Recording {
  private readonly chunks: Promise<IteratorResult<Buffer>>[] = [];
  private readonly source: AsyncIterator<Buffer> | undefined;

  constructor(stream: Readable | undefined) {
    this.source = stream?.[Symbol.asyncIterator]();
  }

  async playTo(input: Writable): Promise<void> {
    // A run may end without reading.
    input.on("error", () => {});
    for (let i = 0; this.source !== undefined && !input.destroyed; i++) {
      this.chunks[i] ??= this.source.next().catch(() => ({ done: true, value: undefined }));
      const { done, value } = await this.chunks[i];
      if (done) break;
      await new Promise((resolve) => input.write(value, resolve));
    }
    input.end();
  }
}

/** `argumentsFor` gives those of the `cortado` command. The result is the exit status: 0 if every seed passes. */
export async function searchSeeds(
  [first, last]: readonly [number, number],
  argumentsFor: (seed: number) => string[],
): Promise<number> {
  const { stdin, stdout, stderr } = process;
  const input = new Recording(stdin.isTTY ? undefined : stdin);
  const print = (stream: Writable, text: string | Buffer) => new Promise((resolve) => stream.write(text, resolve));
  for (const stream of [stdout, stderr]) stream.on("error", () => {});
  for (let seed = first; seed <= last; seed++) {
    const progress = `Trying seed ${seed}`;
    if (stderr.isTTY) await print(stderr, `${progress}\r`);
    const { interruption, ...outcome } = await runOnce(argumentsFor(seed), input);
    if (stderr.isTTY) await print(stderr, `${" ".repeat(progress.length)}\r`);
    const failure = interruption === undefined ? failureOf(outcome) : "was interrupted";
    if (failure === undefined) continue;
    await print(stdout, outcome.stdout);
    await print(stderr, outcome.stderr);
    await print(stderr, `Seed ${seed} ${failure}. Replay it with -XX:ScheduleSeed=${seed}\n`);
    return interruption === undefined ? 1 : 128 + nodeSignals.numberOf(interruption);
  }
  await print(stderr, `No seed from ${first} to ${last} fails.\n`);
  return 0;
}

async function runOnce(args: string[], input: Recording): Promise<Outcome & { interruption: string | undefined }> {
  // Loading it would add to the start of every run.
  const { spawn } = require("node:child_process") as typeof import("node:child_process");
  const child = spawn(process.execPath, [...process.execArgv, process.argv[1], ...args]);
  let interruption: string | undefined;
  const listeners = FORWARDED.map((name) =>
    nodeSignals.listen(name, () => {
      interruption = name;
      child.kill("SIGKILL");
    }),
  );
  const [stdout, stderr]: Buffer[][] = [[], []];
  child.stdout.on("data", (chunk) => stdout.push(chunk));
  child.stderr.on("data", (chunk) => stderr.push(chunk));
  void input.playTo(child.stdin);
  const [status, signal] = await once(child, "close");
  for (const stopListening of listeners) stopListening();
  return { exit: status ?? signal, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr), interruption };
}

function failureOf({ exit, stderr }: Outcome): string | undefined {
  if (stderr.includes(DEADLOCK_HEADLINE)) return "deadlocks";
  if (stderr.includes(UNCAUGHT)) return "fails with an uncaught exception";
  if (typeof exit === "string") return `is killed by ${exit}`;
  return exit === 0 ? undefined : `fails with exit status ${exit}`;
}
