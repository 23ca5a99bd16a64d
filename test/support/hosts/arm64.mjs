// Linux on arm64 under QEMU, with this machine's `java` as the oracle.
import { addKoffi } from "../../../scripts/machine/koffi.mjs";
import { arm64Node } from "../../../scripts/machine/qemu.mjs";
import { here } from "./here.mjs";

const SLOWDOWN = 15;

export const arm64 = {
  ...here,
  name: "arm64",
  start: (words, settings) => here.start(words, { ...settings, timeoutSeconds: SLOWDOWN * settings.timeoutSeconds }),
  node() {
    addKoffi("linux-arm64");
    return [arm64Node()];
  },
  unlikeOracle: [
    "properties: os.arch",
    // QEMU makes a `fork` of `posix_spawn`'s `vfork`, so the parent never learns why a program could not start.
    ...["not executable", "with no interpreter named", "no file", "too long"].map((label) => `commands: ${label}`),
    // QEMU 7 does not pass this option on.
    "datagrams: multicast interface",
    // The time is up before the library has begun to connect, which it words differently.
    "backlog: beyond it",
  ],
};
