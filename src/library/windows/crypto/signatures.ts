// What SunMSCAPI does with a key: it signs and verifies a hash that Java has computed, and it encrypts with RSA.

import { NULL, type Ref } from "../../../heap/layout.ts";
import { type Win32, win32Functions } from "../../../host/win32/api.ts";
import { stored, structure, wide } from "../../../host/win32/structures.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { bytesFrom, checkStatus, failingAs } from "./failures.ts";
import {
  Cng,
  CryptoApi,
  keySpecOf,
  MSCAPI,
  openProvider,
  ProviderParameter,
  ProviderType,
  providerText,
} from "./keys.ts";

const Operation = win32Functions("advapi32", {
  CryptCreateHash: ["bool", "long", "uint", "long", "uint", "bytes"],
  CryptDecrypt: ["bool", "long", "long", "bool", "uint", "bytes", "bytes"],
  CryptDestroyHash: ["bool", "long"],
  CryptEncrypt: ["bool", "long", "long", "bool", "uint", "bytes", "bytes", "uint"],
  CryptSetHashParam: ["bool", "long", "uint", "bytes", "uint"],
  CryptSignHashW: ["bool", "long", "uint", "text", "uint", "bytes", "bytes"],
  CryptVerifySignatureW: ["bool", "long", "bytes", "uint", "long", "text", "uint"],
});
export const CngOperation = win32Functions("ncrypt", {
  NCryptDecrypt: ["int", "long", "bytes", "uint", "handle", "bytes", "uint", "bytes", "uint"],
  NCryptEncrypt: ["int", "long", "bytes", "uint", "handle", "bytes", "uint", "bytes", "uint"],
  NCryptSignHash: ["int", "long", "bytes", "bytes", "uint", "bytes", "uint", "bytes", "uint"],
  NCryptTranslateHandle: ["int", "handle", "bytes", "long", "long", "uint", "uint"],
  NCryptVerifySignature: ["int", "long", "bytes", "bytes", "uint", "bytes", "uint", "uint"],
});

/** By Java's name: CryptoAPI's number, and CNG's name where SunMSCAPI uses it. */
const HASHES: Readonly<Record<string, readonly [id: number, name?: string]>> = {
  MD2: [0x8001],
  MD5: [0x8003],
  SHA: [0x8004, "SHA1"],
  SHA1: [0x8004, "SHA1"],
  "SHA-1": [0x8004, "SHA1"],
  "SHA1+MD5": [0x8008],
  "SHA-256": [0x800c, "SHA256"],
  "SHA-384": [0x800d, "SHA384"],
  "SHA-512": [0x800e, "SHA512"],
};

/** `CSignature`'s own numbers. */
enum Padding {
  none,
  pkcs1,
  pss,
}

const HP_HASHVAL = 2;
const LONGEST_DIGEST = 64;
const CRYPT_NOHASHOID = 1;
export const NCRYPT_PAD_PKCS1_FLAG = 2;
const NCRYPT_PAD_PSS_FLAG = 8;

/** Lends `use` a hash object that holds `digest`. A provider that lacks the algorithm is opened again as one that has it. */
function withHash<Result>(
  vm: Runtime,
  provider: bigint,
  algorithm: Ref,
  digest: Ref,
  use: (win32: Win32, hash: bigint) => Result,
): Result {
  return failingAs(vm, "Signature", (win32) => {
    const [id] = HASHES[vm.strings.text(algorithm)] ?? [0];
    let hash = stored((into) => win32.call(Operation.CryptCreateHash, provider, id, 0n, 0, into));
    const other =
      hash === 0n
        ? openProvider(win32, providerText(win32, provider, ProviderParameter.container), ProviderType.rsaAes, 0)
        : 0n;
    try {
      hash ||= stored((into) => win32.check(Operation.CryptCreateHash, other, id, 0n, 0, into));
      // The provider reads as many bytes as its algorithm has, whatever it is given.
      win32.check(
        Operation.CryptSetHashParam,
        hash,
        HP_HASHVAL,
        Buffer.concat([vm.objects.bytes(digest)], LONGEST_DIGEST),
        0,
      );
      return use(win32, hash);
    } finally {
      if (hash !== 0n) win32.call(Operation.CryptDestroyHash, hash);
      if (other !== 0n) win32.call(CryptoApi.CryptReleaseContext, other, 0);
    }
  });
}

/** Lends `use` CNG's handle for any key. */
const withCngKey = <Result>(
  vm: Runtime,
  provider: bigint,
  key: bigint,
  use: (win32: Win32, handle: bigint) => Result,
): Result =>
  failingAs(vm, "Signature", (win32) => {
    if (key === 0n) return use(win32, provider);
    const handle = stored((into) =>
      checkStatus(win32.call(CngOperation.NCryptTranslateHandle, 0, into, provider, key, 0, 0)),
    );
    try {
      return use(win32, handle);
    } finally {
      win32.call(Cng.NCryptFreeObject, handle);
    }
  });

/** A `BCRYPT_PSS_PADDING_INFO`, whose start is a `BCRYPT_PKCS1_PADDING_INFO`. */
function paddingOf(
  vm: Runtime,
  padding: Padding,
  algorithm: Ref,
  saltLength: number,
): { info: Buffer | null; flags: number } {
  if (padding === Padding.none) return { info: null, flags: 0 };
  const name = algorithm === NULL ? undefined : HASHES[vm.strings.text(algorithm)]?.[1];
  if (algorithm !== NULL && name === undefined)
    throw exception("java/security/SignatureException", "Unrecognised hash algorithm");
  const info = structure(vm.host.win32, name === undefined ? 0n : wide(name), BigInt(saltLength));
  return { info, flags: padding === Padding.pss ? NCRYPT_PAD_PSS_FLAG : NCRYPT_PAD_PKCS1_FLAG };
}

/** CryptoAPI has a ciphertext's lowest byte first. A failure leaves its code in `status`. */
function encryptOrDecrypt({ vm }: Thread, status: Ref, data: Ref, length: number, key: bigint, encrypts: boolean): Ref {
  const { win32 } = vm.host;
  const bytes = Buffer.from(vm.objects.bytes(data));
  const size = Uint32Array.of(encrypts ? length : bytes.length);
  const isDone = encrypts
    ? win32.call(Operation.CryptEncrypt, key, 0n, true, 0, bytes, size, bytes.length)
    : win32.call(Operation.CryptDecrypt, key, 0n, true, 0, bytes.reverse(), size);
  vm.objects.ints(status)[0] = isDone ? 0 : win32.lastError();
  const result = bytes.subarray(0, size[0]);
  return vm.objects.byteArrayOf(encrypts ? result.reverse() : result);
}

export const signatureNatives = (): NativeTable[] => [
  staticNatives(`${MSCAPI}/CSignature`, {
    "signHash(Z[BILjava/lang/String;JJ)[B": ({ vm }, isBare, digest, _, algorithm, provider, key) =>
      withHash(vm, provider, algorithm, digest, (win32, hash) => {
        const [spec, flags] = [keySpecOf(win32, key), isBare ? CRYPT_NOHASHOID : 0];
        return vm.objects.byteArrayOf(
          bytesFrom((into, size) => win32.check(Operation.CryptSignHashW, hash, spec, null, flags, into, size)),
        );
      }),
    "verifySignedHash([BILjava/lang/String;[BIJJ)Z": ({ vm }, digest, _, algorithm, signature, length, provider, key) =>
      withHash(vm, provider, algorithm, digest, (win32, hash) =>
        win32.call(Operation.CryptVerifySignatureW, hash, vm.objects.bytes(signature), length, key, null, 0),
      ),
    "signCngHash(I[BIILjava/lang/String;JJ)[B": (
      { vm },
      padding,
      digest,
      length,
      saltLength,
      algorithm,
      provider,
      key,
    ) =>
      withCngKey(vm, provider, key, (win32, handle) => {
        const { info, flags } = paddingOf(vm, padding, algorithm, saltLength);
        const hash = vm.objects.bytes(digest);
        return vm.objects.byteArrayOf(
          bytesFrom((into, size) =>
            checkStatus(
              win32.call(CngOperation.NCryptSignHash, handle, info, hash, length, into, size[0], size, flags),
            ),
          ),
        );
      }),
    "verifyCngSignedHash(I[BI[BIILjava/lang/String;JJ)Z": (
      { vm },
      padding,
      digest,
      length,
      signature,
      size,
      saltLength,
      algorithm,
      provider,
      key,
    ) =>
      withCngKey(vm, provider, key, (win32, handle) => {
        const { info, flags } = paddingOf(vm, padding, algorithm, saltLength);
        const [hash, claimed] = [vm.objects.bytes(digest), vm.objects.bytes(signature)];
        return win32.call(CngOperation.NCryptVerifySignature, handle, info, hash, length, claimed, size, flags) === 0;
      }),
  }),
  staticNatives(`${MSCAPI}/CRSACipher`, { "encryptDecrypt([I[BIJZ)[B": encryptOrDecrypt }),
];
