import { writeSync } from "node:fs";
import { pause } from "../api/threads/pause.ts";
import type { Host } from "../host/host.ts";
import { F_DUPFD_CLOEXEC, Libc } from "../host/linux/libc.ts";
import { OpenFile, Poll } from "../host/posix/open-file.ts";
import { createHost } from "../vm/hosts.ts";

const STDOUT = 1;
const STDERR = 2;

/** Writes synchronously, so that all is written before `process.exit`, however slow the reader is. */
export function writeAll(fd: number, content: string | Uint8Array): void {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(fd, bytes, done);
    } catch (error) {
      // A full pipe is worth waiting for. Any other failure means that nobody is reading.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
      pause(1);
    }
  }
}

class StandardError extends OpenFile {
  override get hostFd(): number {
    return STDERR;
  }

  override write(from: Uint8Array): number {
    writeAll(STDERR, from);
    return from.length;
  }

  poll(): Poll {
    return Poll.out;
  }
}

/**
 * Sends the program's standard output to standard error. `output` is a descriptor of the process's real standard
 * output.
 */
export function divertStandardOutput(): { output: number; host: Host } {
  const host = createHost();
  const code = host.native?.openMachineCode();
  if (code === undefined || "cause" in code || process.platform !== "linux") {
    const standardStreams = [undefined, new StandardError()];
    const embedding = { workingFolder: process.cwd(), environment: process.env, standardStreams };
    return { output: STDOUT, host: createHost(embedding) };
  }
  // Where JNI libraries can run, they write to the descriptor itself.
  const libc = new Libc();
  const output = libc.call("int fcntl(int, int, int)", STDOUT, F_DUPFD_CLOEXEC, STDERR + 1);
  libc.call("int dup2(int, int)", STDERR, STDOUT);
  return { output, host };
}
