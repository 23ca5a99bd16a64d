// Bundles the `cortado` command as two functions, which cortado.cjs compiles from V8's code cache. Loading takes time in
// proportion to a bundle's size, even for code that never runs. So what a short run does without goes in a second one.
import { basename, relative, resolve, sep } from "node:path";
import { build } from "esbuild";

/**
 * The ways into the second bundle, which takes all that is reached only through them. Other modules get stand-ins for
 * these exports and see no others. A stand-in can be called or constructed, but is no use with `instanceof`.
 */
const DEFERRED = {
  "src/classfile/verifier/inference.ts": ["MethodInference"],
  "src/classfile/null-pointer-message.ts": ["helpfulNullPointerMessage"],
  "src/cli/seed-search.ts": ["search"],
  "src/cli/source-trial.ts": ["trySource"],
  "src/host/darwin/host.ts": ["DarwinHost"],
  "src/host/linux/dynamic-linker.ts": ["LinuxDynamicLinker"],
  "src/host/linux/interfaces.ts": ["linkOf"],
  "src/host/node/imitation/system.ts": ["NodeSystem"],
  "src/host/node/net/network.ts": ["openNetwork"],
  "src/host/node/zip/pako-streams.ts": ["PakoInflater", "PakoDeflater"],
  "src/host/windows/folder-rights.ts": ["folderRights"],
  "src/host/windows/host.ts": ["WindowsHost"],
  "src/jni/jni.ts": ["Jni"],
  "src/l1/compiler.ts": ["compileL1"],
  "src/l2/compiler.ts": ["compileL2"],
  "src/library/java17/unix/net.ts": ["java17NetNatives"],
  "src/library/java17/windows/index.ts": ["java17WindowsNatives"],
  "src/library/java21/windows/index.ts": ["java21WindowsNatives"],
  "src/library/java25/windows/index.ts": ["java25WindowsNatives"],
  "src/library/java21/unix/net.ts": ["java21NetNatives"],
  "src/library/java21/foreign/index.ts": ["foreignNatives"],
  "src/library/java25/natives/foreign.ts": ["arenaNatives"],
  "src/library/java25/natives/thread-snapshot.ts": ["threadSnapshotNatives"],
  "src/library/natives/management/index.ts": ["managementNatives", "flagTable"],
  "src/library/unix/net/index.ts": ["netNatives"],
  "src/library/windows/index.ts": ["windows", "windowsNatives"],
  "src/runtime/continuations/continuations.ts": ["Continuations"],
  "src/cpu/x86/windows/starter.ts": ["windowsStarter"],
  "src/cpu/x86/x64/abi/windows.ts": ["windowsAbi"],
  "src/cpu/x86/x64/emitter/emitter.ts": ["X64Emitter"],
  "src/cpu/x86/x64/jni/back-end.ts": ["X64JniBackEnd"],
  "src/cpu/x86/x64/l2/back-end.ts": ["X64L2BackEnd"],
  "src/cpu/x86/x64/routines/continuations.ts": ["continuationRoutines"],
  "src/cpu/x86/x64/routines/digests.ts": ["md5Routines", "sha1Routines", "sha2Routines"],
  "src/cpu/x86/x64/template/interpreter.ts": ["generateInterpreter"],
  "src/vm/choice/guards.ts": ["insistsOn"],
  "src/vm/choice/jar.ts": ["Jar"],
  "src/vm/diagnostics/perf-map.ts": ["writePerfMap"],
  "src/vm/diagnostics/profiler.ts": ["Profiler"],
  "src/vm/diagnostics/replay/seeded-schedule.ts": ["SeededSchedule"],
  "src/vm/diagnostics/thread-dump.ts": ["threadDump"],
  "src/vm/options/compile-commands.ts": ["addCompileCommands", "addCompileCommandFile", "addCompileOnly"],
  "src/vm/snapshot/build.ts": ["buildSnapshot"],
  "src/zero/engine.ts": ["ZeroEngine"],
};

const MAIN = "src/cli/main.ts";
const exportsByPath = new Map(Object.entries(DEFERRED).map(([path, names]) => [resolve(path), names]));

/** The code for Windows is a part of the second bundle that no other system evaluates. */
const entryOf = (path) => (relative(".", path).split(sep).includes("windows") ? "windows" : "deferred");

const standIn = (entry, name) =>
  /^[A-Z]/.test(name)
    ? `export function ${name}(...args) { return new (partNamed("${entry}.js").${name})(...args); }`
    : `export const ${name} = (...args) => partNamed("${entry}.js").${name}(...args);`;

const deferral = {
  name: "deferral",
  setup(plugin) {
    plugin.onResolve({ filter: /^(deferred|windows)$/ }, ({ path }) => ({ path, namespace: "entry" }));
    plugin.onLoad({ filter: /./, namespace: "entry" }, ({ path: entry }) => ({
      // What every entry reaches, esbuild leaves in one chunk. Passing names between several would slow each start.
      contents: [...exportsByPath]
        .filter(([path]) => entryOf(path) === entry)
        .map(([path, names]) => `export { ${names} } from ${JSON.stringify(path)};`)
        .concat(`import "./${MAIN}";`)
        .join(""),
      resolveDir: resolve("."),
    }));
    plugin.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
      const target = resolve(resolveDir, path);
      return exportsByPath.has(target) ? { path: target, namespace: "stand-in" } : undefined;
    });
    plugin.onLoad({ filter: /./, namespace: "stand-in" }, ({ path }) => ({
      contents: exportsByPath
        .get(path)
        .map((name) => standIn(entryOf(path), name))
        .join(""),
    }));
  },
};

/** Turns one of esbuild's ES modules into a function that gives its exports. No export of ours is assigned to later. */
function evaluation(text, result = (exports) => exports) {
  if (text.includes("__esm(")) throw new Error("a module of the command is loaded with require(): import it");
  // Node's modules count as parts too, since `require` is slow even for one that it has loaded.
  const source = (path) => `partNamed("${path.startsWith(".") ? basename(path) : path}")`;
  const pairs = (list, format) => list.replace(/([\w$]+)\s+as\s+([\w$]+)/g, format);
  const body = text
    .replace(
      /\bimport\s*\{([^}]*)\}\s*from\s*"([^"]+)"/g,
      (_, list, path) => `var{${pairs(list, "$1:$2")}}=${source(path)}`,
    )
    .replace(/\bimport\s*\*\s*as\s+([\w$]+)\s+from\s*"([^"]+)"/g, (_, name, path) => `var ${name}=${source(path)}`)
    .replace(/\bimport\s*"([^"]+)";/g, (_, path) => (path.startsWith(".") ? `${source(path)};` : ""))
    .replace(/\bexport\s*\{([^}]*)\};?\s*$/, (_, list) => `return${result(`{${pairs(list, "$2:$1")}}`)}`);
  return `function(){"use strict";${body}\n}`;
}

/** `settings` are esbuild's. */
export async function commandBundles(settings) {
  const { outputFiles } = await build({
    ...settings,
    entryPoints: { main: MAIN, deferred: "deferred", windows: "windows" },
    format: "esm",
    splitting: true,
    outdir: ".",
    chunkNames: "shared-[hash]",
    plugins: [deferral],
  });
  const texts = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  const [, first] = /"\.\/(shared-\w+\.js)"/.exec(texts.get("main.js"));
  const others = [...texts.keys()].filter((name) => name !== first && name !== "main.js");
  // V8 compiles a function in parentheses along with the code around it, and others when they are first called.
  const part = (name) => (name === "windows.js" ? evaluation(texts.get(name)) : `(${evaluation(texts.get(name))})`);
  const bundles = {
    "command.js": `(function (require, __dirname, loadDeferred) {
let second;
const loaded = new Map();
function load(name) {
  if (name === "${first}") return first.exports();
  return name.endsWith(".js") ? (second ??= loadDeferred()(require, __dirname, partNamed))[name]() : require(name);
}
function partNamed(name) {
  if (!loaded.has(name)) loaded.set(name, load(name));
  return loaded.get(name);
}
const first = (${evaluation(texts.get(first), (exports) => `{main,exports:()=>(${exports})}`)})();
return first;
})`,
    "command-deferred.js": `(function (require, __dirname, partNamed) {
return {${others.map((name) => `"${name}":${part(name)}`).join(",\n")}};
})`,
  };
  for (const [name, text] of Object.entries(bundles))
    if (/\P{ASCII}/u.test(text)) throw new Error(`${name} must be ASCII: escape it in the source`);
  return bundles;
}
