// The tables and predicates that stand in for the order of our enums, checked against the members' names.
import { expect, test } from "vitest";
import { KIND_OPCODES, returnOpcode } from "../src/classfile/bytecode.ts";
import { BasicType, KIND_COUNT, Kind, VALUE_KINDS, VALUE_TYPES } from "../src/classfile/descriptor.ts";
import { OPCODE_COUNT, Op } from "../src/classfile/opcodes.ts";
import { Flag, isConstant, kindAt, locate, Where, whereOf } from "../src/jit/locations.ts";
import { FastOp, loadOpcode, storeOpcode } from "../src/runtime/linking/fast-opcodes.ts";
import { Message, messageCount } from "../src/runtime/messages.ts";

const numbersOf = (members) => Object.values(members).filter((value) => typeof value === "number");
const upTo = (count) => Array.from({ length: count }, (_, i) => i);

test("kinds and messages are numbered from 0 without a gap", () => {
  expect(new Set(numbersOf(Kind))).toEqual(new Set(upTo(KIND_COUNT)));
  expect(new Set(numbersOf(Message))).toEqual(new Set(upTo(messageCount())));
});

test("each kind has its own load, store and return", () => {
  for (const kind of VALUE_KINDS) {
    const prefix = kind === Kind.reference ? "a" : Kind[kind][0];
    const { load, load0, store, store0 } = KIND_OPCODES[kind];
    expect([load, load0, store, store0, returnOpcode(kind)].map((op) => Op[op])).toEqual(
      ["load", "load_0", "store", "store_0", "return"].map((name) => prefix + name),
    );
  }
  expect(returnOpcode(Kind.none)).toBe(Op.return);
});

test("fast opcodes lie between the specification's and 256", () => {
  expect(numbersOf(FastOp).filter((op) => op < OPCODE_COUNT || op > 0xff)).toEqual([]);
});

test("each type of field has fast opcodes of its width", () => {
  const rows = VALUE_TYPES.map((type) => {
    const opcodes = [
      loadOpcode(type, false),
      loadOpcode(type, true),
      storeOpcode(type, false),
      storeOpcode(type, true),
    ];
    return `${BasicType[type]}: ${opcodes.map((op) => FastOp[op]).join(" ")}`;
  });
  expect(rows).toEqual([
    "boolean: getfield_byte getstatic_byte putfield_boolean putstatic_boolean",
    "char: getfield_char getstatic_char putfield_16 putstatic_16",
    "float: getfield_32 getstatic_32 putfield_32 putstatic_32",
    "double: getfield_64 getstatic_64 putfield_64 putstatic_64",
    "byte: getfield_byte getstatic_byte putfield_8 putstatic_8",
    "short: getfield_short getstatic_short putfield_16 putstatic_16",
    "int: getfield_32 getstatic_32 putfield_32 putstatic_32",
    "long: getfield_64 getstatic_64 putfield_64 putstatic_64",
    "reference: getfield_32 getstatic_32 putfield_reference putstatic_32",
  ]);
});

test("a location holds any kind and place, and is constant only if small or pooled", () => {
  for (const kind of numbersOf(Kind)) {
    for (const where of numbersOf(Where)) {
      const location = locate(kind, where, -1) | Flag.atHome | Flag.nonNull;
      expect([kindAt(location), whereOf(location)]).toEqual([kind, where]);
      expect(isConstant(location)).toBe(["small", "pooled"].includes(Where[where]));
    }
  }
});
