import { SystemError } from "./errors.ts";
import type { OpenFile } from "./open-file.ts";
import { SpecialFile } from "./special-file.ts";

export function isTerminal(file: OpenFile | undefined): boolean {
  if (!(file instanceof SpecialFile && file.status.isCharacterDevice())) return false;
  const tty: typeof import("node:tty") = require("node:tty");
  return tty.isatty(file.hostFd);
}

/** Returns whether the terminal echoed before. Node can only switch line editing off as well, so `stty` does it. */
export function setEcho(terminal: OpenFile, isOn: boolean): boolean {
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  const stty = (argument: string): string => {
    const { status, stdout } = spawnSync("stty", [argument], { stdio: [terminal.hostFd, "pipe", "ignore"] });
    if (status !== 0) throw new SystemError("ENOTTY");
    return stdout.toString();
  };
  const wasOn = !/\s-echo\s/.test(stty("-a"));
  stty(isOn ? "echo" : "-echo");
  return wasOn;
}
