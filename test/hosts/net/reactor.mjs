// Runs on Windows, bundled by windows-net.hosts.ts, and prints what the reactor did.
import { isMainThread, Worker } from "node:worker_threads";
import { win32Functions } from "../../../src/host/win32/api.ts";
import { Waitable } from "../../../src/host/win32/reactor.ts";
import { Win32Calls } from "../../../src/host/windows/calls.ts";

const Kernel32 = win32Functions("kernel32", {
  CreateEventW: ["handle", "handle", "bool", "bool", "text"],
  CreateWaitableTimerW: ["handle", "handle", "bool", "text"],
  SetWaitableTimer: ["bool", "handle", "bytes", "int", "handle", "handle", "bool"],
});
const win32 = new Win32Calls();
const { reactor } = win32;
const MINUTE = 60_000;

/** Watches `quiet` handles that are never signalled, and then one that will be. Tells `done` the index of each that wakes. */
function watch(quiet, done) {
  const events = Array.from({ length: quiet }, () => win32.check(Kernel32.CreateEventW, 0, true, false, null));
  const timer = win32.check(Kernel32.CreateWaitableTimerW, 0, true, null);
  const files = [...events, timer].map((handle, index) => {
    const file = new Waitable(reactor, handle).retain();
    file.watchers.add(() => file.isOpen && done(index));
    file.poll();
    return file;
  });
  win32.check(Kernel32.SetWaitableTimer, timer, BigInt64Array.of(-1_000_000n), 0, 0, 0, false);
  return files;
}

async function main() {
  const report = {};
  const alive = setTimeout(() => {}, MINUTE);
  for (const quiet of [0, 200]) {
    const woken = [];
    let files = watch(quiet, (index) => woken.push(index));
    reactor.deliver(MINUTE);
    for (const file of files) file.release();
    woken.push(await new Promise((resolve) => (files = watch(quiet, resolve))));
    for (const file of files) file.release();
    report[quiet] = woken;
  }
  let looks = 0;
  await new Promise((notify) => reactor.lookAt({ notify }, () => ++looks === 10));
  reactor.lookAt({ notify: () => (report.looks = looks) }, () => ++looks === 20);
  reactor.deliver(MINUTE);
  console.log(JSON.stringify(report));
  clearTimeout(alive);
  // Neither of these may keep the process alive.
  new Waitable(reactor, win32.check(Kernel32.CreateEventW, 0, true, false, null)).poll();
  reactor.lookAt({ notify() {} }, () => false);
  if (isMainThread) new Worker(__filename);
}
main();
