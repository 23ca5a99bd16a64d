// Users and groups, and their security identifiers: the owners of files, and `NTSystem`'s user.

import type { Ref } from "../../../heap/layout.ts";
import { CURRENT_PROCESS, TOKEN_QUERY } from "../../../host/win32/constants.ts";
import { Advapi32 } from "../../../host/win32/dlls.ts";
import { attemptWin32, Win32Code } from "../../../host/win32/errors.ts";
import { stored, textAt } from "../../../host/win32/structures.ts";
import { textIn } from "../../../host/win32/text.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { handles } from "../handles.ts";
import { DISPATCHER, tolerate } from "./covers.ts";
import { duplicateToken, localFree, openProcessToken, openThreadToken, readToken } from "./tokens.ts";

const NT_SYSTEM = "com/sun/security/auth/module/NTSystem";

const AccountField = instanceFields(`${DISPATCHER}$Account`, { domain: "reference", name: "reference", use: "int" });
const UserField = instanceFields(NT_SYSTEM, {
  userName: "reference",
  domain: "reference",
  domainSID: "reference",
  userSID: "reference",
  groupIDs: "reference",
  primaryGroupID: "reference",
});

/** `TOKEN_INFORMATION_CLASS`. */
enum TokenPart {
  user = 1,
  groups = 2,
  primaryGroup = 5,
}

/** `TOKEN_GROUPS`. An entry starts with the address of its SID. */
enum TokenGroups {
  count = 0,
  entries = 8,
  entrySize = 16,
}

const TOKEN_DUPLICATE = 0x2;
const TOKEN_IMPERSONATE = 0x4;
const SECURITY_MAX_SID_SIZE = 68;
/** More characters than the name of any account or domain has. */
const NAME_LENGTH = 512;

const nameBuffer = () => [Buffer.alloc(2 * NAME_LENGTH), Int32Array.of(NAME_LENGTH)] as const;
function accountOf(vm: Runtime, sid: bigint): { name: string; domain: string; use: number } {
  const [name, domain, use] = [nameBuffer(), nameBuffer(), new Int32Array(1)];
  vm.host.win32.check(Advapi32.LookupAccountSidW, null, sid, ...name, ...domain, use);
  return { name: textIn(name[0]), domain: textIn(domain[0]), use: use[0] };
}

/** `size` has the room at `into`, and is given the size that is needed. */
const findSid = (vm: Runtime, name: string | bigint, into: bigint, size: Int32Array): boolean =>
  vm.host.win32.call(Advapi32.LookupAccountNameW, null, name, into, size, ...nameBuffer(), new Int32Array(1));

function sidText(vm: Runtime, sid: bigint): string {
  const address = stored((into) => vm.host.win32.check(Advapi32.ConvertSidToStringSidW, sid, into));
  const text = textAt(vm.host.win32, Number(address));
  localFree(vm, address);
  return text;
}

/** Lends `use` memory of its own, and the address of that memory. */
function withMemory<Result>(vm: Runtime, size: number, use: (address: bigint, memory: Buffer) => Result): Result {
  const memory = Buffer.from(new ArrayBuffer(size));
  const result = use(BigInt(vm.host.win32.addressOf(memory)), memory);
  // The last use keeps the memory from being collected any sooner.
  memory.fill(0);
  return result;
}

function withPart<Result>(vm: Runtime, token: bigint, part: TokenPart, use: (memory: Buffer) => Result): Result {
  return withMemory(vm, readToken(vm, token, part, 0n, 0), (address, memory) => {
    readToken(vm, token, part, address, memory.length);
    return use(memory);
  });
}

/** The thread's token, or else the process's. */
function withToken<Result>(thread: Thread, access: number, use: (token: bigint) => Result): Result {
  const token = openThreadToken(thread, access, false) || openProcessToken(thread.vm, CURRENT_PROCESS, access);
  try {
    return use(token);
  } finally {
    handles(thread.vm).close(Number(token));
  }
}

function describeUser(vm: Runtime, token: bigint, user: Ref): void {
  const { objects, strings } = vm;
  const sidIn = (memory: Buffer, at = 0): string => sidText(vm, memory.readBigInt64LE(at));
  const { name, domain } = withPart(vm, token, TokenPart.user, (memory) => accountOf(vm, memory.readBigInt64LE(0)));
  const texts = {
    userName: name,
    domain,
    userSID: withPart(vm, token, TokenPart.user, sidIn),
    primaryGroupID: withPart(vm, token, TokenPart.primaryGroup, sidIn),
    domainSID: withMemory(vm, SECURITY_MAX_SID_SIZE, (sid) =>
      findSid(vm, domain, sid, Int32Array.of(SECURITY_MAX_SID_SIZE)) ? sidText(vm, sid) : undefined,
    ),
  };
  for (const [field, text] of Object.entries(texts))
    objects.setRef(user, UserField[field as keyof typeof texts], strings.create(text));
  const groups = withPart(vm, token, TokenPart.groups, (memory) =>
    Array.from({ length: memory.readInt32LE(TokenGroups.count) }, (_, i) =>
      sidIn(memory, TokenGroups.entries + i * TokenGroups.entrySize),
    ),
  );
  const others = groups.filter((group) => group !== texts.primaryGroupID);
  if (others.length > 0) objects.setRef(user, UserField.groupIDs, objects.stringArrayOf(others));
}

export const accountNatives = staticNatives(DISPATCHER, {
  "LookupAccountSid0(JLsun/nio/fs/WindowsNativeDispatcher$Account;)V": ({ vm }, sid, into) => {
    const { name, domain, use } = accountOf(vm, sid);
    vm.objects.setRef(into, AccountField.name, vm.strings.create(name));
    vm.objects.setRef(into, AccountField.domain, vm.strings.create(domain));
    vm.objects.setInt(into, AccountField.use, use);
  },
  "LookupAccountName0(JJI)I": ({ vm }, name, into, room) => {
    const size = Int32Array.of(room);
    if (!findSid(vm, name, into, size)) tolerate(vm, Win32Code.insufficientBuffer);
    return size[0];
  },
  "GetLengthSid(J)I": ({ vm }, sid) => vm.host.win32.call(Advapi32.GetLengthSid, sid),
  "ConvertSidToStringSid(J)Ljava/lang/String;": ({ vm }, sid) => vm.strings.create(sidText(vm, sid)),
  "ConvertStringSidToSid0(J)J": ({ vm }, text) =>
    stored((sid) => vm.host.win32.check(Advapi32.ConvertStringSidToSidW, text, sid)),
});

// `NTSystem` reports no errors: what cannot be found stays null or 0, and `NTLoginModule` then fails the login.
export const userNatives = instanceNatives(NT_SYSTEM, {
  "getCurrent(Z)V": (thread, self) =>
    attemptWin32(() => withToken(thread, TOKEN_QUERY, (token) => describeUser(thread.vm, token, self))),
  "getImpersonationToken0()J": (thread) => {
    const duplicate = (token: bigint) => duplicateToken(thread.vm, token, TOKEN_IMPERSONATE | TOKEN_QUERY);
    return attemptWin32(() => withToken(thread, TOKEN_DUPLICATE, duplicate)) ?? 0n;
  },
});
