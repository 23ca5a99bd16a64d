// A VM's surroundings: those of the process, or those that an embedding program gives.

import { fstatSync, writeSync } from "node:fs";
import { isAbsolute } from "node:path";
import { attempt } from "../posix/errors.ts";
import type { HostPath } from "../posix/file-system.ts";
import type { OpenFile } from "../posix/open-file.ts";
import type { Embedding, Environment, Output, StandardStream, Surroundings } from "../surroundings.ts";
import { readSystemFile } from "./files.ts";

const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 };
const MEMORY_DEVICES = 1;
const PSEUDO_TERMINALS = 136;

export class NodeSurroundings implements Surroundings {
  constructor(private readonly embedding?: Embedding) {}

  get isEmbedded(): boolean {
    return this.embedding !== undefined;
  }

  get workingFolder(): string {
    return this.embedding?.workingFolder ?? process.cwd();
  }

  get environment(): Environment {
    return this.embedding?.environment ?? process.env;
  }

  /** Node has decoded the variables as UTF-8, so one that was not is fetched from Linux again. */
  get environmentEntries(): Buffer[] {
    const original = (text: string): Buffer | undefined =>
      readSystemFile("/proc/self/environ")
        ?.split("\0")
        .map((entry) => Buffer.from(entry, "latin1"))
        .find((entry) => `${entry}` === text);
    return Object.entries(this.environment)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`))
      .map((text) => (text.includes("\uFFFD") ? original(text) : undefined) ?? Buffer.from(text));
  }

  standardStream(fd: number): OpenFile | undefined {
    return this.embedding?.standardStreams[fd];
  }

  resolve<Path extends HostPath>(path: Path): Path {
    const folder = this.embedding?.workingFolder;
    if (folder === undefined || path.length === 0 || isAbsolute(path.toString())) return path;
    return (typeof path === "string" ? `${folder}/${path}` : Buffer.concat([Buffer.from(`${folder}/`), path])) as Path;
  }

  encode(_stream: Output, text: string): Uint8Array {
    return Buffer.from(text);
  }

  spellPlainly(path: string): string {
    return path;
  }

  printLine(stream: Output, line: string): void {
    const bytes = this.encode(stream, `${line}\n`);
    const file = this.standardStream(DESCRIPTORS[stream]);
    if (file !== undefined) {
      attempt(() => file.write(bytes));
      return;
    }
    for (let done = 0; done < bytes.length; ) {
      try {
        done += writeSync(DESCRIPTORS[stream], bytes, done);
      } catch (error) {
        // A full pipe drains. After any other failure, nobody is reading.
        if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
      }
    }
  }

  isTerminal(stream: StandardStream): boolean {
    const fd = DESCRIPTORS[stream];
    if (this.standardStream(fd) !== undefined) return false;
    const status = fstatSync(fd);
    if (!status.isCharacterDevice()) return false;
    // Loading `node:tty` takes several milliseconds, so the two usual devices are known by their numbers.
    const major = process.platform === "linux" ? (status.rdev >> 8) & 0xfff : undefined;
    if (major === MEMORY_DEVICES || major === PSEUDO_TERMINALS) return major === PSEUDO_TERMINALS;
    return (require("node:tty") as typeof import("node:tty")).isatty(fd);
  }
}
