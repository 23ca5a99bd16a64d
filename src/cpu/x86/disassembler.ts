// Turns machine code into text. iced-x86 is large, so it is loaded only here.

export interface Instruction {
  readonly address: number;
  readonly length: number;
  /** In Intel's syntax. */
  readonly text: string;
}

export function disassemble(code: Uint8Array, address: number): Instruction[] {
  const iced: typeof import("iced-x86") = require("iced-x86");
  const decoder = new iced.Decoder(64, code, iced.DecoderOptions.None);
  const formatter = new iced.Formatter(iced.FormatterSyntax.Intel);
  decoder.ip = BigInt(address);
  formatter.hexPrefix = "0x";
  formatter.hexSuffix = "";
  formatter.uppercaseHex = false;
  formatter.branchLeadingZeros = false;
  formatter.showBranchSize = false;
  formatter.spaceAfterOperandSeparator = true;
  const instructions = decoder.decodeAll().map((decoded) => {
    const instruction = { address: Number(decoded.ip), length: decoded.length, text: formatter.format(decoded) };
    decoded.free();
    return instruction;
  });
  formatter.free();
  decoder.free();
  return instructions;
}
