// NTLM for `HttpURLConnection`, through SSPI, which can also answer for the user who is logged on.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { type Win32, win32Functions } from "../../../host/win32/api.ts";
import { pointerIn, structure, wide } from "../../../host/win32/structures.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";

const Sspi = win32Functions("secur32", {
  AcquireCredentialsHandleW: ["int", "text", "text", "uint", "handle", "bytes", "handle", "handle", "bytes", "bytes"],
  CompleteAuthToken: ["int", "bytes", "bytes"],
  DeleteSecurityContext: ["int", "bytes"],
  FreeCredentialsHandle: ["int", "bytes"],
  InitializeSecurityContextW: [
    "int",
    "bytes",
    "bytes",
    "text",
    "uint",
    "uint",
    "uint",
    "bytes",
    "uint",
    "bytes",
    "bytes",
    "bytes",
    "bytes",
  ],
});
const Urlmon = win32Functions("urlmon", { CoInternetCreateSecurityManager: ["int", "handle", "bytes", "uint"] });
const Automation = win32Functions("oleaut32", {
  DispCallFunc: ["int", "handle", "handle", "int", "uint", "uint", "bytes", "bytes", "bytes"],
});

const PACKAGE = "sun/net/www/protocol/http/ntlm";
const StatusField = instanceFields("sun/net/www/protocol/http/ntlm/NTLMAuthSequence$Status", {
  sequenceComplete: "boolean",
});

const SECPKG_CRED_OUTBOUND = 2;
const SEC_WINNT_AUTH_IDENTITY_UNICODE = 2n;
const SECURITY_NATIVE_DREP = 0x10;
const SECBUFFER_TOKEN = 2n;
/** SEC_I_COMPLETE_NEEDED and SEC_I_COMPLETE_AND_CONTINUE. */
const NEED_COMPLETION = [0x90313, 0x90314];
const HANDLE_SIZE = 16;
const LONGEST_TOKEN = 12_288;

interface Sequence {
  readonly credentials: Buffer;
  context: Buffer | undefined;
}

/** A service: the exchanges in progress, by the number that Java takes for their credentials' handle. */
class Sequences {
  readonly open = new Map<bigint, Sequence>();
  last = 0n;

  constructor(private readonly vm: Runtime) {}

  end(id: bigint): void {
    const sequence = this.open.get(id);
    if (sequence === undefined) return;
    this.open.delete(id);
    if (sequence.context !== undefined) this.vm.host.win32.call(Sspi.DeleteSecurityContext, sequence.context);
    this.vm.host.win32.call(Sspi.FreeCredentialsHandle, sequence.credentials);
  }

  dispose(): void {
    for (const id of this.open.keys()) this.end(id);
  }
}

/** Without a user and a password, the credentials are those of the user who is logged on. */
function acquire({ vm }: Thread, _: Ref, user: Ref, domain: Ref, password: Ref): bigint {
  const { win32 } = vm.host;
  const texts = [user, domain, password].map((text) => vm.strings.optionalText(text) ?? "");
  // A `SEC_WINNT_AUTH_IDENTITY_W`: each text and its length, with the flags after the last length.
  const [name, realm, secret] = texts.map((text) => wide(text));
  const [nameLength, realmLength, secretLength] = texts.map(({ length }) => BigInt(length));
  const identity = structure(
    win32,
    name,
    nameLength,
    realm,
    realmLength,
    secret,
    secretLength | (SEC_WINNT_AUTH_IDENTITY_UNICODE << 32n),
  );
  const credentials = Buffer.alloc(HANDLE_SIZE);
  const given = user === NULL && password === NULL ? null : identity;
  const status = win32.call(
    Sspi.AcquireCredentialsHandleW,
    null,
    "NTLM",
    SECPKG_CRED_OUTBOUND,
    0,
    given,
    0,
    0,
    credentials,
    Buffer.alloc(8),
  );
  if (status !== 0) return 0n;
  const sequences = vm.service(Sequences);
  sequences.open.set(++sequences.last, { credentials, context: undefined });
  return sequences.last;
}

/** A `SecBufferDesc`, and its one `SecBuffer`, which starts with the token's length. */
function describeToken(win32: Win32, token: Uint8Array): [descriptor: Buffer, buffer: Buffer] {
  const buffer = structure(win32, BigInt(token.length) | (SECBUFFER_TOKEN << 32n), token);
  return [structure(win32, 1n << 32n, buffer), buffer];
}

/** The first token, or the answer to the server's `challenge`, which ends the exchange. Null for a failure. */
function nextToken({ vm }: Thread, _: Ref, id: bigint, challenge: Ref, progress: Ref): Ref {
  const { win32 } = vm.host;
  const sequences = vm.service(Sequences);
  const sequence = sequences.open.get(id);
  if (sequence === undefined) return NULL;
  const token = Buffer.alloc(LONGEST_TOKEN);
  const [output, buffer] = describeToken(win32, token);
  const input = challenge === NULL ? null : describeToken(win32, vm.objects.bytes(challenge))[0];
  const { credentials, context: before = null } = sequence;
  const context = before ?? Buffer.alloc(HANDLE_SIZE);
  const results = [context, output, Buffer.alloc(4), Buffer.alloc(8)] as const;
  let status = win32.call(
    Sspi.InitializeSecurityContextW,
    credentials,
    before,
    null,
    0,
    0,
    SECURITY_NATIVE_DREP,
    input,
    0,
    ...results,
  );
  if (status >= 0) sequence.context = context;
  if (NEED_COMPLETION.includes(status)) status = win32.call(Sspi.CompleteAuthToken, context, output);
  if (status < 0 || challenge !== NULL) {
    sequences.end(id);
    vm.objects.setBoolean(progress, StatusField.sequenceComplete, true);
  }
  return status < 0 ? NULL : vm.objects.byteArrayOf(token.subarray(0, buffer.readUInt32LE(0)));
}

/** Places in the table of methods of `IInternetSecurityManager`. */
enum SecurityManager {
  release = 2,
  mapUrlToZone = 5,
  processUrlAction = 7,
}

const CC_STDCALL = 4;
const VT_I4 = 3;
const VT_I8 = 20;
/** Where a `VARIANT` has its value. */
const VARIANT_VALUE = 8;
const URLACTION_CREDENTIALS_USE = 0x1a00n;
const URLPOLICY_CREDENTIALS_SILENT_LOGON_OK = 0;
const URLPOLICY_CREDENTIALS_CONDITIONAL_PROMPT = 0x20000;
const URLZONE_INTRANET = 1;

/** Calls a method of a COM object, and tells whether it has succeeded. */
function invoke(win32: Win32, object: number, method: SecurityManager, ...values: (bigint | Uint8Array)[]): boolean {
  const variant = (value: bigint | Uint8Array): Buffer => structure(win32, BigInt(VT_I8), value, 0n);
  const [types, variants, result] = [
    Uint16Array.from(values, () => VT_I8),
    structure(win32, ...values.map(variant)),
    variant(0n),
  ];
  const status = win32.call(
    Automation.DispCallFunc,
    object,
    8 * method,
    CC_STDCALL,
    VT_I4,
    values.length,
    types,
    variants,
    result,
  );
  return status >= 0 && result.readInt32LE(VARIANT_VALUE) >= 0;
}

/** Whether the Internet Options let a site have the user's credentials without asking. */
function isTrustedSite({ vm }: Thread, site: Ref): boolean {
  const { win32 } = vm.host;
  const created = Buffer.alloc(8);
  if (win32.call(Urlmon.CoInternetCreateSecurityManager, 0, created, 0) < 0) return false;
  const manager = pointerIn(created, 0);
  const url = wide(vm.strings.text(site));
  const [policy, zone] = [Buffer.alloc(4, 0xff), Buffer.alloc(4, 0xff)];
  const isKnown = invoke(
    win32,
    manager,
    SecurityManager.processUrlAction,
    url,
    URLACTION_CREDENTIALS_USE,
    policy,
    4n,
    0n,
    0n,
    0n,
    0n,
  );
  const isNear =
    invoke(win32, manager, SecurityManager.mapUrlToZone, url, zone, 0n) && zone.readUInt32LE() <= URLZONE_INTRANET;
  invoke(win32, manager, SecurityManager.release);
  const rule = policy.readUInt32LE();
  return (
    isKnown &&
    (rule === URLPOLICY_CREDENTIALS_CONDITIONAL_PROMPT ? isNear : rule === URLPOLICY_CREDENTIALS_SILENT_LOGON_OK)
  );
}

export const ntlmNatives = (): NativeTable[] => [
  staticNatives(`${PACKAGE}/NTLMAuthentication`, {
    "isTrustedSiteAvailable()Z": () => true,
    "isTrustedSite0(Ljava/lang/String;)Z": isTrustedSite,
  }),
  staticNatives(`${PACKAGE}/NTLMAuthSequence`, { "initFirst(Ljava/lang/Class;)V": () => {} }),
  instanceNatives(`${PACKAGE}/NTLMAuthSequence`, {
    "getCredentialsHandle(Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;)J": acquire,
    "getNextToken(J[BLsun/net/www/protocol/http/ntlm/NTLMAuthSequence$Status;)[B": nextToken,
  }),
];
