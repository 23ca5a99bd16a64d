// Big-endian reads, named as the class-file format names them.
export const u2 = (bytes: Uint8Array, at: number): number => (bytes[at] << 8) | bytes[at + 1];
export const s1 = (bytes: Uint8Array, at: number): number => (bytes[at] << 24) >> 24;
export const s2 = (bytes: Uint8Array, at: number): number => ((bytes[at] << 24) >> 16) | bytes[at + 1];
export const s4 = (bytes: Uint8Array, at: number): number =>
  (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];

const CHUNK = 8192;

/** The string whose UTF-16 code units are `units`. */
export function stringOfUnits(units: Uint8Array | Uint16Array): string {
  // `apply` takes any array-like, and unlike a spread it needs no iterator.
  if (units.length <= CHUNK) return String.fromCharCode.apply(null, units as unknown as number[]);
  let text = "";
  for (let at = 0; at < units.length; at += CHUNK) text += stringOfUnits(units.subarray(at, at + CHUNK));
  return text;
}

/** Decodes modified UTF-8, in which NUL takes two bytes and each surrogate three. */
export function decodeModifiedUtf8(bytes: Uint8Array, start: number, end: number): string {
  const units: number[] = [];
  for (let at = start; at < end; ) {
    const lead = bytes[at++];
    if (lead < 0x80) units.push(lead);
    else if (lead < 0xe0) units.push(((lead & 0x1f) << 6) | (bytes[at++] & 0x3f));
    else units.push(((lead & 0x0f) << 12) | ((bytes[at++] & 0x3f) << 6) | (bytes[at++] & 0x3f));
  }
  return units.length <= CHUNK ? String.fromCharCode.apply(null, units) : stringOfUnits(Uint16Array.from(units));
}
