// The key stores Windows-ROOT and Windows-MY, which are the system's stores of certificates.

import type { Ref } from "../../../heap/layout.ts";
import { type Win32, win32Functions } from "../../../host/win32/api.ts";
import { pointerAt, pointerIn, stored, structure, wide } from "../../../host/win32/structures.ts";
import { textIn } from "../../../host/win32/text.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { call } from "../../../runtime/frames/calls.ts";
import { construct } from "../../../runtime/frames/library-calls.ts";
import { instanceMethods, libraryConstructor } from "../../../runtime/library/members.ts";
import { instanceNatives, type NativeTable } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Handle, Steps, Thread } from "../../../runtime/threads/thread.ts";
import { callWaiting } from "../waiting.ts";
import { failingAs } from "./failures.ts";
import {
  Algorithm,
  algorithmOf,
  Cng,
  CryptoApi,
  keySpecOf,
  MSCAPI,
  NCRYPT_SILENT_FLAG,
  ProviderParameter,
  providerParameter,
  providerText,
  releaseKey,
} from "./keys.ts";
import { providerMethod } from "./members.ts";

const Crypt32 = win32Functions("crypt32", {
  CertAddCertificateContextToStore: ["bool", "handle", "handle", "uint", "handle"],
  CertCloseStore: ["bool", "handle", "uint"],
  CertCreateCertificateContext: ["handle", "uint", "bytes", "uint"],
  CertDeleteCertificateFromStore: ["bool", "handle"],
  CertEnumCertificatesInStore: ["handle", "handle", "handle"],
  CertFindCertificateInStore: ["handle", "handle", "uint", "uint", "uint", "handle", "handle"],
  CertFreeCertificateChain: ["void", "handle"],
  CertFreeCertificateContext: ["bool", "handle"],
  CertGetCertificateChain: ["bool", "handle", "handle", "handle", "handle", "bytes", "uint", "handle", "bytes"],
  CertGetNameStringW: ["uint", "handle", "uint", "uint", "handle", "bytes", "uint"],
  CertGetPublicKeyLength: ["uint", "uint", "handle"],
  CertOpenStore: ["handle", "handle", "uint", "handle", "uint", "text"],
  CertSetCertificateContextProperty: ["bool", "handle", "uint", "uint", "bytes"],
  CryptAcquireCertificatePrivateKey: ["bool", "handle", "uint", "handle", "bytes", "bytes", "bytes"],
});
const Advapi32 = win32Functions("advapi32", { CryptGetUserKey: ["bool", "long", "uint", "bytes"] });

const NEW_LIST = libraryConstructor("java/util/ArrayList", "()V");
const StoreMethod = instanceMethods("sun/security/mscapi/CKeyStore", {
  generateCertificate: "([BLjava/util/Collection;)V",
  generateCertificateChain: "(Ljava/lang/String;Ljava/util/Collection;)V",
  generateKeyAndCertificateChain: "(ZLjava/lang/String;JJILjava/util/Collection;)V",
});

/** `CERT_CONTEXT`. */
enum Certificate {
  encoding = 8,
  length = 16,
  info = 24,
  size = 40,
}

/** How `CERT_CHAIN_CONTEXT` lists its simple chains, and how each of those lists its elements. */
enum ChainList {
  count = 12,
  items = 16,
  size = 24,
}

const ELEMENT_CERTIFICATE = 8;
const INFO_PUBLIC_KEY = 96;
const CHAIN_PARAMETERS_SIZE = 32n;

const CERT_STORE_PROV_SYSTEM_W = 10;
const CERT_SYSTEM_STORE_CURRENT_USER = 0x10000;
/** Only an administrator may write to the machine's stores, and anyone may read them. */
const LOCAL_MACHINE_AS_ALLOWED = 0x21000;
const X509_ASN_ENCODING = 1;
const CERT_NAME_FRIENDLY_DISPLAY_TYPE = 5;
const CERT_KEY_PROV_INFO_PROP_ID = 2;
const CERT_FRIENDLY_NAME_PROP_ID = 11;
const CERT_STORE_ADD_REPLACE_EXISTING = 3;
const CERT_FIND_EXISTING = 0xd0000;
const CRYPT_ACQUIRE_SILENT_FLAG = 0x40;
const CRYPT_ACQUIRE_ALLOW_NCRYPT_KEY_FLAG = 0x10000;
const CERT_NCRYPT_KEY_SPEC = 0xffffffff;
const NTE_SILENT_CONTEXT = 0x80090022;
const CURVE_SIZES = [256, 384, 521];

interface PrivateKey {
  readonly provider: bigint;
  readonly key: bigint;
  readonly bits: number;
  /** Undefined for a kind that SunMSCAPI cannot use. */
  readonly kind: "RSA" | "EC" | undefined;
}

const openStore = (vm: Runtime, name: Ref, location = CERT_SYSTEM_STORE_CURRENT_USER): number =>
  failingAs(vm, "KeyStore", (win32) =>
    win32.check(Crypt32.CertOpenStore, CERT_STORE_PROV_SYSTEM_W, 0, 0, location, vm.strings.text(name)),
  );

function nameOf(win32: Win32, certificate: number): string {
  const ask = (into: Buffer | null, length: number): number =>
    win32.call(Crypt32.CertGetNameStringW, certificate, CERT_NAME_FRIENDLY_DISPLAY_TYPE, 0, 0, into, length);
  const name = Buffer.alloc(2 * ask(null, 0));
  ask(name, name.length / 2);
  return textIn(name);
}

function encodingOf(win32: Win32, certificate: number): Buffer {
  const context = win32.view(certificate, Certificate.size);
  return Buffer.from(win32.view(pointerIn(context, Certificate.encoding), context.readUInt32LE(Certificate.length)));
}

/** The encodings of a certificate and of its issuers. Windows may fetch an issuer from the network. */
function* chainOf(thread: Thread, certificate: number): Steps<Buffer[]> {
  const { win32 } = thread.vm.host;
  const [parameters, result] = [structure(win32, CHAIN_PARAMETERS_SIZE, 0n, 0n, 0n), Buffer.alloc(8)];
  if (!(yield* callWaiting(thread, Crypt32.CertGetCertificateChain, 0, certificate, 0, 0, parameters, 0, 0, result)))
    return [];
  const itemsOf = (list: number): number[] =>
    Array.from({ length: win32.view(list, ChainList.size).readUInt32LE(ChainList.count) }, (_, i) =>
      pointerAt(win32, pointerAt(win32, list + ChainList.items) + 8 * i),
    );
  const context = pointerIn(result, 0);
  const chain = itemsOf(itemsOf(context)[0]).map((element) =>
    encodingOf(win32, pointerAt(win32, element + ELEMENT_CERTIFICATE)),
  );
  win32.call(Crypt32.CertFreeCertificateChain, context);
  return chain;
}

function privateKeyOf(win32: Win32, certificate: number): PrivateKey | undefined {
  const [handle, spec, isOwned] = [new BigInt64Array(1), new Uint32Array(1), new Int32Array(1)];
  const acquire = (flags: number): boolean =>
    win32.call(
      Crypt32.CryptAcquireCertificatePrivateKey,
      certificate,
      CRYPT_ACQUIRE_ALLOW_NCRYPT_KEY_FLAG | flags,
      0,
      handle,
      spec,
      isOwned,
    );
  // Asking in silence first spares the user a dialog for each smart card that is absent. A silent handle could never ask for a PIN.
  if (!acquire(CRYPT_ACQUIRE_SILENT_FLAG)) {
    if (win32.lastError() !== NTE_SILENT_CONTEXT) return undefined;
  } else if (isOwned[0] && spec[0] === CERT_NCRYPT_KEY_SPEC) win32.call(Cng.NCryptFreeObject, handle[0]);
  else if (isOwned[0]) win32.call(CryptoApi.CryptReleaseContext, handle[0], 0);
  if (!acquire(0)) return undefined;
  const [provider] = handle;
  const info = pointerIn(win32.view(certificate, Certificate.size), Certificate.info);
  const bits = win32.call(Crypt32.CertGetPublicKeyLength, X509_ASN_ENCODING, info + INFO_PUBLIC_KEY);
  if (spec[0] === CERT_NCRYPT_KEY_SPEC) {
    const name = Buffer.alloc(64);
    win32.call(
      Cng.NCryptGetProperty,
      provider,
      "Algorithm Name",
      name,
      name.length - 2,
      new Uint32Array(1),
      NCRYPT_SILENT_FLAG,
    );
    const isElliptic = textIn(name).startsWith("EC") && CURVE_SIZES.includes(bits);
    return { provider, key: 0n, bits, kind: isElliptic ? "EC" : textIn(name).startsWith("RSA") ? "RSA" : undefined };
  }
  const key = stored((into) => win32.call(Advapi32.CryptGetUserKey, provider, spec[0], into));
  if (key === 0n) {
    if (isOwned[0]) win32.call(CryptoApi.CryptReleaseContext, provider, 0);
    return { provider: 0n, key, bits, kind: undefined };
  }
  const algorithm = algorithmOf(win32, key) ?? Algorithm.rsaExchange;
  return {
    provider,
    key,
    bits,
    kind: algorithm === Algorithm.rsaExchange || algorithm === Algorithm.rsaSign ? "RSA" : undefined,
  };
}

function* addEntry(
  thread: Thread,
  keyStore: Handle,
  methods: Record<keyof typeof StoreMethod, Method>,
  certificate: number,
): Steps {
  const { objects, strings, host } = thread.vm;
  const name = nameOf(host.win32, certificate);
  const chain = yield* chainOf(thread, certificate);
  if (name === "" || chain.length === 0) return;
  const list = thread.handle(yield* construct(thread, NEW_LIST));
  for (const encoding of chain)
    yield* call(thread, methods.generateCertificate, [keyStore.ref, objects.byteArrayOf(encoding), list.ref]);
  const found = privateKeyOf(host.win32, certificate);
  if (found === undefined) {
    yield* call(thread, methods.generateCertificateChain, [keyStore.ref, strings.create(name), list.ref]);
    return;
  }
  const { provider, key, bits, kind } = found;
  if (kind === undefined) return releaseKey(host.win32, provider, key);
  yield* call(thread, methods.generateKeyAndCertificateChain, [
    keyStore.ref,
    kind === "RSA",
    strings.create(name),
    provider,
    key,
    bits,
    list.ref,
  ]);
}

function* load(thread: Thread, self: Ref, name: Ref, isMachines: number): Steps {
  const { win32 } = thread.vm.host;
  const keyStore = thread.handle(self);
  const store = openStore(thread.vm, name, isMachines ? LOCAL_MACHINE_AS_ALLOWED : undefined);
  try {
    const methods = {
      generateCertificate: yield* providerMethod(thread, StoreMethod.generateCertificate),
      generateCertificateChain: yield* providerMethod(thread, StoreMethod.generateCertificateChain),
      generateKeyAndCertificateChain: yield* providerMethod(thread, StoreMethod.generateKeyAndCertificateChain),
    };
    const after = (previous: number): number => win32.call(Crypt32.CertEnumCertificatesInStore, store, previous);
    for (let certificate = after(0); certificate !== 0; certificate = after(certificate))
      yield* addEntry(thread, keyStore, methods, certificate);
  } finally {
    win32.call(Crypt32.CertCloseStore, store, 0);
  }
}

/** Lends `change` one of the user's stores, and a certificate that is in no store. */
function changeStore(
  vm: Runtime,
  name: Ref,
  encoding: Ref,
  change: (win32: Win32, store: number, certificate: number) => void,
): void {
  const { win32 } = vm.host;
  const bytes = vm.objects.bytes(encoding);
  const store = openStore(vm, name);
  let certificate = 0;
  try {
    certificate = failingAs(vm, "cert/CertificateParsing", () =>
      win32.check(Crypt32.CertCreateCertificateContext, X509_ASN_ENCODING, bytes, bytes.length),
    );
    failingAs(vm, "KeyStore", () => change(win32, store, certificate));
  } finally {
    win32.call(Crypt32.CertFreeCertificateContext, certificate);
    win32.call(Crypt32.CertCloseStore, store, 0);
  }
}

/** A `CRYPT_KEY_PROV_INFO`, by which a certificate finds its private key. */
function whereabouts(win32: Win32, provider: bigint, key: bigint): Buffer {
  const [container, name] = [ProviderParameter.container, ProviderParameter.name].map((part) =>
    wide(providerText(win32, provider, part)),
  );
  const type = providerParameter(win32, provider, ProviderParameter.type).readUInt32LE();
  return structure(win32, container, name, BigInt(type), 0n, 0n, BigInt(keySpecOf(win32, key)));
}

export const storeNatives = (): NativeTable[] => [
  instanceNatives(`${MSCAPI}/CKeyStore`, {
    "loadKeysOrCertificateChains(Ljava/lang/String;I)V": load,
    "storeCertificate(Ljava/lang/String;Ljava/lang/String;[BIJJ)V": (
      { vm },
      _,
      name,
      alias,
      encoding,
      _length,
      provider,
      key,
    ) =>
      changeStore(vm, name, encoding, (win32, store, certificate) => {
        const set = (property: number, value: Buffer) =>
          win32.check(Crypt32.CertSetCertificateContextProperty, certificate, property, 0, value);
        const friendlyName = wide(vm.strings.text(alias));
        set(CERT_FRIENDLY_NAME_PROP_ID, structure(win32, BigInt(friendlyName.length), friendlyName));
        if (provider !== 0n && key !== 0n) set(CERT_KEY_PROV_INFO_PROP_ID, whereabouts(win32, provider, key));
        win32.check(Crypt32.CertAddCertificateContextToStore, store, certificate, CERT_STORE_ADD_REPLACE_EXISTING, 0);
      }),
    "removeCertificate(Ljava/lang/String;Ljava/lang/String;[BI)V": ({ vm }, _, name, alias, encoding) =>
      changeStore(vm, name, encoding, (win32, store, certificate) => {
        const found = win32.check(
          Crypt32.CertFindCertificateInStore,
          store,
          X509_ASN_ENCODING,
          0,
          CERT_FIND_EXISTING,
          certificate,
          0,
        );
        // Either call frees what was found.
        if (nameOf(win32, found) === vm.strings.text(alias)) win32.check(Crypt32.CertDeleteCertificateFromStore, found);
        else win32.call(Crypt32.CertFreeCertificateContext, found);
      }),
  }),
];
