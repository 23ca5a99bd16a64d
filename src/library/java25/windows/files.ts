// The natives behind java.io.File on Windows that came or changed with Java 25.
import { instanceNatives } from "../../../runtime/natives.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { finalPath } from "../../windows/io/attributes.ts";
import { systemPath, withoutPrefix } from "../../windows/io/paths.ts";
import { pathOf, remove, WIN_NT_FILE_SYSTEM } from "../../windows/io/win-nt-file-system.ts";

export const fileNatives = reporting(
  asIoException,
  instanceNatives(WIN_NT_FILE_SYSTEM, {
    "getFinalPath0(Ljava/lang/String;)Ljava/lang/String;": ({ vm }, _, path) =>
      vm.strings.create(withoutPrefix(finalPath(vm.host.win32, systemPath(vm, vm.strings.text(path))))),
    "delete0(Ljava/io/File;Z)Z": ({ vm }, _, file, evenIfReadOnly) => remove(vm, pathOf(vm, file), evenIfReadOnly),
  }),
);
