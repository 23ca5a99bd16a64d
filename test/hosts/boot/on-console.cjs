// Runs a command with a console of its own as its output. The arguments are the console's code page and the command.
const { spawnSync } = require("node:child_process");
const { openSync } = require("node:fs");

const [first, codePage, command, ...args] = process.argv.slice(2);

if (first === "inside") {
  const kernel32 = require("koffi").load("kernel32.dll");
  for (const name of ["SetConsoleCP", "SetConsoleOutputCP"]) kernel32.func(`int ${name}(int)`)(Number(codePage));
  process.exit(spawnSync(command, args, { stdio: ["ignore", openSync("\\\\.\\CONOUT$", "r+"), "pipe"] }).status);
}
// A hidden child gets a new console.
const words = [__filename, "inside", ...process.argv.slice(2)];
process.exit(spawnSync(process.execPath, words, { stdio: "ignore", windowsHide: true }).status);
