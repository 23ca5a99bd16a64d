// The natives behind java.io.File on Windows that later releases rename, change or drop.

import { NULL } from "../../../heap/layout.ts";
import { type Win32, Win32Error } from "../../../host/win32/api.ts";
import { INVALID_HANDLE_VALUE, MILLISECONDS_TO_1970, TICKS_PER_MILLISECOND } from "../../../host/win32/constants.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { attemptWin32, Win32Code } from "../../../host/win32/errors.ts";
import { instanceNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import {
  Attribute,
  factsOf,
  finalPath,
  namesMatching,
  openedFacts,
  ownFacts,
  withHandle,
} from "../../windows/io/attributes.ts";
import { Access, Creation, Disposition, Sharing } from "../../windows/io/creation.ts";
import { isReservedName, systemPath } from "../../windows/io/paths.ts";
import { canonicalize, pathOf, remove, WIN_NT_FILE_SYSTEM } from "../../windows/io/win-nt-file-system.ts";

/** `FileSystem.BA_...`. */
enum Trait {
  exists = 1,
  regular = 2,
  directory = 4,
  hidden = 8,
}

const ACCESS_WRITE = 2;

function traitsOf(vm: Runtime, path: string): number {
  const facts = isReservedName(vm, path) ? undefined : factsOf(vm.host.win32, path);
  if (facts === undefined) return 0;
  const kind = facts.attributes & Attribute.directory ? Trait.directory : Trait.regular;
  return Trait.exists | kind | (facts.attributes & Attribute.hidden ? Trait.hidden : 0);
}

/** A folder's read-only attribute does not keep anyone from writing in it. */
function setWritable(win32: Win32, path: string, isWritable: boolean): boolean {
  const isLink = (ownFacts(win32, path)?.attributes ?? 0) & Attribute.reparsePoint;
  const target = isLink ? attemptWin32(() => finalPath(win32, path)) : path;
  const facts = target === undefined ? undefined : ownFacts(win32, target);
  if (target === undefined || facts === undefined || facts.attributes & Attribute.directory) return false;
  const attributes = isWritable ? facts.attributes & ~Attribute.readOnly : facts.attributes | Attribute.readOnly;
  return win32.call(Kernel32.SetFileAttributesW, target, attributes);
}

function createNew(vm: Runtime, path: string): boolean {
  const { win32 } = vm.host;
  if (isReservedName(vm, path)) return false;
  const { CreateFileW, CloseHandle } = Kernel32;
  const creation = Creation.normal | Creation.openReparsePoint;
  const handle = win32.call(
    CreateFileW,
    path,
    Access.readWrite,
    Sharing.readWrite,
    null,
    Disposition.createNew,
    creation,
    0,
  );
  if (handle !== INVALID_HANDLE_VALUE) return win32.call(CloseHandle, handle);
  const code = win32.lastError();
  // A folder that is in the way gives another error than a file.
  if (code === Win32Code.fileExists || code === Win32Code.alreadyExists || ownFacts(win32, path)) return false;
  throw new Win32Error(code);
}

function list(win32: Win32, path: string): string[] | undefined {
  if (((ownFacts(win32, path)?.attributes ?? 0) & Attribute.directory) === 0) return undefined;
  const folder = path.replace(/ +$/, "");
  return namesMatching(win32, /[\\:]$/.test(folder) ? `${folder}*` : `${folder}\\*`);
}

export const fileNatives = reporting(
  asIoException,
  instanceNatives(WIN_NT_FILE_SYSTEM, {
    "canonicalizeWithPrefix0(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;": ({ vm }, _, _prefix, path) =>
      vm.strings.create(canonicalize(vm, vm.strings.text(path))),
    "getBooleanAttributes(Ljava/io/File;)I": ({ vm }, _, file) => traitsOf(vm, pathOf(vm, file)),
    // java.io knows nothing of access control lists, so whatever exists may be read and run.
    "checkAccess(Ljava/io/File;I)Z": ({ vm }, _, file, access) => {
      const facts = factsOf(vm.host.win32, pathOf(vm, file));
      if (facts === undefined) return false;
      return (
        access !== ACCESS_WRITE ||
        (facts.attributes & (Attribute.directory | Attribute.readOnly)) !== Attribute.readOnly
      );
    },
    "setPermission(Ljava/io/File;IZZ)Z": ({ vm }, _, file, access, enable) =>
      access === ACCESS_WRITE ? setWritable(vm.host.win32, pathOf(vm, file), enable) : enable,
    "setReadOnly(Ljava/io/File;)Z": ({ vm }, _, file) => setWritable(vm.host.win32, pathOf(vm, file), false),
    "getLastModifiedTime(Ljava/io/File;)J": ({ vm }, _, file) => {
      const facts = openedFacts(vm.host.win32, pathOf(vm, file));
      return facts === undefined ? 0n : facts.modified / TICKS_PER_MILLISECOND - MILLISECONDS_TO_1970;
    },
    "setLastModifiedTime(Ljava/io/File;J)Z": ({ vm }, _, file, time) => {
      const { win32 } = vm.host;
      const modified = BigInt64Array.of((time + MILLISECONDS_TO_1970) * TICKS_PER_MILLISECOND);
      const set = (handle: number): boolean => win32.call(Kernel32.SetFileTime, handle, null, null, modified);
      return attemptWin32(() => withHandle(win32, pathOf(vm, file), Access.writeAttributes, set)) ?? false;
    },
    "getLength(Ljava/io/File;)J": ({ vm }, _, file) => factsOf(vm.host.win32, pathOf(vm, file))?.size ?? 0n,
    "createFileExclusively(Ljava/lang/String;)Z": ({ vm }, _, path) =>
      createNew(vm, systemPath(vm, vm.strings.text(path))),
    "list(Ljava/io/File;)[Ljava/lang/String;": ({ vm }, _, file) => {
      const names = list(vm.host.win32, pathOf(vm, file));
      return names === undefined ? NULL : vm.objects.stringArrayOf(names);
    },
    "createDirectory(Ljava/io/File;)Z": ({ vm }, _, file) =>
      vm.host.win32.call(Kernel32.CreateDirectoryW, pathOf(vm, file), null),
    "delete0(Ljava/io/File;)Z": ({ vm }, _, file) => remove(vm, pathOf(vm, file), true),
  }),
);
