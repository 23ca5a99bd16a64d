// The natives of SunMSCAPI that came with Java 21, for the keys of CNG.
import type { Ref } from "../../../heap/layout.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { checkStatus, failingAs } from "../../windows/crypto/failures.ts";
import { Cng, MSCAPI } from "../../windows/crypto/keys.ts";
import { CngOperation, NCRYPT_PAD_PKCS1_FLAG } from "../../windows/crypto/signatures.ts";

/** A failure leaves its code in `status`. */
function encryptOrDecrypt({ vm }: Thread, status: Ref, data: Ref, length: number, key: bigint, encrypts: boolean): Ref {
  const input = vm.objects.bytes(data);
  const [output, size] = [Buffer.alloc(input.length), Uint32Array.of(input.length)];
  const target = encrypts ? CngOperation.NCryptEncrypt : CngOperation.NCryptDecrypt;
  vm.objects.ints(status)[0] = vm.host.win32.call(
    target,
    key,
    input,
    length,
    0,
    output,
    output.length,
    size,
    NCRYPT_PAD_PKCS1_FLAG,
  );
  return vm.objects.byteArrayOf(output.subarray(0, size[0]));
}

export const java21CryptoNatives = (): NativeTable[] => [
  staticNatives(`${MSCAPI}/CRSACipher`, { "cngEncryptDecrypt([I[BIJZ)[B": encryptOrDecrypt }),
  instanceNatives(`${MSCAPI}/CKeyStore`, {
    "removeCngKey(J)V": ({ vm }, _, key) =>
      failingAs(vm, "Key", (win32) => checkStatus(win32.call(Cng.NCryptDeleteKey, key, 0))),
  }),
];
