// The release that a class file needs, and the sum of several needs.
import { s4, u2 } from "../../classfile/bytes.ts";
import { ConstantPool } from "../../classfile/constant-pool.ts";
import { ANY_RELEASE, isRelease, NEWEST, type Need, OLDEST } from "../../host/node/library.ts";

/** The magic number and the version. */
export const HEADER_SIZE = 8;
const MAGIC = 0xcafebabe | 0;
const PREVIEW_MINOR = 0xffff;
/** A class file's major version is its release plus this. */
const RELEASE_BIAS = 44;

export const majorVersionOf = (release: number): number => release + RELEASE_BIAS;

export const needOfVersion = (major: number, minor: number): Need => ({
  release: major - RELEASE_BIAS,
  isExact: minor === PREVIEW_MINOR,
});

/** A file that is missing or is no class file is left for the library to report. */
export const needOfClass = (bytes: Uint8Array | undefined): Need =>
  bytes !== undefined && bytes.length >= HEADER_SIZE && s4(bytes, 0) === MAGIC
    ? needOfVersion(u2(bytes, 6), u2(bytes, 4))
    : ANY_RELEASE;

/** Whether Cortado has a library that loads such a class. */
export const canBeMet = ({ release, isExact }: Need): boolean => (isExact ? isRelease(release) : release <= NEWEST);

/** Whether such a class is a reason to leave the oldest library: another one would load it. */
export const isNewer = (need: Need, enablePreview: boolean): boolean =>
  need.release > OLDEST && canBeMet(need) && (enablePreview || !need.isExact);

export const greatest = (needs: readonly Need[]): Need =>
  needs.reduce(
    (most, need) => (need.release > most.release || (need.release === most.release && need.isExact) ? need : most),
    ANY_RELEASE,
  );

/** A class file that lies elsewhere than its name says is only data. */
export function isNamed(bytes: Uint8Array | undefined, name: string): boolean {
  if (bytes === undefined) return false;
  const pool = new ConstantPool(bytes);
  return pool.text(u2(bytes, pool.end + 2)) === name;
}
