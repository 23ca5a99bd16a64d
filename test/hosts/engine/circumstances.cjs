// Preloaded into Node on Windows. It changes what the variable CIRCUMSTANCES names, and writes what the process
// has committed through koffi at its end to the file `committed`, in MiB.
const childProcess = require("node:child_process");
const fs = require("node:fs");

const { commitLimit = Infinity, selfTest, policy, arch } = JSON.parse(process.env.CIRCUMSTANCES);
const [MEM_COMMIT, MEM_DECOMMIT, MB] = [0x1000, 0x4000, 1 << 20];
const sizes = new Map();
let committed = 0;

const WRAPPERS = {
  VirtualAlloc: (real) => (address, size, operation, protection) => {
    if (operation === MEM_COMMIT) {
      if (committed + size > commitLimit * MB) return 0;
      committed += size;
      sizes.set(address, size);
    }
    return real(address, size, operation, protection);
  },
  VirtualFree: (real) => (address, size, operation) => {
    committed -= operation === MEM_DECOMMIT ? size : (sizes.get(address) ?? 0);
    sizes.delete(address);
    return real(address, size, operation);
  },
  GetProcessMitigationPolicy: () => (_process, asked, flags) => {
    flags[0] = asked === policy ? 1 : 0;
    return 1;
  },
};

const { dlopen } = process;
process.dlopen = (addon, file) => {
  dlopen(addon, file);
  const koffi = addon.exports;
  const load = (name) => {
    const library = koffi.load(name);
    return { func: (...words) => (WRAPPERS[words[1]] ?? ((real) => real))(library.func(...words)) };
  };
  addon.exports = Object.create(koffi, { load: { value: load } });
  if (arch) Object.defineProperty(process, "arch", { value: arch });
};

const { spawnSync } = childProcess;
childProcess.spawnSync = (file, args, options) => {
  fs.appendFileSync("self-tests", ".");
  return spawnSync(file, selfTest ? [...args.slice(0, -1), selfTest] : args, options);
};

process.on("exit", () => fs.writeFileSync("committed", `${Math.ceil(committed / MB)}`));
