// The natives behind java.io.File that have one name in every release.

import type { Ref } from "../../../heap/layout.ts";
import { Win32Error } from "../../../host/win32/api.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { Win32Code } from "../../../host/win32/errors.ts";
import { MAX_PATH, textIn } from "../../../host/win32/text.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { FileField } from "../../io/file-streams.ts";
import { asIoException, ioException, reporting } from "../../io/system-errors.ts";
import { Attribute, ownFacts, trueName } from "./attributes.ts";
import { fullPath, systemPath } from "./paths.ts";

export const WIN_NT_FILE_SYSTEM = "java/io/WinNTFileSystem";

const DRIVE_NO_ROOT_DIR = 1;
const MOVEFILE_COPY_ALLOWED = 2;

/** After one of these, the rest of a path stays as it was given. */
const ENDS_OF_LOOKUP = [
  Win32Code.fileNotFound,
  Win32Code.pathNotFound,
  Win32Code.directory,
  Win32Code.accessDenied,
  Win32Code.badNetPath,
  Win32Code.badNetName,
  Win32Code.networkUnreachable,
  Win32Code.networkAccessDenied,
];

export const pathOf = (vm: Runtime, file: Ref): string =>
  systemPath(vm, vm.strings.text(vm.objects.getRef(file, FileField.path)));

/** Gives each name that exists its true case and its long form. It follows no link. */
export function canonicalize(vm: Runtime, path: string): string {
  const { win32 } = vm.host;
  const full = /[*?]/.test(path) ? "" : fullPath(vm, path);
  const [, root, rest] = /^([a-z]:(?=\\)|\\\\[^\\]*\\[^\\]*)(.*)$/is.exec(full) ?? [];
  if (root === undefined || /\.(\\|$)/.test(full.replace(/^\\\\\.\\/, ""))) throw ioException("Bad pathname");
  let known = root.length === 2 ? root.toUpperCase() : root;
  const names = rest.split("\\").slice(1);
  for (; names.length > 0 && names[0] !== ""; names.shift()) {
    const name = trueName(win32, systemPath(vm, `${known}\\${names[0]}`));
    if (name === undefined) {
      const code = win32.lastError();
      if (ENDS_OF_LOOKUP.includes(code)) break;
      throw new Win32Error(code);
    }
    known += `\\${name}`;
  }
  return [known, ...names].join("\\");
}

/** Removes a file or an empty folder. Windows refuses one that is read-only, unless `isForced`. */
export function remove({ host: { win32 } }: Runtime, path: string, isForced: boolean): boolean {
  if (isForced) win32.call(Kernel32.SetFileAttributesW, path, Attribute.normal);
  const facts = ownFacts(win32, path);
  if (facts === undefined) return false;
  return win32.call(facts.attributes & Attribute.directory ? Kernel32.RemoveDirectoryW : Kernel32.DeleteFileW, path);
}

/** `kind` is the library's number for the total, the free or the usable space. */
function spaceAt({ host: { win32 } }: Runtime, path: string, kind: number): bigint {
  const volume = Buffer.alloc(2 * (path.length + MAX_PATH));
  const [total, free, usable] = [0, 1, 2].map(() => new BigInt64Array(1));
  if (win32.call(Kernel32.GetVolumePathNameW, path, volume, volume.length / 2))
    win32.call(Kernel32.GetDiskFreeSpaceExW, textIn(volume), usable, total, free);
  return [total, free, usable][kind][0];
}

export const fileSystemNatives = reporting(
  asIoException,
  staticNatives(WIN_NT_FILE_SYSTEM, {
    "initIDs()V": () => {},
    "listRoots0()I": ({ vm }) => vm.host.win32.call(Kernel32.GetLogicalDrives),
  }),
  instanceNatives(WIN_NT_FILE_SYSTEM, {
    "canonicalize0(Ljava/lang/String;)Ljava/lang/String;": ({ vm }, _, path) =>
      vm.strings.create(canonicalize(vm, vm.strings.text(path))),
    // Drives count from 1. The result is the drive's own working folder, without its letter.
    "getDriveDirectory(I)Ljava/lang/String;": ({ vm }, _, number) => {
      const drive = `${String.fromCharCode(0x40 + number)}:`;
      const exists = vm.host.win32.call(Kernel32.GetDriveTypeW, `${drive}\\`) > DRIVE_NO_ROOT_DIR;
      return vm.strings.create(exists ? fullPath(vm, drive).slice(drive.length) : undefined);
    },
    "rename0(Ljava/io/File;Ljava/io/File;)Z": ({ vm }, _, from, to) =>
      vm.host.win32.call(Kernel32.MoveFileExW, pathOf(vm, from), pathOf(vm, to), MOVEFILE_COPY_ALLOWED),
    "getSpace0(Ljava/io/File;I)J": ({ vm }, _, file, kind) => spaceAt(vm, pathOf(vm, file), kind),
    "getNameMax0(Ljava/lang/String;)I": ({ vm }, _, root) => {
      const longest = new Int32Array(1);
      const volume = vm.strings.optionalText(root) ?? fullPath(vm, "\\");
      vm.host.win32.check(Kernel32.GetVolumeInformationW, volume, null, 0, null, longest, null, null, 0);
      return longest[0];
    },
  }),
);
