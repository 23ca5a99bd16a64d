import type { Crc } from "../../zlib.ts";

const CRC_POLYNOMIAL = 0xedb88320;

export class Crc32 implements Crc {
  /** Node has it from 20.15 on. */
  private readonly native: ((bytes: Uint8Array, crc: number) => number) | undefined = require("node:zlib").crc32;
  private readonly table = new Int32Array(256).map((_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
    return crc;
  });

  updateByte(crc: number, byte: number): number {
    return ~(this.table[(~crc ^ byte) & 0xff] ^ (~crc >>> 8));
  }

  update(crc: number, bytes: Uint8Array): number {
    if (this.native !== undefined && bytes.length > 16) return this.native(bytes, crc >>> 0) | 0;
    let result = crc;
    for (let i = 0; i < bytes.length; i++) result = this.updateByte(result, bytes[i]);
    return result;
  }
}
