// The `cortado` command's first file. It is small, as Node has to parse it; the rest comes through V8's code cache.
import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { BUILD } from "../host/build.ts";
import { CacheFolder, cacheName } from "../host/cache.ts";

/** A run that takes longer has used much more of our code than a short one would want to load. */
const LONG_RUN_SECONDS = 0.4;

/** The main class, JAR or module, and the flags that choose an engine. A wrong guess only costs time. */
function programOf(args: readonly string[]): string {
  const main = args.findIndex(
    (arg, i) => arg[0] !== "-" && !/^(-cp|-classpath|-p|--(?!module$)[^=]*)$/.test(args[i - 1]),
  );
  return `${args[main]} ${args.slice(0, main).filter((arg) => /^-(zero|Xint|XX:Tiered)/.test(arg))}`;
}

const filename = `${__dirname}/command.js`;
// The bundle is ASCII, and Latin-1 is the encoding that needs no decoding.
const source = readFileSync(filename, "latin1");
const folder = CacheFolder.find();
const key = `${BUILD} ${source.length} ${process.version} ${process.arch} ${process.execArgv}`;
// A cache holds the functions that one run has called. Short runs share one, and a long one gets its own.
const [shared, own] = [cacheName("code", key), cacheName("code", `${key} ${programOf(process.argv.slice(2))}`)];
const ownData = folder?.read(own);
const cachedData = ownData ?? folder?.read(shared);
const script = new Script(source, { filename, cachedData });

const command = { exports: {} as typeof import("./main.ts") };
script.runInThisContext()(command, require, __dirname, filename);
command.exports.main().then(({ status, mayCache }) => {
  const name = ownData !== undefined || process.uptime() > LONG_RUN_SECONDS ? own : shared;
  const isMissing = (name === own ? ownData : cachedData) === undefined || script.cachedDataRejected;
  if (mayCache && isMissing && folder?.prepare()) folder.write(name, [script.createCachedData()]);
  process.exit(status);
});
