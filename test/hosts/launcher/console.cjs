// Runs `Report$Dialogue` on a console of its own, types for it, and presses Ctrl-C. Prints the log and the exit code.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");

const [first, ...rest] = process.argv.slice(2);

function keysFor(text) {
  const records = new Uint16Array(10 * text.length);
  for (const [i, key] of [...text].entries())
    records.set([1, 0, 1, 0, 1, key === "\r" ? 13 : 0, 0, key.charCodeAt(0)], 10 * i);
  return records;
}

async function until(word) {
  while (!fs.readFileSync("log", "utf8").includes(word)) await sleep(20);
}

async function onConsole([command, ...args]) {
  const kernel32 = require("koffi").load("kernel32.dll");
  const open = kernel32.func("intptr_t CreateFileW(str16, uint32_t, uint32_t, void *, uint32_t, uint32_t, void *)");
  const type = kernel32.func("int WriteConsoleInputW(intptr_t, void *, uint32_t, void *)");
  const input = open("CONIN$", 0xc0000000, 3, null, 3, 0, null);
  const press = (text) => type(input, keysFor(text), text.length, new Uint32Array(1));
  process.on("SIGINT", () => {});
  const [conin, conout] = ["CONIN$", "CONOUT$"].map((name) => fs.openSync(`\\\\.\\${name}`, "r+"));
  const exit = once(spawn(command, args, { stdio: [conin, conout, conout] }), "exit");
  exit.then(([status]) => process.exit(status));
  await until("type");
  press("Zo\u00eb\rsecret\r");
  await until("waiting");
  await sleep(200);
  kernel32.func("int GenerateConsoleCtrlEvent(uint32_t, uint32_t)")(0, 0);
}

if (first === "inside") onConsole(rest);
else {
  fs.writeFileSync("log", "");
  // A hidden child gets a new console.
  spawn(process.execPath, [__filename, "inside", first, ...rest], { stdio: "ignore", windowsHide: true }).on(
    "exit",
    (status) => console.log(`${fs.readFileSync("log", "utf8")}${status}`),
  );
}
