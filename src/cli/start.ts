// The `cortado` command's first file. It is small, as Node has to parse it; the rest comes through V8's code cache.
import { fstatSync, openSync } from "node:fs";
import { Script } from "node:vm";
import { BUILD } from "../host/build.ts";
import { CachedFile, CacheFolder, cacheName } from "../host/node/cache.ts";
import { uptime } from "../host/node/clock.ts";
import { reportUncaughtFailures } from "../host/node/failure.ts";

reportUncaughtFailures();

/** A run that takes longer has used much more of our code than a short one would want to load. */
const LONG_RUN_MILLISECONDS = 400;
/** How many times larger than its bundle a code cache usually is, at most. */
const ROOM_FOR_CODE = 3;

const takesValue = (option = ""): boolean =>
  option.startsWith("--")
    ? option !== "--module" && !option.includes("=")
    : ["-cp", "-classpath", "-p"].includes(option);
const choosesEngine = (option: string): boolean =>
  ["-zero", "-Xint", "-XX:Tiered"].some((start) => option.startsWith(start));

/** The main class, JAR or module, and the flags that choose an engine. A wrong guess only costs time, as a regular expression would. */
function programOf(args: readonly string[]): string {
  const main = args.findIndex((arg, i) => arg[0] !== "-" && !takesValue(args[i - 1]));
  return `${args[main]} ${args.slice(0, main).filter(choosesEngine)}`;
}

const folder = CacheFolder.find();
const program = programOf(process.argv.slice(2));
const savers: ((isLongRun: boolean) => void)[] = [];
let isTuned = false;

/**
 * A long run keeps V8's optimizer busy with our class loader and compilers, which gain little from deep inlining and
 * loop peeling, and lose the processor to them. Zero needs them. A code cache holds only under the flags that it was made with.
 */
function tuneV8(): void {
  if (isTuned) return;
  isTuned = true;
  const { setFlagsFromString }: typeof import("node:v8") = require("node:v8");
  const isNative = /^(linux|win32)$/.test(process.platform) && process.arch === "x64" && !program.includes("-zero");
  if (isNative) setFlagsFromString("--max-inlined-bytecode-size-cumulative=150 --no-turbo-loop-peeling");
}

/** Opens one of the bundles of `scripts/command.mjs` at once, since an upgrade may replace it before it is loaded. */
function open(bundle: string, meansLongRun: boolean): () => unknown {
  const fd = openSync(`${__dirname}/${bundle}`, "r");
  return () => {
    const file = new CachedFile(fd, fstatSync(fd).size);
    // Fresh memory costs a fault for each page, so the text and then its code cache pass through the same buffer.
    const room = Buffer.allocUnsafeSlow(ROOM_FOR_CODE * file.size);
    // A bundle is ASCII, and Latin-1 is the encoding that needs no decoding.
    const source = file.readInto(room.subarray(0, file.size), 0).toString("latin1");
    file.close();
    return compile(bundle, source, meansLongRun, room).runInThisContext();
  };
}

function compile(bundle: string, source: string, meansLongRun: boolean, room: Buffer): Script {
  const key = `${BUILD} ${bundle} ${source.length} ${process.version} ${process.arch} ${process.execArgv}`;
  // A cache holds the functions that one run has called. Programs start with a shared one, and a long run leaves its own.
  const shared = cacheName("code", `${key} ${meansLongRun && program.includes("-zero")}`);
  const own = cacheName("code", `${key} ${program}`);
  const ownData = folder?.read(own, room);
  if (meansLongRun || ownData !== undefined) tuneV8();
  const cachedData = ownData ?? folder?.read(shared, room);
  const script = new Script(source, { filename: `${__dirname}/${bundle}`, cachedData });
  savers.push((isLongRun) => {
    const isStale = cachedData === undefined || script.cachedDataRejected;
    const names = ownData === undefined && isStale && isTuned === meansLongRun ? [shared] : [];
    if (ownData === undefined ? isLongRun : isStale) names.push(own);
    if (names.length === 0 || !folder?.prepare()) return;
    const data = script.createCachedData();
    for (const name of names) folder.write(name, [data]);
  });
  return script;
}

type Command = (require: NodeJS.Require, folder: string, loadDeferred: () => unknown) => typeof import("./main.ts");

const { main } = (open("command.js", false)() as Command)(require, __dirname, open("command-deferred.js", true));
main().then(({ status, mayCache }) => {
  const isLongRun = uptime() > LONG_RUN_MILLISECONDS;
  if (mayCache && isLongRun) tuneV8();
  if (mayCache) for (const save of savers) save(isLongRun);
  process.exit(status);
});
