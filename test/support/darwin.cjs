// Preloaded with `node -r`, this makes Linux pass for macOS on Apple silicon, as far as Node's modules show it. The numbers
// are from Darwin's headers. It can only be as right as our reading of those, and of libuv's code for Darwin.
const Module = require("node:module");
const os = require("node:os");
const { ERRORS, SIGNALS } = require("./darwin/numbers.cjs");

const modules = {
  fs: () => require("./darwin/files.cjs"),
  child_process: () => require("./darwin/children.cjs"),
  net: () => require("./darwin/sockets.cjs").net,
  dgram: () => require("./darwin/sockets.cjs").dgram,
  os: () => ({
    ...os,
    type: () => "Darwin",
    release: () => "24.5.0",
    constants: { ...os.constants, errno: ERRORS, signals: SIGNALS },
  }),
};

const load = Module._load;
Module._load = (request, parent, ...rest) => {
  const imitation = parent?.filename?.startsWith(`${__dirname}/darwin/`)
    ? undefined
    : modules[request.replace(/^node:/, "")];
  return imitation?.() ?? load(request, parent, ...rest);
};

const kill = process.kill.bind(process);
const signalName = (number) => Object.keys(SIGNALS).find((name) => SIGNALS[name] === number);
process.kill = (pid, signal) => kill(pid, signalName(signal) ?? signal);
process.dlopen = () => {
  throw new Error("no addon of this machine's loads on macOS");
};
// This machine has no ~/Library/Caches.
process.env.XDG_CACHE_HOME ??= `${os.homedir()}/.cache`;
Object.defineProperties(process, { platform: { value: "darwin" }, arch: { value: "arm64" } });
