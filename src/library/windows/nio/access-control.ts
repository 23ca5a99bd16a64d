// Security descriptors and their access control lists.

import { Advapi32 } from "../../../host/win32/dlls.ts";
import { Win32Code } from "../../../host/win32/errors.ts";
import { stored } from "../../../host/win32/structures.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { cover, DISPATCHER, tolerate } from "./covers.ts";
import { asThread } from "./tokens.ts";

const AclField = instanceFields(`${DISPATCHER}$AclInformation`, { aceCount: "int" });

const SECURITY_DESCRIPTOR_REVISION = 1;
const ACL_REVISION = 2;
const ACL_SIZE_INFORMATION = 2;
/** Room for a `PRIVILEGE_SET` of several privileges. */
const PRIVILEGE_SET_SIZE = 256;

export const accessControlNatives = staticNatives(DISPATCHER, {
  // The result is the size that is needed, if that is more than `size`.
  "GetFileSecurity0(JIJI)I": (thread, path, parts, into, size) =>
    asThread(thread, () => {
      const needed = new Int32Array(1);
      if (thread.vm.host.win32.call(Advapi32.GetFileSecurityW, path, parts, into, size, needed)) return size;
      tolerate(thread.vm, Win32Code.insufficientBuffer);
      return needed[0];
    }),
  "SetFileSecurity0(JIJ)V": (thread, ...parameters) =>
    asThread(thread, () => cover(Advapi32.SetFileSecurityW)(thread, ...parameters)),

  "InitializeSecurityDescriptor(J)V": ({ vm }, descriptor) =>
    void vm.host.win32.check(Advapi32.InitializeSecurityDescriptor, descriptor, SECURITY_DESCRIPTOR_REVISION),
  "GetSecurityDescriptorOwner(J)J": ({ vm }, descriptor) =>
    stored((owner) => vm.host.win32.check(Advapi32.GetSecurityDescriptorOwner, descriptor, owner, new Int32Array(1))),
  "SetSecurityDescriptorOwner(JJ)V": ({ vm }, descriptor, owner) =>
    void vm.host.win32.check(Advapi32.SetSecurityDescriptorOwner, descriptor, owner, false),
  "GetSecurityDescriptorDacl(J)J": ({ vm }, descriptor) => {
    const [isPresent, list] = [new Int32Array(1), new BigInt64Array(1)];
    vm.host.win32.check(Advapi32.GetSecurityDescriptorDacl, descriptor, isPresent, list, new Int32Array(1));
    return isPresent[0] === 0 ? 0n : list[0];
  },
  "SetSecurityDescriptorDacl(JJ)V": ({ vm }, descriptor, list) =>
    void vm.host.win32.check(Advapi32.SetSecurityDescriptorDacl, descriptor, true, list, false),

  "InitializeAcl(JI)V": ({ vm }, list, size) =>
    void vm.host.win32.check(Advapi32.InitializeAcl, list, size, ACL_REVISION),
  "GetAclInformation0(JLsun/nio/fs/WindowsNativeDispatcher$AclInformation;)V": ({ vm }, list, into) => {
    const sizes = new Int32Array(3);
    vm.host.win32.check(Advapi32.GetAclInformation, list, sizes, sizes.byteLength, ACL_SIZE_INFORMATION);
    vm.objects.setInt(into, AclField.aceCount, sizes[0]);
  },
  "GetAce(JI)J": ({ vm }, list, index) => stored((entry) => vm.host.win32.check(Advapi32.GetAce, list, index, entry)),
  "AddAccessAllowedAceEx(JIIJ)V": ({ vm }, list, ...entry) =>
    void vm.host.win32.check(Advapi32.AddAccessAllowedAceEx, list, ACL_REVISION, ...entry),
  "AddAccessDeniedAceEx(JIIJ)V": ({ vm }, list, ...entry) =>
    void vm.host.win32.check(Advapi32.AddAccessDeniedAceEx, list, ACL_REVISION, ...entry),

  "AccessCheck(JJIIIII)Z": ({ vm }, token, descriptor, wanted, ...genericRights) => {
    const { win32 } = vm.host;
    const [mask, mapping] = [Int32Array.of(wanted), Int32Array.from(genericRights)];
    win32.call(Advapi32.MapGenericMask, mask, mapping);
    const [privileges, size] = [Buffer.alloc(PRIVILEGE_SET_SIZE), Int32Array.of(PRIVILEGE_SET_SIZE)];
    const [granted, isAllowed] = [new Int32Array(1), new Int32Array(1)];
    win32.check(Advapi32.AccessCheck, descriptor, token, mask[0], mapping, privileges, size, granted, isAllowed);
    return isAllowed[0] !== 0;
  },
});
