// The natives of file channels on Windows that came or changed with Java 25.
import { isRegular } from "../../../host/posix/disk-file.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { fileOf } from "../../io/descriptors.ts";
import { FILE_DISPATCHER } from "../../io/file-channels.ts";
import { availableIn } from "../../io/file-streams.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { identityOf } from "../../windows/nio/channels.ts";

export const nioNatives = reporting(
  asIoException,
  staticNatives(FILE_DISPATCHER, {
    "available0(Ljava/io/FileDescriptor;)I": ({ vm }, fd) => {
      const file = fileOf(vm, fd);
      return isRegular(file) ? availableIn(file) : 0;
    },
    "isOther0(Ljava/io/FileDescriptor;)Z": ({ vm }, fd) => !isRegular(fileOf(vm, fd)),
  }),
  staticNatives("sun/nio/ch/FileKey", {
    "init(Ljava/io/FileDescriptor;[I)V": ({ vm }, fd, into) => vm.objects.ints(into).set(identityOf(vm, fd)),
  }),
);
