// What belongs to the process's user: an identity, and the files of `java.util.prefs`.

import { BasicType } from "../../../classfile/descriptor.ts";
import type { Ref } from "../../../heap/layout.ts";
import { seekable } from "../../../host/posix/disk-file.ts";
import { errnoOf, SystemError } from "../../../host/posix/errors.ts";
import { Open } from "../../../host/posix/file-system.ts";
import { LockType } from "../../../host/posix/system.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { descriptors } from "../../io/descriptors.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { longs } from "../../natives/arrays.ts";

const UnixSystemField = instanceFields("com/sun/security/auth/module/UnixSystem", {
  username: "reference",
  uid: "long",
  gid: "long",
  groups: "reference",
});

/** Reading and writing, by the group and by others. */
const NOT_ONLY_OWNER = 0o066;

const pathOf = (vm: Runtime, name: Ref): string => vm.surroundings.resolve(vm.strings.text(name));

/** The result is the descriptor that holds the lock, or 0, and then `errno`. */
function lockFile({ vm }: Thread, name: Ref, mode: number, isShared: boolean): Ref {
  const table = descriptors(vm);
  const path = pathOf(vm, name);
  let fd = 0;
  const errno = errnoOf(() => {
    const isNew = vm.host.files.statIfAny(path) === undefined;
    fd = table.open(path, isShared ? Open.readOnly : Open.writeOnly | Open.create, mode);
    const file = seekable(table.get(fd));
    // Others may need the file too, whatever the umask says.
    if (isNew) vm.host.files.fchmod(file.hostFd, mode);
    if (!table.system.setLock(file, isShared ? LockType.shared : LockType.exclusive, 0n, 0n))
      throw new SystemError("EAGAIN");
  });
  if (errno !== 0 && fd !== 0) table.close(fd);
  return vm.objects.intArrayOf([errno === 0 ? fd : 0, errno]);
}

function describeUser({ vm }: Thread, self: Ref): void {
  const { objects } = vm;
  const { processes } = vm.host;
  const [uid, groups] = [processes.identity("getuid"), processes.supplementaryGroups()];
  const array = objects.newPrimitiveArray(BasicType.long, groups.length);
  longs(vm, array).set(groups.map(BigInt));
  objects.setRef(self, UnixSystemField.groups, array);
  objects.setLong(self, UnixSystemField.uid, BigInt(uid));
  objects.setLong(self, UnixSystemField.gid, BigInt(processes.identity("getgid")));
  objects.setRef(
    self,
    UnixSystemField.username,
    vm.strings.create(vm.host.files.accounts("passwd").find(({ id }) => id === uid)?.name),
  );
}

export const userNatives = (): NativeTable[] => [
  staticNatives("java/util/prefs/FileSystemPreferences", {
    "lockFile0(Ljava/lang/String;IZ)[I": lockFile,
    "unlockFile0(I)I": ({ vm }, fd) => errnoOf(() => descriptors(vm).close(fd)),
    "chmod(Ljava/lang/String;I)I": ({ vm }, name, mode) => errnoOf(() => vm.host.files.chmod(pathOf(vm, name), mode)),
  }),
  instanceNatives("com/sun/security/auth/module/UnixSystem", { "getUnixInfo()V": describeUser }),
  ...reporting(
    asIoException,
    staticNatives("jdk/internal/agent/FileSystemImpl", {
      "isAccessUserOnly0(Ljava/lang/String;)Z": ({ vm }, name) =>
        (Number(vm.host.files.stat(pathOf(vm, name)).mode) & NOT_ONLY_OWNER) === 0,
    }),
  ),
];
