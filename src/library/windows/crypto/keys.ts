// SunMSCAPI's keys and its random numbers. A key of CryptoAPI's is a provider's handle with a key's. One of CNG's has
// its only handle in the place of the provider's, and 0 for the other.

import { BasicType } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { type Win32, win32Functions } from "../../../host/win32/api.ts";
import { stored } from "../../../host/win32/structures.ts";
import { arrayClassOf } from "../../../runtime/classes/class-builder.ts";
import { libraryConstructor, staticMethods } from "../../../runtime/library/members.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { allocateArray } from "../../../runtime/objects/allocation.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { bytesFrom, checkStatus, failingAs, failure } from "./failures.ts";
import { wrapKey } from "./members.ts";

export const CryptoApi = win32Functions("advapi32", {
  CryptAcquireContextW: ["bool", "bytes", "text", "text", "uint", "uint"],
  CryptDestroyKey: ["bool", "long"],
  CryptExportKey: ["bool", "long", "long", "uint", "uint", "bytes", "bytes"],
  CryptGenKey: ["bool", "long", "uint", "uint", "bytes"],
  CryptGenRandom: ["bool", "long", "uint", "bytes"],
  CryptGetKeyParam: ["bool", "long", "uint", "bytes", "bytes", "uint"],
  CryptGetProvParam: ["bool", "long", "uint", "bytes", "bytes", "uint"],
  CryptImportKey: ["bool", "long", "bytes", "uint", "long", "uint", "bytes"],
  CryptReleaseContext: ["bool", "long", "uint"],
});
export const Cng = win32Functions("ncrypt", {
  NCryptDeleteKey: ["int", "long", "uint"],
  NCryptExportKey: ["int", "long", "long", "text", "handle", "bytes", "uint", "bytes", "uint"],
  NCryptFreeObject: ["int", "long"],
  NCryptGetProperty: ["int", "long", "text", "bytes", "uint", "bytes", "uint"],
  NCryptImportKey: ["int", "long", "long", "text", "handle", "bytes", "bytes", "uint", "uint"],
  NCryptOpenStorageProvider: ["int", "bytes", "text", "uint"],
});

export const MSCAPI = "sun/security/mscapi";

const NEW_KEY_PAIR = libraryConstructor("sun/security/mscapi/CKeyPair", "(Ljava/lang/String;JJI)V");
const PrivateKeyMethod = staticMethods("sun/security/mscapi/CPrivateKey", {
  of: "(Ljava/lang/String;JJI)Lsun/security/mscapi/CPrivateKey;",
});
const PublicKeyMethod = staticMethods("sun/security/mscapi/CPublicKey", {
  of: "(Ljava/lang/String;JJI)Lsun/security/mscapi/CPublicKey;",
});

/** Only the second has the hashes of SHA-2. */
export enum ProviderType {
  rsaFull = 1,
  rsaAes = 24,
}

export enum ProviderParameter {
  name = 4,
  container = 6,
  type = 16,
}

export enum KeySpec {
  exchange = 1,
  signature = 2,
}

export enum Algorithm {
  rsaSign = 0x2400,
  rsaExchange = 0xa400,
}

/** A `BLOBHEADER` and an `RSAPUBKEY`. The key's numbers follow, each with its lowest byte first. */
enum RsaBlob {
  type = 0,
  version = 1,
  algorithm = 4,
  magic = 8,
  bits = 12,
  exponent = 16,
  modulus = 20,
}

const PUBLICKEYBLOB = 6;
const PRIVATEKEYBLOB = 7;
const CUR_BLOB_VERSION = 2;
const CRYPT_EXPORTABLE = 1;
const CRYPT_NEWKEYSET = 8;
const CRYPT_DELETEKEYSET = 0x10;
const CRYPT_VERIFYCONTEXT = 0xf0000000;
const KP_ALGID = 7;
const NTE_BAD_TYPE = 0x8009000a;
const NTE_BAD_KEYSET_PARAM = 0x8009001f;
const LONGEST_CONTAINER = 512;
export const NCRYPT_SILENT_FLAG = 0x40;
const ECC_PUBLIC_BLOB = "ECCPUBLICBLOB";

export const openProvider = (win32: Win32, container: string | null, type: ProviderType, flags: number): bigint =>
  stored((into) => win32.check(CryptoApi.CryptAcquireContextW, into, container, null, type, flags));

const openBestProvider = (win32: Win32, container: string | null, flags: number): bigint =>
  stored((into) => win32.call(CryptoApi.CryptAcquireContextW, into, container, null, ProviderType.rsaAes, flags)) ||
  openProvider(win32, container, ProviderType.rsaFull, flags);

export const providerParameter = (win32: Win32, provider: bigint, parameter: ProviderParameter): Buffer =>
  bytesFrom((into, size) => win32.check(CryptoApi.CryptGetProvParam, provider, parameter, into, size, 0));

export const providerText = (win32: Win32, provider: bigint, parameter: ProviderParameter): string =>
  providerParameter(win32, provider, parameter).toString("latin1").replace(/\0.*/s, "");

/** Undefined if the provider does not tell. */
export function algorithmOf(win32: Win32, key: bigint): Algorithm | undefined {
  const value = new Uint32Array(1);
  return win32.call(CryptoApi.CryptGetKeyParam, key, KP_ALGID, value, Uint32Array.of(4), 0) ? value[0] : undefined;
}

export const keySpecOf = (win32: Win32, key: bigint): KeySpec =>
  algorithmOf(win32, key) === Algorithm.rsaExchange ? KeySpec.exchange : KeySpec.signature;

export function releaseKey(win32: Win32, provider: bigint, key: bigint): void {
  if (provider === 0n) return;
  if (key === 0n) win32.call(Cng.NCryptFreeObject, provider);
  else {
    win32.call(CryptoApi.CryptDestroyKey, key);
    win32.call(CryptoApi.CryptReleaseContext, provider, 0);
  }
}

/** Has `make` put a key in a provider, which is released if that fails. */
function createKey(
  win32: Win32,
  provider: bigint,
  make: (provider: bigint, into: BigInt64Array) => unknown,
): [provider: bigint, key: bigint] {
  try {
    return [provider, stored((into) => make(provider, into))];
  } catch (caught) {
    win32.call(CryptoApi.CryptReleaseContext, provider, 0);
    throw caught;
  }
}

const importKey = (win32: Win32, provider: bigint, blob: Uint8Array): [provider: bigint, key: bigint] =>
  createKey(win32, provider, (_, into) =>
    win32.check(CryptoApi.CryptImportKey, provider, blob, blob.length, 0n, CRYPT_EXPORTABLE, into),
  );

function generateKeyPair(thread: Thread, algorithm: Ref, bits: number, container: Ref): Steps<Ref> {
  const { vm } = thread;
  const handles = failingAs(vm, "Key", (win32) =>
    createKey(win32, openBestProvider(win32, vm.strings.text(container), CRYPT_NEWKEYSET), (provider, into) =>
      win32.check(CryptoApi.CryptGenKey, provider, KeySpec.exchange, ((bits << 16) | CRYPT_EXPORTABLE) >>> 0, into),
    ),
  );
  return wrapKey(thread, NEW_KEY_PAIR, algorithm, ...handles, bits);
}

function importEllipticKey(win32: Win32, blob: Uint8Array): bigint {
  const store = stored((into) =>
    checkStatus(win32.call(Cng.NCryptOpenStorageProvider, into, "Microsoft Software Key Storage Provider", 0)),
  );
  try {
    return stored((into) =>
      checkStatus(win32.call(Cng.NCryptImportKey, store, 0n, ECC_PUBLIC_BLOB, 0, into, blob, blob.length, 0)),
    );
  } finally {
    win32.call(Cng.NCryptFreeObject, store);
  }
}

const exportPublicKey = (win32: Win32, provider: bigint, key: bigint): Buffer =>
  bytesFrom((into, size) =>
    key === 0n
      ? checkStatus(
          win32.call(Cng.NCryptExportKey, provider, 0n, ECC_PUBLIC_BLOB, 0, into, size[0], size, NCRYPT_SILENT_FLAG),
        )
      : win32.check(CryptoApi.CryptExportKey, key, 0n, PUBLICKEYBLOB, 0, into, size),
  );

/** `secrets` are, for a private key, the two primes, their exponents, the coefficient and the private exponent. */
function rsaBlob(vm: Runtime, bits: number, modulus: Ref, exponent: Ref, secrets: readonly Ref[] = []): Ref {
  const field = (number: Ref, size: number): Buffer => {
    const bytes = Buffer.from(vm.objects.bytes(number)).reverse();
    if (bytes.subarray(size).some((byte) => byte !== 0)) throw failure(vm, "InvalidKey", NTE_BAD_TYPE);
    return Buffer.concat([bytes], size);
  };
  const header = Buffer.alloc(RsaBlob.exponent);
  header[RsaBlob.type] = secrets.length === 0 ? PUBLICKEYBLOB : PRIVATEKEYBLOB;
  header[RsaBlob.version] = CUR_BLOB_VERSION;
  header.writeUInt32LE(Algorithm.rsaExchange, RsaBlob.algorithm);
  header.write(secrets.length === 0 ? "RSA1" : "RSA2", RsaBlob.magic);
  header.writeUInt32LE(bits, RsaBlob.bits);
  const rest = secrets.map((secret, i) => field(secret, i === secrets.length - 1 ? bits >> 3 : bits >> 4));
  return vm.objects.byteArrayOf(Buffer.concat([header, field(exponent, 4), field(modulus, bits >> 3), ...rest]));
}

/** A number of a public key's blob, with its highest byte first. */
function numberIn(vm: Runtime, blob: Ref, start: RsaBlob.exponent | RsaBlob.modulus): Ref {
  const bytes = Buffer.from(vm.objects.bytes(blob));
  if (bytes.length < RsaBlob.modulus) throw exception("java/security/KeyException", "Invalid BLOB");
  if (bytes[RsaBlob.type] !== PUBLICKEYBLOB) throw failure(vm, "Key", NTE_BAD_TYPE);
  const end = RsaBlob.modulus + (start === RsaBlob.exponent ? 0 : bytes.readUInt32LE(RsaBlob.bits) >>> 3);
  if (end > bytes.length) throw exception("java/security/KeyException", "Invalid key length");
  return vm.objects.byteArrayOf(bytes.subarray(start, end).reverse());
}

/** Gives `length` new bytes, or for 0 fills `seed`, or for less stirs `seed` in and gives null. */
function* generateSeed(thread: Thread, provider: bigint, length: number, seed: Ref): Steps<Ref> {
  const { vm } = thread;
  const array =
    length > 0 ? yield* allocateArray(thread, arrayClassOf(vm, vm.primitiveClasses[BasicType.byte]), length) : seed;
  if (array === NULL) return NULL;
  const bytes = length < 0 ? vm.objects.bytes(array).slice() : vm.objects.bytes(array);
  if (bytes.length > 0)
    failingAs(vm, "Provider", (win32) => win32.check(CryptoApi.CryptGenRandom, provider, bytes.length, bytes));
  return length < 0 ? NULL : array;
}

export const keyNatives = (): NativeTable[] => [
  staticNatives(`${MSCAPI}/PRNG`, {
    "getContext()J": ({ vm }) =>
      failingAs(vm, "Provider", (win32) => openProvider(win32, null, ProviderType.rsaFull, CRYPT_VERIFYCONTEXT)),
    "releaseContext(J)V": ({ vm }, provider) => void vm.host.win32.call(CryptoApi.CryptReleaseContext, provider, 0),
    "generateSeed(JI[B)[B": generateSeed,
  }),
  staticNatives(`${MSCAPI}/CKey`, {
    "cleanUp(JJ)V": ({ vm }, provider, key) => releaseKey(vm.host.win32, provider, key),
    "getContainerName(J)Ljava/lang/String;": ({ vm }, provider) => {
      const name = Buffer.alloc(LONGEST_CONTAINER);
      vm.host.win32.call(
        CryptoApi.CryptGetProvParam,
        provider,
        ProviderParameter.container,
        name,
        Uint32Array.of(name.length - 1),
        0,
      );
      return vm.strings.create(name.toString("latin1", 0, name.indexOf(0)));
    },
    "getKeyType(J)Ljava/lang/String;": ({ vm }, key) => {
      const algorithm = algorithmOf(vm.host.win32, key);
      const name =
        algorithm === Algorithm.rsaSign ? "Signature" : algorithm === Algorithm.rsaExchange ? "Exchange" : algorithm;
      return vm.strings.create(`${name ?? "<Unknown>"}`);
    },
  }),
  staticNatives(`${MSCAPI}/CKeyPairGenerator$RSA`, {
    "generateCKeyPair(Ljava/lang/String;ILjava/lang/String;)Lsun/security/mscapi/CKeyPair;": generateKeyPair,
  }),
  instanceNatives(`${MSCAPI}/CPublicKey`, {
    "getPublicKeyBlob(JJ)[B": ({ vm }, _, provider, key) =>
      vm.objects.byteArrayOf(failingAs(vm, "Key", (win32) => exportPublicKey(win32, provider, key))),
  }),
  instanceNatives(`${MSCAPI}/CPublicKey$CRSAPublicKey`, {
    "getExponent([B)[B": ({ vm }, _, blob) => numberIn(vm, blob, RsaBlob.exponent),
    "getModulus([B)[B": ({ vm }, _, blob) => numberIn(vm, blob, RsaBlob.modulus),
  }),
  staticNatives(`${MSCAPI}/CSignature$RSA`, {
    "generatePublicKeyBlob(I[B[B)[B": ({ vm }, bits, modulus, exponent) => rsaBlob(vm, bits, modulus, exponent),
  }),
  staticNatives(`${MSCAPI}/CSignature`, {
    "importPublicKey(Ljava/lang/String;[BI)Lsun/security/mscapi/CPublicKey;": (thread, algorithm, blob, bits) => {
      const handles = failingAs(thread.vm, "KeyStore", (win32) =>
        importKey(win32, openBestProvider(win32, null, CRYPT_VERIFYCONTEXT), thread.vm.objects.bytes(blob)),
      );
      return wrapKey(thread, PublicKeyMethod.of, algorithm, ...handles, bits);
    },
    "importECPublicKey(Ljava/lang/String;[BI)Lsun/security/mscapi/CPublicKey;": (thread, algorithm, blob, bits) => {
      const key = failingAs(thread.vm, "Signature", (win32) => importEllipticKey(win32, thread.vm.objects.bytes(blob)));
      return wrapKey(thread, PublicKeyMethod.of, algorithm, key, 0n, bits);
    },
  }),
  instanceNatives(`${MSCAPI}/CKeyStore`, {
    "generateRSAPrivateKeyBlob(I[B[B[B[B[B[B[B[B)[B": (
      { vm },
      _,
      bits,
      modulus,
      exponent,
      privateExponent,
      ...factors
    ) => rsaBlob(vm, bits, modulus, exponent, [...factors, privateExponent]),
    "storePrivateKey(Ljava/lang/String;[BLjava/lang/String;I)Lsun/security/mscapi/CPrivateKey;": (
      thread,
      _,
      algorithm,
      blob,
      container,
      bits,
    ) => {
      const { vm } = thread;
      const handles = failingAs(vm, "KeyStore", (win32) =>
        importKey(
          win32,
          openProvider(win32, vm.strings.text(container), ProviderType.rsaFull, CRYPT_NEWKEYSET),
          vm.objects.bytes(blob),
        ),
      );
      return wrapKey(thread, PrivateKeyMethod.of, algorithm, ...handles, bits);
    },
    "destroyKeyContainer(Ljava/lang/String;)V": ({ vm }, _, container) => {
      const { win32 } = vm.host;
      const name = vm.strings.text(container);
      // An empty name would mean the user's default container, which may hold other keys.
      if (name === "") throw failure(vm, "KeyStore", NTE_BAD_KEYSET_PARAM);
      if (
        !win32.call(
          CryptoApi.CryptAcquireContextW,
          new BigInt64Array(1),
          name,
          null,
          ProviderType.rsaFull,
          CRYPT_DELETEKEYSET,
        )
      )
        throw failure(vm, "KeyStore", win32.lastError(), "CryptAcquireContext failure: ");
    },
  }),
];
