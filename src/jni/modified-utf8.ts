// Modified UTF-8, JNI's encoding of strings: NUL takes two bytes, and each surrogate three.
import { stringOfUnits } from "../classfile/bytes.ts";

export type Units = Uint8Array | Uint16Array;

const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;
const lengthOf = (unit: number): number => (unit > 0x7ff ? 3 : unit > 0x7f || unit === 0 ? 2 : 1);

export function utfLength(units: Units): number {
  let length = 0;
  for (let i = 0; i < units.length; i++) length += lengthOf(units[i]);
  return length;
}

/** Writes `utfLength(units)` bytes and a terminator. */
export function encodeUtf(units: Units, bytes: Uint8Array): void {
  let at = 0;
  for (let i = 0; i < units.length; i++) {
    const unit = units[i];
    const length = lengthOf(unit);
    bytes[at++] = length === 1 ? unit : length === 2 ? 0xc0 | (unit >> 6) : 0xe0 | (unit >> 12);
    if (length === 3) bytes[at++] = 0x80 | ((unit >> 6) & 0x3f);
    if (length > 1) bytes[at++] = 0x80 | (unit & 0x3f);
  }
  bytes[at] = 0;
}

/**
 * C often passes other encodings, so nothing is refused. As on HotSpot, the text has a character for each byte that
 * continues no other, and a byte that starts no valid sequence stands for itself.
 */
export function decodeUtf(bytes: Uint8Array): string {
  let union = 0;
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    union |= bytes[at];
    if (!isContinuation(bytes[at])) length++;
  }
  if (union < 0x80) return stringOfUnits(bytes);
  const units = new Uint16Array(length);
  for (let i = 0, at = 0; i < length; i++) {
    const lead = bytes[at++];
    if (lead >> 5 === 0b110 && isContinuation(bytes[at])) units[i] = ((lead & 0x1f) << 6) | (bytes[at++] & 0x3f);
    else if (lead >> 4 === 0b1110 && isContinuation(bytes[at]) && isContinuation(bytes[at + 1]))
      units[i] = ((lead & 0x0f) << 12) | ((bytes[at++] & 0x3f) << 6) | (bytes[at++] & 0x3f);
    else units[i] = lead;
  }
  return stringOfUnits(units);
}
