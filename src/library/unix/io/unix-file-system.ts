// The natives behind java.io.File, which report most failures as `false` or 0.

import type { Ref } from "../../../heap/layout.ts";
import { succeeds } from "../../../host/posix/errors.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { FileField } from "../../io/file-streams.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";

enum Attribute {
  exists = 1,
  regular = 2,
  directory = 4,
}

const NAME_MAX = 255n;

export const pathOf = (vm: Runtime, file: Ref): string =>
  vm.surroundings.resolve(vm.strings.text(vm.objects.getRef(file, FileField.path)));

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
    "delete0(Ljava/io/File;)Z": ({ vm }, _, file) => succeeds(() => vm.host.files.remove(pathOf(vm, file))),
    "rename0(Ljava/io/File;Ljava/io/File;)Z": ({ vm }, _, from, to) =>
      succeeds(() => vm.host.files.rename(pathOf(vm, from), pathOf(vm, to))),
    "getNameMax0(Ljava/lang/String;)J": () => NAME_MAX,
  }),
);
