// The natives of java.io's streams and console that later releases rename.
import { seekable } from "../../../host/posix/disk-file.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { descriptors, fileOf } from "../../io/descriptors.ts";
import { lengthOfStream, readBytes, streamFile, writeBytes } from "../../io/file-streams.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";

const isTerminal = (vm: Runtime, fd: number): boolean => descriptors(vm).find(fd)?.isTerminal ?? false;

export const fileStreamNatives = [
  ...reporting(
    () => exception("java/io/SyncFailedException", "sync failed"),
    instanceNatives("java/io/FileDescriptor", { "sync()V": ({ vm }, self) => seekable(fileOf(vm, self)).sync(true) }),
  ),
  ...reporting(
    asIoException,
    staticNatives("java/io/Console", {
      // Null, as on Unix, stands for the default encoding.
      "encoding()Ljava/lang/String;": ({ vm }) =>
        vm.strings.create(
          vm.host.platform.localesFor(vm.options.javaHome, vm.surroundings.environment).terminalEncoding,
        ),
      "echo(Z)Z": ({ vm }, isOn) => descriptors(vm).get(0).setEcho(isOn),
      "istty()Z": ({ vm }) => isTerminal(vm, 0) && isTerminal(vm, 1),
      // Later updates of 17 have `ttyStatus` in place of `istty`: a bit for each standard stream.
      "ttyStatus()I": ({ vm }) => [0, 1, 2].reduce((bits, fd) => bits | (Number(isTerminal(vm, fd)) << fd), 0),
    }),
    instanceNatives("java/io/RandomAccessFile", {
      "readBytes([BII)I": readBytes,
      "writeBytes([BII)V": writeBytes,
      "length()J": lengthOfStream,
      "setLength(J)V": ({ vm }, self, length) => {
        const file = seekable(streamFile(vm, self));
        file.truncate(Number(length));
        if (file.position > length) file.seek(Number(length));
      },
    }),
  ),
];
