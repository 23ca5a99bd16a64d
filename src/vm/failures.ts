import { ImageError } from "../classfile/image.ts";
import { SpaceExhausted } from "../heap/spaces.ts";
import { VmError } from "../host/failure.ts";
import { internalFailure } from "../host/node/failure.ts";
import { LibraryError } from "../host/node/library.ts";
import { JavaException } from "../runtime/objects/exceptions.ts";
import { ReportError } from "./diagnostics/report-file.ts";

/** Whether an error's message is written for the user. That of a failed system call names the call and the file. */
export const explainsItself = (error: unknown): error is Error =>
  [VmError, LibraryError, ImageError, ReportError].some((kind) => error instanceof kind) ||
  (error as NodeJS.ErrnoException | undefined)?.syscall !== undefined;

/** One short message for anything that has ended a VM or kept it from starting. */
export function describeFailure(error: unknown): string {
  if (explainsItself(error)) {
    const isFolderGone = (error as NodeJS.ErrnoException).syscall === "uv_cwd";
    return isFolderGone ? `Could not determine the current working folder: ${error.message}` : error.message;
  }
  if (error instanceof SpaceExhausted) return `The VM has no room left for its own work: ${error.message}`;
  return internalFailure(error instanceof JavaException ? { name: nameOf(error), message: error.message } : error);
}

export const nameOf = ({ className }: JavaException): string => className.replaceAll("/", ".") || "A Java exception";
