// Runs Node, `java` or Cortado on another host, in this folder. Paths among the arguments are spelt as that host does.
import fs from "node:fs";
import { CORTADO } from "../run.mjs";
import { HOSTS } from "./index.mjs";

const USAGE = `usage: node test/support/hosts/on.mjs ${Object.keys(HOSTS).join("|")} node|java[21]|cortado[21] [argument...]
STDIN names a file for standard input, and LIMIT gives the seconds allowed. The output comes at the end.`;

const [name, program = "", ...args] = process.argv.slice(2);
const host = HOSTS[name];
const [, kind, release] = /^(node|java|cortado)(\d*)$/.exec(program) ?? [];
if (host === undefined || kind === undefined) {
  console.error(USAGE);
  process.exit(2);
}
const chosen = Number(release || host.releases[0]);
const COMMANDS = {
  node: () => host.node(),
  java: () => host.java(chosen),
  cortado: () => [...host.node(), host.path(CORTADO), `--library=${host.library(chosen)}`],
};
const { STDIN, LIMIT = 120 } = process.env;
const { exit, stdout, stderr } = await host.start([...COMMANDS[kind](), ...args], {
  cwd: process.cwd(),
  input: STDIN && fs.readFileSync(STDIN, "utf8"),
  timeoutSeconds: Number(LIMIT),
});
process.stdout.write(stdout);
process.stderr.write(typeof exit === "number" ? stderr : `${stderr}${exit}\n`);
process.exitCode = typeof exit === "number" && exit < 256 ? exit : 1;
