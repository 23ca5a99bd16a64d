// Drives and volumes, which java.nio.file shows as roots and file stores.

import { Kernel32 } from "../../../host/win32/dlls.ts";
import { MAX_PATH, textIn } from "../../../host/win32/text.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { DISPATCHER } from "./covers.ts";

const VolumeField = instanceFields(`${DISPATCHER}$VolumeInformation`, {
  fileSystemName: "reference",
  volumeName: "reference",
  volumeSerialNumber: "int",
  flags: "int",
});

const SpaceField = instanceFields(`${DISPATCHER}$DiskFreeSpace`, {
  freeBytesAvailable: "long",
  totalNumberOfBytes: "long",
  totalNumberOfFreeBytes: "long",
  bytesPerSector: "long",
});

const NAME_LENGTH = MAX_PATH + 1;

/** A `root` of 0 stands for that of the process's working folder. */
export function sectorSize(vm: Runtime, root: bigint): number {
  const [size, unused] = [new Uint32Array(1), new Uint32Array(1)];
  vm.host.win32.check(Kernel32.GetDiskFreeSpaceW, root, unused, size, unused, unused);
  return size[0];
}

export const volumeNatives = staticNatives(DISPATCHER, {
  "GetLogicalDrives()I": ({ vm }) => vm.host.win32.check(Kernel32.GetLogicalDrives),
  "GetDriveType0(J)I": ({ vm }, root) => vm.host.win32.call(Kernel32.GetDriveTypeW, root),
  "GetVolumePathName0(J)Ljava/lang/String;": ({ vm }, path) => {
    const root = Buffer.alloc(2 * NAME_LENGTH);
    vm.host.win32.check(Kernel32.GetVolumePathNameW, path, root, NAME_LENGTH);
    return vm.strings.create(textIn(root));
  },
  "GetVolumeInformation0(JLsun/nio/fs/WindowsNativeDispatcher$VolumeInformation;)V": ({ vm }, root, into) => {
    const { objects, strings, host } = vm;
    const [label, type] = [Buffer.alloc(2 * NAME_LENGTH), Buffer.alloc(2 * NAME_LENGTH)];
    const [serial, flags] = [new Int32Array(1), new Int32Array(1)];
    host.win32.check(Kernel32.GetVolumeInformationW, root, label, NAME_LENGTH, serial, null, flags, type, NAME_LENGTH);
    objects.setRef(into, VolumeField.fileSystemName, strings.create(textIn(type)));
    objects.setRef(into, VolumeField.volumeName, strings.create(textIn(label)));
    objects.setInt(into, VolumeField.volumeSerialNumber, serial[0]);
    objects.setInt(into, VolumeField.flags, flags[0]);
  },
  "GetDiskFreeSpaceEx0(JLsun/nio/fs/WindowsNativeDispatcher$DiskFreeSpace;)V": ({ vm }, path, into) => {
    const [available, total, free] = [new BigInt64Array(1), new BigInt64Array(1), new BigInt64Array(1)];
    vm.host.win32.check(Kernel32.GetDiskFreeSpaceExW, path, available, total, free);
    vm.objects.setLong(into, SpaceField.freeBytesAvailable, available[0]);
    vm.objects.setLong(into, SpaceField.totalNumberOfBytes, total[0]);
    vm.objects.setLong(into, SpaceField.totalNumberOfFreeBytes, free[0]);
  },
  "GetDiskFreeSpace0(JLsun/nio/fs/WindowsNativeDispatcher$DiskFreeSpace;)V": ({ vm }, root, into) =>
    vm.objects.setLong(into, SpaceField.bytesPerSector, BigInt(sectorSize(vm, root))),
});
