// How SunMSCAPI's natives report a failure: as an exception of their own kind, with the code and the system's words.
import { type Win32, Win32Error } from "../../../host/win32/api.ts";
import { exception, type JavaException } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";

type Kind = "Key" | "InvalidKey" | "KeyStore" | "Provider" | "Signature" | "cert/CertificateParsing";

export const failure = ({ host }: Runtime, kind: Kind, code: number, subject = ""): JavaException =>
  exception(
    `java/security/${kind}Exception`,
    `${subject}error ${code >>> 0}, ${host.win32.describe(code >>> 0) ?? "Unknown error"}`,
  );

export function failingAs<Result>(vm: Runtime, kind: Kind, action: (win32: Win32) => Result): Result {
  try {
    return action(vm.host.win32);
  } catch (caught) {
    throw caught instanceof Win32Error ? failure(vm, kind, caught.code) : caught;
  }
}

/** CNG's functions return their error, where CryptoAPI's leave it as the last one. */
export function checkStatus(status: number): void {
  if (status !== 0) throw new Win32Error(status);
}

/** The bytes from a function that tells their count when it is given no room for them. */
export function bytesFrom(call: (into: Buffer | null, size: Uint32Array) => unknown): Buffer {
  const size = new Uint32Array(1);
  call(null, size);
  const bytes = Buffer.alloc(size[0]);
  call(bytes, size);
  return bytes.subarray(0, size[0]);
}
