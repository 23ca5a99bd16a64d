import { existsSync } from "node:fs";
import { readSystemFile } from "./files.ts";

const LOADER = `/lib/ld-musl-${process.arch === "arm64" ? "aarch64" : "x86_64"}.so.1`;

/** Whether Node's C library is musl. A system of glibc may have musl's loader too. */
export const usesMusl = (): boolean =>
  existsSync(LOADER) && (readSystemFile("/proc/self/maps")?.includes("/ld-musl-") ?? true);
