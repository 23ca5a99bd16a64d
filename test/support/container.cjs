// Preloaded with `node -r`, this shows the process a control group whose limit is CONTAINER_MB. Nothing enforces it.
const fs = require("node:fs");

const FILES = {
  "/proc/self/cgroup": "0::/\n",
  "/proc/self/mountinfo": "30 20 0:26 / /made-up/cgroup rw - cgroup2 cgroup2 rw\n",
  "/made-up/cgroup/memory.max": `${process.env.CONTAINER_MB * 2 ** 20}\n`,
  "/made-up/cgroup/memory.swap.max": "0\n",
};

const { readFileSync } = fs;
fs.readFileSync = (path, ...rest) => FILES[path] ?? readFileSync(path, ...rest);
