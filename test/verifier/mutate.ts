// Seeded damage to class files. Most of it aims at a structure, since blind damage seldom gets past the format checks.
import { instructionLength } from "../../src/classfile/bytecode.ts";
import { ClassFile } from "../../src/classfile/class-file.ts";
import { ENTRY_SIZE, Tag } from "../../src/classfile/constant-pool.ts";
import { FIXED_LENGTH, OPCODE_COUNT, OPCODES } from "../../src/classfile/opcodes.ts";

const VERSIONS = [45, 47, 48, 49, 49, 49, 50, 50, 51, 52, 55, 61];
const CHARACTERS = Buffer.from("/.;[<>()LVIJD$1 \0\x80\xc1\xe0", "latin1");

/** The mutant of one of `samples` that `seed` names. */
export function mutant(samples, seed) {
  let state = seed;
  const below = (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % limit;
  };
  const pick = (items) => items[below(items.length)];
  const { name, bytes: original } = pick(samples);
  const file = new ClassFile(original);
  const { pool } = file;
  let bytes = Buffer.from(original);

  const nudge = (at) => {
    bytes[at] = pick([bytes[at] + 1, bytes[at] - 1, bytes[at] ^ (1 << below(8)), below(10), below(256)]);
  };
  const indexes = Array.from({ length: pool.count - 1 }, (_, i) => i + 1);
  /** Points the index at `at` to another entry of the same kind. */
  const retarget = (at) => {
    const tag = pool.tag(bytes.readUInt16BE(at));
    bytes.writeUInt16BE(pick(indexes.filter((index) => pool.tag(index) === tag)) ?? 0, at);
  };
  const entries = [];
  for (
    let at = 10;
    at < pool.end;
    at += original[at] === Tag.Utf8 ? 3 + original.readUInt16BE(at + 1) : 1 + ENTRY_SIZE[original[at]]
  )
    entries.push(at);
  const member = pick([...file.fields, ...file.methods]);

  const damages = [
    () => nudge(below(bytes.length)),
    () => nudge(pool.end + below(bytes.length - pool.end)),
    () => nudge(file.attributes + below(bytes.length - file.attributes)),
    () => retarget(pool.end + below(bytes.length - pool.end - 1)),
    () => retarget(pick(entries.filter((at) => original[at] >= Tag.Class)) + pick([1, 3])),
    () => {
      const at = pick(entries.filter((at) => original[at] === Tag.Utf8));
      bytes[at + 3 + below(original.readUInt16BE(at + 1) || 1)] = pick(CHARACTERS);
    },
    () => {
      const at = member && below(4) > 0 ? member.attributes - 6 : pool.end;
      bytes.writeUInt16BE(bytes.readUInt16BE(at) ^ (1 << below(16)) ^ ((below(2) << below(16)) & 0xffff), at);
    },
  ];

  const code = pick(file.methods.map((method) => file.code(method)).filter(Boolean));
  if (code !== undefined) {
    const { bytecode } = code;
    const start = bytecode.byteOffset - original.byteOffset;
    const instructions = [];
    for (let bci = 0; bci < bytecode.length; bci += instructionLength(bytecode, bci)) instructions.push(start + bci);
    const opcodes = Array.from({ length: OPCODE_COUNT }, (_, op) => op);
    const withForm = (...forms) => pick(instructions.filter((at) => forms.includes(OPCODES[original[at]][0]))) ?? start;
    const stackMap = file.findAttribute("StackMapTable", code.attributes);
    const inStackMap = () => (stackMap ? stackMap + below(original.readUInt32BE(stackMap - 4)) : start);
    const replaceOpcode = (isNear) => {
      const at = pick(instructions);
      const op = original[at];
      bytes[at] = pick(
        opcodes.filter((other) => FIXED_LENGTH[other] === FIXED_LENGTH[op] && (!isNear || Math.abs(other - op) < 4)),
      );
    };
    damages.push(
      () => replaceOpcode(true),
      () => replaceOpcode(true),
      () => replaceOpcode(false),
      () => nudge(start + below(bytecode.length)),
      () => nudge(start - pick([5, 7])),
      () => retarget(withForm("constant", "callSite", "dimensions") + 1),
      () => retarget(withForm("constant", "callSite", "dimensions") + 1),
      () => {
        const at = withForm("branch");
        bytes.writeInt16BE(((pick(instructions) - at) << 16) >> 16, at + 1);
      },
      () => {
        const at = pick(instructions);
        bytes.fill(0, at, at + instructionLength(bytecode, at - start));
      },
      () => {
        const row = start + bytecode.length + 2 + 8 * below(code.handlers.length || 1);
        if (code.handlers.length > 0) bytes.writeUInt16BE(pick(instructions) - start, row + 2 * below(3));
        else replaceOpcode(true);
      },
      () => nudge(inStackMap()),
      () => retarget(inStackMap()),
    );
  }

  if (below(2) === 0 && !name.startsWith("modern/")) bytes.writeUInt16BE(pick(VERSIONS), 6);
  for (let left = pick([1, 1, 1, 2, 3]); left > 0; left--) pick(damages)();
  const ending = below(100);
  // HotSpot reads beyond the end of a file that stops inside MethodParameters, which the modern samples have.
  if (ending === 0 && !name.startsWith("modern/")) bytes = bytes.subarray(0, below(bytes.length));
  else if (ending === 1) bytes = Buffer.concat([bytes, Buffer.of(0)]);
  return { name, bytes };
}
