// Runs under Wine, and gives one program real pipes and exact arguments. The job and its result are files in a folder,
// and the job's file goes once the program has started.
const { spawn } = require("node:child_process");
const fs = require("node:fs");

/** Wine starts its desktop with the first program's standard error, so that pipe may never close. In milliseconds. */
const DRAIN = 150;

const folder = process.argv[2];
const { words, cwd, env, input, timeout } = JSON.parse(fs.readFileSync(`${folder}/job.json`, "utf8"));
const child = spawn(words[0], words.slice(1), { cwd, env: { ...process.env, ...env } });
child.on("spawn", () => fs.rmSync(`${folder}/job.json`));
const result = { stdout: "", stderr: "", exit: undefined };

function finish(exit) {
  fs.writeFileSync(`${folder}/result.json`, JSON.stringify({ ...result, exit }));
  process.exit(0);
}

// Programs write in a code page, so bytes are kept as they are.
for (const stream of ["stdout", "stderr"])
  child[stream].setEncoding("latin1").on("data", (text) => (result[stream] += text));
child.stdin.on("error", () => {}).end(input);
child.on("error", ({ message }) => finish(message)).on("close", finish);
child.on("exit", (status) => setTimeout(() => setImmediate(finish, status), DRAIN));
setTimeout(() => {
  child.kill();
  finish("timeout");
}, timeout);
