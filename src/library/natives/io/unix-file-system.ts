// The natives behind java.io.File, which report most failures as `false` or 0.

import { NULL, type Ref } from "../../../heap/layout.ts";
import { attempt, succeeds, systemErrorOf } from "../../../host/posix/errors.ts";
import { Open } from "../../../host/posix/file-system.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { descriptors, systemOf } from "./descriptors.ts";
import { asIoException, reporting } from "./system-errors.ts";

const FileField = instanceFields("java/io/File", { path: "reference" });

enum Attribute {
  exists = 1,
  regular = 2,
  directory = 4,
}

const NAME_MAX = 255n;
const WRITE_BITS = 0o222;

const pathOf = (vm: Runtime, file: Ref): string =>
  vm.surroundings.resolve(vm.strings.text(vm.objects.getRef(file, FileField.path)));

const changeMode = ({ host: { files } }: Runtime, path: string, change: (mode: number) => number): boolean =>
  succeeds(() => files.chmod(path, change(Number(files.stat(path).mode) & 0o7777)));

export const unixFileSystemNatives = reporting(
  asIoException,
  staticNatives("java/io/UnixFileSystem", { "initIDs()V": () => {} }),
  instanceNatives("java/io/UnixFileSystem", {
    "canonicalize0(Ljava/lang/String;)Ljava/lang/String;": ({ vm }, _, path) =>
      vm.strings.create(vm.host.files.canonicalize(vm.strings.text(path))),
    "getBooleanAttributes0(Ljava/io/File;)I": ({ vm }, _, file) => {
      const status = vm.host.files.statIfAny(pathOf(vm, file));
      if (status === undefined) return 0;
      return Attribute.exists | (status.isFile() ? Attribute.regular : status.isDirectory() ? Attribute.directory : 0);
    },
    // Java's bits for reading, writing and executing are those of `access` and of a mode.
    "checkAccess(Ljava/io/File;I)Z": ({ vm }, _, file, access) =>
      succeeds(() => vm.host.files.access(pathOf(vm, file), access)),
    "setPermission(Ljava/io/File;IZZ)Z": ({ vm }, _, file, access, enable, ownerOnly) => {
      const bits = access * (ownerOnly ? 0o100 : 0o111);
      return changeMode(vm, pathOf(vm, file), (mode) => (enable ? mode | bits : mode & ~bits));
    },
    "setReadOnly(Ljava/io/File;)Z": ({ vm }, _, file) => changeMode(vm, pathOf(vm, file), (mode) => mode & ~WRITE_BITS),
    "getLastModifiedTime(Ljava/io/File;)J": ({ vm }, _, file) => vm.host.files.modifiedTime(pathOf(vm, file)) ?? 0n,
    "setLastModifiedTime(Ljava/io/File;J)Z": ({ vm }, _, file, time) => {
      const path = pathOf(vm, file);
      return succeeds(() => {
        const times = { accessed: vm.host.files.stat(path).atimeNs, modified: time * 1_000_000n };
        systemOf(vm).setTimes(path, times, true);
      });
    },
    "getLength(Ljava/io/File;)J": ({ vm }, _, file) => BigInt(vm.host.files.statIfAny(pathOf(vm, file))?.size ?? 0),
    "createFileExclusively(Ljava/lang/String;)Z": ({ vm }, _, path) => {
      try {
        descriptors(vm).close(
          descriptors(vm).open(vm.strings.text(path), Open.readWrite | Open.create | Open.exclusive),
        );
        return true;
      } catch (caught) {
        if (systemErrorOf(caught)?.code === "EEXIST") return false;
        throw caught;
      }
    },
    "delete0(Ljava/io/File;)Z": ({ vm }, _, file) => succeeds(() => vm.host.files.remove(pathOf(vm, file))),
    "list(Ljava/io/File;)[Ljava/lang/String;": ({ vm }, _, file) => {
      const names = attempt(() => vm.host.files.listNames(pathOf(vm, file)));
      return names === undefined ? NULL : vm.objects.stringArrayOf(names);
    },
    "createDirectory(Ljava/io/File;)Z": ({ vm }, _, file) => succeeds(() => vm.host.files.mkdir(pathOf(vm, file))),
    "rename0(Ljava/io/File;Ljava/io/File;)Z": ({ vm }, _, from, to) =>
      succeeds(() => vm.host.files.rename(pathOf(vm, from), pathOf(vm, to))),
    "getSpace(Ljava/io/File;I)J": ({ vm }, _, file, kind) => {
      const store = attempt(() => vm.host.files.statfs(pathOf(vm, file)));
      return store === undefined ? 0n : store.bsize * [store.blocks, store.bfree, store.bavail][kind];
    },
    "getNameMax0(Ljava/lang/String;)J": () => NAME_MAX,
  }),
);
