// The `cortado` command's first file. It is small, as Node has to parse it; the rest comes through V8's code cache.
import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { BUILD } from "../host/build.ts";
import { CacheFolder, cacheName } from "../host/cache.ts";

const filename = `${__dirname}/command.js`;
// The bundle is ASCII, and Latin-1 is the encoding that needs no decoding.
const source = readFileSync(filename, "latin1");
const folder = CacheFolder.find();
const name = cacheName("code", `${BUILD} ${source.length} ${process.version} ${process.arch} ${process.execArgv}`);
const cachedData = folder?.read(name);
const script = new Script(source, { filename, cachedData });

const command = { exports: {} as typeof import("./main.ts") };
script.runInThisContext()(command, require, __dirname, filename);
command.exports.main().then(({ status, mayCache }) => {
  // V8 compiles a function when it is first called, so a cache is only worth making after a real run.
  if (mayCache && (cachedData === undefined || script.cachedDataRejected) && folder?.prepare())
    folder.write(name, [script.createCachedData()]);
  process.exit(status);
});
