// The `cortado-inspect` command.
import { accessSync, constants, writeFileSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { reportUncaughtFailures } from "../host/node/failure.ts";
import { CommandError, messageOf } from "../tools/command.ts";
import { parseCommandLine } from "../vm/options/command-line.ts";
import { LauncherExit } from "../vm/options/launcher-exit.ts";
import { Vm } from "../vm/vm.ts";
import { printable } from "./escaping.ts";
import { Session } from "./inspector.ts";
import { divertStandardOutput, writeAll } from "./output.ts";
import { renderPage } from "./page/page.ts";
import { publicFrames, type Report } from "./report.ts";
import { requestOf } from "./request.ts";
import { renderText } from "./text.ts";

const USAGE = `Usage: cortado-inspect [options] [java options] <main class> [args...]
       (or -jar <file>, -m <module>/<class>, <source file>)

Runs a program up to a breakpoint, shows its stack and ends it.

  --break <Class.method[:line]>  where to stop
  --hit <n>                      stop at the nth hit, not the first
  --frames <n>                   show only the top n frames
  --json                         write only the frames, as JSON, to standard output
  --code <Class.method>          show what the compilers make of a method; may be repeated
  --signature <descriptor>       show the calling conventions and adapters, e.g. '(IJD)V'; needs no program
  --html <file>                  write a page with all views, and a recording of what happens next
  --steps <n>                    how many bytecodes to record (default 200)
  --source-path <path>           more folders and archives to look for sources in

-zero, -Xint, -Xcomp, -XX:TieredStopAtLevel=1 and -XX:L2Threshold=0 choose the tier.
`;

const STDOUT = 1;
const STDERR = 2;
const WITH_VALUE = /^--(break|hit|frames|code|signature|html|steps|source-path)(?:=(.*))?$/s;
/** The launcher's options whose value is the next argument. */
const JAVA_WITH_VALUE =
  /^(-cp|-classpath|-p|--(class-path|(upgrade-)?module-path|add-\w+|limit-modules|patch-module|enable-native-access|source|library))$/;

/**
 * The inspector's own options may stand anywhere among the launcher's. All that follows the program's name is the
 * program's.
 */
function splitArguments(args: readonly string[]): { own: Map<string, string[]>; java: string[] } {
  const own = new Map<string, string[]>();
  const java: string[] = [];
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [, name, attached] = WITH_VALUE.exec(arg) ?? [];
    if (name !== undefined) {
      const value = attached ?? rest.shift();
      if (!value || value.startsWith("--")) throw new CommandError(`--${name} needs a value`);
      if (own.has(name) && name !== "code" && name !== "signature") throw new CommandError(`--${name} is given twice`);
      own.set(name, [...(own.get(name) ?? []), value]);
    } else if (arg === "--json") own.set("json", []);
    else if (arg === "--help" || arg === "-h") throw new LauncherExit(0, { stdout: USAGE });
    else if (JAVA_WITH_VALUE.test(arg)) java.push(arg, ...rest.splice(0, 1));
    else java.push(arg, ...(/^[-@]/.test(arg) && !arg.startsWith("--module=") ? [] : rest.splice(0)));
  }
  return { own, java };
}

async function run(args: readonly string[]): Promise<void> {
  if (args.length === 0) throw new LauncherExit(1, { stderr: USAGE });
  const { own, java } = splitArguments(args);
  const text = (name: string): string | undefined => own.get(name)?.[0];
  const number = (name: string): number | undefined => (own.has(name) ? Number(text(name)) : undefined);
  const page = text("html");
  const request = requestOf(
    {
      break: text("break"),
      hit: number("hit"),
      frames: number("frames"),
      code: own.get("code"),
      html: page !== undefined,
      steps: number("steps"),
      sourcePath: text("source-path")?.split(delimiter),
    },
    own.get("signature"),
  );
  if (own.has("json") && request.stopAt === undefined) throw new CommandError("--json needs --break");
  // A page that cannot be written is refused now, and not after a long run.
  if (page !== undefined) accessSync(dirname(page), constants.W_OK);

  let report: Report = { engine: "", stop: undefined, code: [], signatures: request.signatures, recording: undefined };
  let output = STDOUT;
  if (request.stopAt !== undefined || request.code.length > 0) {
    if (java.length === 0) throw new CommandError("Name a program to run, as for cortado");
    const { options, launch } = parseCommandLine(java, process.env, (line) => writeAll(STDERR, `${line}\n`));
    const diversion = own.has("json") ? divertStandardOutput() : undefined;
    const session = new Session(request);
    const vm = new Vm(options, diversion?.host);
    report = session.report(await vm.run((thread) => session.launch(thread, launch)));
    output = diversion?.output ?? STDOUT;
  }
  if (own.has("json")) writeAll(output, `${printable(JSON.stringify({ frames: publicFrames(report) }))}\n`);
  // The page has the code of the method that stopped, which the terminal shows only on request.
  else writeAll(output, renderText(page === undefined ? report : { ...report, code: [] }));
  if (page !== undefined) writeFileSync(page, renderPage(report));
}

export async function command(): Promise<never> {
  reportUncaughtFailures();
  try {
    await run(process.argv.slice(2));
    process.exit(0);
  } catch (error) {
    if (error instanceof LauncherExit) {
      writeAll(STDOUT, error.stdout);
      writeAll(STDERR, error.stderr);
      process.exit(error.status);
    }
    writeAll(STDERR, `Error: ${printable(messageOf(error))}\n`);
    process.exit(1);
  }
}
