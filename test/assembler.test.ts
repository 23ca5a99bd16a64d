// Every form that the assembler has, with seeded operands, must decode in iced-x86 to what was asked for.

import fc from "fast-check";
import iced from "iced-x86";
import { describe, expect, test } from "vitest";
import { Assembler } from "../src/cpu/x86/assembler.ts";
import { Alu, Insn, LaneShift, Shift, Unary } from "../src/cpu/x86/instructions.ts";
import { Cond, D, Mem, negate, Q, Reg } from "../src/cpu/x86/operands.ts";
import { Label } from "../src/jit/label.ts";

const START = 0x400;
const bytes = new Uint8Array(0x1000);

function operandOf(instruction, i) {
  const name = (register) => iced.Register[register].toLowerCase();
  const kind = iced.OpKind[instruction.opKind(i)];
  if (kind === "Register") return name(instruction.opRegister(i));
  if (kind === "NearBranch64") return `${instruction.nearBranchTarget}`;
  if (kind !== "Memory") {
    const bits = Number(kind.match(/\d+$/)[0]);
    return `${BigInt.asIntN(bits, instruction.immediate(i))}`;
  }
  const { memoryBase, memoryIndex, memoryIndexScale, memoryDisplacement, memorySize } = instruction;
  const index = memoryIndex === iced.Register.None ? "" : `+${name(memoryIndex)}*${memoryIndexScale}`;
  const offset = BigInt.asIntN(64, BigInt(memoryDisplacement));
  return `${8 * iced.MemorySizeExt.size(memorySize)}[${name(memoryBase)}${index}+${offset}]`;
}

/** The instructions that `emit` writes, which must fill exactly the bytes that it takes. */
function assemble(emit) {
  const asm = new Assembler(bytes, START);
  emit(asm);
  const decoder = new iced.Decoder(64, bytes.slice(START, asm.position), iced.DecoderOptions.None);
  decoder.ip = BigInt(START);
  const lines = decoder.decodeAll().map((instruction) => {
    const operands = Array.from({ length: instruction.opCount }, (_, i) => operandOf(instruction, i));
    const mnemonic = `${instruction.hasLockPrefix ? "lock " : ""}${iced.Mnemonic[instruction.mnemonic].toLowerCase()}`;
    instruction.free();
    return line(mnemonic, ...operands);
  });
  decoder.free();
  return lines;
}

const line = (mnemonic, ...operands) => `${mnemonic} ${operands.join(",")}`.trim();

/** An operand as the decoder names it at this many bits. */
function named(operand, bits) {
  if (operand instanceof Mem) {
    const index = operand.index === Reg.none ? "" : `+${Reg[operand.index]}*${1 << operand.shift}`;
    return `${bits}[${Reg[operand.base]}${index}+${operand.offset}]`;
  }
  const name = Reg[operand];
  if (operand >= Reg.xmm0) return bits === 256 ? name.replace("x", "y") : name;
  if (bits === 64) return name;
  if (operand >= Reg.r8) return name + { 32: "d", 16: "w", 8: "l" }[bits];
  return { 32: `e${name.slice(1)}`, 16: name.slice(1), 8: `${name.slice(1).replace("x", "")}l` }[bits];
}

const bitsOf = (width) => (width === Q ? 64 : 32);
const members = (enumeration) => Object.keys(enumeration).filter((key) => Number.isNaN(Number(key)));
const anyOf = (enumeration) => fc.constantFrom(...members(enumeration).map((key) => enumeration[key]));
const between = (min, max) => fc.noBias(fc.integer({ min, max }));

const gpr = between(Reg.rax, Reg.r15);
const xmm = between(Reg.xmm0, Reg.xmm15);
const int8 = between(-128, 127);
const int32 = fc.oneof(fc.constantFrom(0, 0, -1, 127, 128, -128, -129, 2 ** 31 - 1, -(2 ** 31)), int8, fc.integer());
const width = fc.constantFrom(D, Q);
// RSP cannot be an index, so it stands for none.
const mem = fc
  .tuple(gpr, int32, fc.oneof(gpr, fc.constant(Reg.rsp)), between(0, 3))
  .map(([base, offset, index, shift]) => new Mem(base, offset, index === Reg.rsp ? Reg.none : index, shift));
const rm = fc.oneof(gpr, mem);
const xm = fc.oneof(xmm, mem);
const condition = anyOf(Cond);
const target = fc.oneof(between(START - 130, START + 135), between(0, 2 ** 31 - 1));
const SUFFIXES = "o no b ae e ne be a s ns p np l ge le g".split(" ");

function check(arbitraries, emit, expected) {
  const property = fc.property(fc.tuple(...arbitraries), (values) => {
    expect(assemble((asm) => emit(asm, ...values))).toEqual([expected(...values)].flat());
  });
  fc.assert(property, { seed: 1, numRuns: 120 });
}

/** An instruction whose operands all have its width. */
const sized = (mnemonic, w, ...operands) => line(mnemonic, ...operands.map((operand) => named(operand, bitsOf(w))));
const plain = (mnemonic, ...operands) => [[width, ...operands], (w, ...values) => sized(mnemonic, w, ...values)];
const withImmediate = (mnemonic) => [[width, rm, int32], (w, to, value) => `${sized(mnemonic, w, to)},${value}`];
const fixed = (text) => [[], () => text];

/** By the assembler's method: its arguments, and what they should give. */
const METHODS = {
  mov: plain("mov", gpr, rm),
  store: plain("mov", mem, gpr),
  store8: [[mem, gpr], (to, from) => line("mov", named(to, 8), named(from, 8))],
  cmp8: [[gpr, mem], (left, right) => line("cmp", named(left, 8), named(right, 8))],
  store16: [[mem, gpr], (to, from) => line("mov", named(to, 16), named(from, 16))],
  movImm: [
    [width, rm, int32],
    (w, to, value) => `${sized("mov", to instanceof Mem || value < 0 ? w : D, to)},${value}`,
  ],
  movImm8: [[mem, int8], (to, value) => line("mov", named(to, 8), value)],
  movImm64: [
    [gpr, int32, int32],
    (to, low, high) =>
      high === 0
        ? line("mov", named(to, 32), low)
        : line("mov", named(to, 64), (BigInt(high) << 32n) | BigInt(low >>> 0)),
  ],
  lea: [[width, gpr, mem], (w, to, from) => `${sized("lea", w, to)},${named(from, 0)}`],
  leaCode: [[gpr, target], (to, address) => line("lea", named(to, 64), `0[rip+${address}]`)],
  xchg: [[width, gpr, rm], (w, register, operand) => sized("xchg", w, operand, register)],
  alu: [[anyOf(Alu), width, gpr, rm], (operation, ...rest) => sized(Alu[operation], ...rest)],
  aluTo: [[anyOf(Alu), width, mem, gpr], (operation, ...rest) => sized(Alu[operation], ...rest)],
  aluImm: [[anyOf(Alu), width, rm, int32], (operation, w, to, value) => `${sized(Alu[operation], w, to)},${value}`],
  aluImm8: [[anyOf(Alu), rm, int8], (operation, to, value) => line(Alu[operation], named(to, 8), value)],
  add: plain("add", gpr, rm),
  sub: plain("sub", gpr, rm),
  cmp: plain("cmp", gpr, rm),
  addImm: withImmediate("add"),
  cmpImm: withImmediate("cmp"),
  zero: [[gpr], (register) => sized("xor", D, register, register)],
  test: [[width, gpr, rm], (w, left, right) => sized("test", w, right, left)],
  testImm: withImmediate("test"),
  testImm8: [[rm, int8], (left, value) => line("test", named(left, 8), value)],
  imulImm: [[width, gpr, rm, int32], (w, to, from, value) => `${sized("imul", w, to, from)},${value}`],
  unary: [[anyOf(Unary), width, rm], (operation, ...rest) => sized(Unary[operation], ...rest)],
  shiftImm: [
    [anyOf(Shift), width, rm, between(0, 63)],
    (operation, w, to, count) => `${sized(Shift[operation], w, to)},${count}`,
  ],
  shiftCl: [[anyOf(Shift), width, rm], (operation, ...rest) => `${sized(Shift[operation], ...rest)},cl`],
  bswap: plain("bswap", gpr),
  extendSign: [[width], (w) => (w === Q ? "cqo" : "cdq")],
  set: [[condition, rm], (when, to) => line(`set${SUFFIXES[when]}`, named(to, 8))],
  cmov: [[condition, width, gpr, rm], (when, ...rest) => sized(`cmov${SUFFIXES[when]}`, ...rest)],
  extended: [
    [fc.constant(0x01ae), between(2, 3), mem],
    (_, extension, place) => sized(extension === 2 ? "ldmxcsr" : "stmxcsr", D, place),
  ],
  push: [[rm], (operand) => sized("push", Q, operand)],
  pushImm: [[int32], (value) => line("push", value)],
  pop: [[rm], (operand) => sized("pop", Q, operand)],
  leave: fixed("leave"),
  ret: fixed("ret"),
  ud2: fixed("ud2"),
  shiftLanes: [
    [fc.constantFrom(LaneShift.psll, LaneShift.psrl), width, xmm, xmm, between(0, 63)],
    (operation, w, to, from, count) =>
      line(`v${LaneShift[operation]}${w === Q ? "q" : "d"}`, named(to, 256), named(from, 256), count),
  ],
  vzeroupper: fixed("vzeroupper"),
  cpuid: fixed("cpuid"),
  syscall: fixed("syscall"),
  call: [[target], (address) => line("call", address)],
  callIndirect: [[rm], (pointer) => sized("call", Q, pointer)],
  jmp: [[target], (address) => line("jmp", address)],
  jmpIndirect: [[rm], (pointer) => sized("jmp", Q, pointer)],
  jumpIf: [[condition, target], (when, address) => line(`j${SUFFIXES[when]}`, address)],
};

/**
 * The two operands of each `Insn`: r and m are general, x is a vector, and a number gives the size of the second in
 * memory. W goes by the width, V is the vector's size, and H and F a half and a fourth of it. With an i comes an immediate.
 */
const SHAPES = {
  "r mW": "imul bsf bsr popcnt tzcnt lzcnt crc32 cmpxchgStore xaddStore shlx shrx sarx pext pdep",
  "r m8": "movzxb movsxb crc32b",
  "r m16": "movzxw movsxw",
  "r m32": "movsxd",
  "r x32": "cvttss2si",
  "r x64": "cvttsd2si",
  "r xV": "pmovmskb",
  "x mW": "movd movdStore cvtsi2ss cvtsi2sd",
  "x x32": "movss movssStore addss subss mulss divss ucomiss cvtss2sd vfmadd213ss vpbroadcastd",
  "x x64": "movsd movsdStore addsd subsd mulsd divsd sqrtsd ucomisd cvtsd2ss movq movqStore vpbroadcastq vfmadd213sd",
  "x x64 i": "roundsd",
  "x x8": "vpbroadcastb",
  "x x16": "vpbroadcastw",
  "x x128 i": "vextracti128Store",
  "x xH": "pmovzxbw pmovzxwd pmovsxwd",
  "x xF": "pmovzxbd pmovsxbd",
  "x xV": `movaps movdqu movdquStore andps xorps pand por pxor pcmpeqb pcmpeqw paddusw paddb paddw paddd paddq psubb psubw psubd psubq pmullw
    addps addpd subps subpd mulps mulpd divps divpd pmaddwd pmulld packuswb
    punpcklbw punpcklqdq punpckhqdq pshufb sha1nexte sha1msg1 sha1msg2 sha256rnds2 sha256msg1 sha256msg2`,
  "x xV i": "pshufd palignr pclmulqdq sha1rnds4 vpermq",
};
const shapeOf = new Map(
  Object.entries(SHAPES).flatMap(([shape, names]) => names.split(/\s+/).map((name) => [name, shape.split(" ")])),
);

/** The VEX forms that have no second source. */
const ONE_SOURCE = /^(movaps|movd|movq|pmov|pshufd|ucomi|cvtt|vpbroadcast|vpermq|vextract)/;
const VEX_ONLY = /^(v|s..x$|pext$|pdep$)/;
const FIXED_WIDTHS = { movsxd: Q, vpermq: Q, vfmadd213sd: Q, pmovmskb: D, crc32b: D };

/** `vectorBits` is 0 for the legacy encoding. */
function checkInstruction(name, vectorBits) {
  const [first, second, hasImmediate] = shapeOf.get(name);
  const isShift = /^s..x$/.test(name);
  const size = vectorBits || 128;
  const widths =
    name in FIXED_WIDTHS || (first === "x" && second[0] === "x") ? fc.constant(FIXED_WIDTHS[name] ?? D) : width;
  const register = first === "r" ? gpr : xmm;
  const operand = name === "pmovmskb" ? xmm : second[0] === "m" ? rm : xm;
  const hasSource = vectorBits > 0 && !ONE_SOURCE.test(name) && !/^movs[sd]/.test(name);
  check(
    [widths, register, hasSource ? register : fc.constant(Reg.none), operand, int8],
    (asm, w, to, source, from, immediate) => {
      if (vectorBits === 0) asm.op(Insn[name], to, from, w);
      else asm.vex(Insn[name], to, source, from, w, vectorBits === 256);
      if (hasImmediate) asm.byte(immediate);
    },
    (w, to, source, from, immediate) => {
      const code = second.slice(1);
      const bits = { W: bitsOf(w), V: size, H: size / 2, F: size / 4 }[code] ?? Number(code);
      const firstBits = first === "r" ? bitsOf(w) : size;
      const operands = [named(to, firstBits), named(from, bits)];
      if (name.endsWith("Store")) operands.reverse();
      if (hasSource) operands.splice(isShift ? 2 : 1, 0, named(source, firstBits));
      if (hasImmediate) operands.push(immediate);
      let mnemonic = name.replace("Store", "").replace(/^(mov[sz]x|crc32)[bw]$/, "$1");
      if (mnemonic === "movd" && w === Q) mnemonic = "movq";
      return line(vectorBits > 0 && !VEX_ONLY.test(name) ? `v${mnemonic}` : mnemonic, ...operands);
    },
  );
}

describe("the assembler", () => {
  test.each(Object.keys(METHODS))("encodes %s", (name) => {
    const [arbitraries, expected] = METHODS[name];
    check(arbitraries, (asm, ...values) => asm[name](...values), expected);
  });

  test.each(members(Insn))("encodes Insn.%s in each of its forms", (name) => {
    expect(shapeOf.has(name), `SHAPES lacks ${name}`).toBe(true);
    const [first, second] = shapeOf.get(name);
    const isVexOnly = VEX_ONLY.test(name);
    const isAlwaysWide = /^(vpermq|vextract)/.test(name);
    const hasVex = isVexOnly || (`${first}${second}`.includes("x") && !/^(sha|movs[sd])/.test(name));
    if (!isVexOnly) checkInstruction(name, 0);
    if (hasVex && !isAlwaysWide) checkInstruction(name, 128);
    if (hasVex && (isAlwaysWide || /[VHF]/.test(second) || name.startsWith("vpbroadcast"))) checkInstruction(name, 256);
  });

  test("has no method that these tests leave out", () => {
    const testedBelow = "op vex atomically align skipIf land bind retarget patchInt";
    const parts = "constructor byte int raw relative encode modRm short shortJump";
    const known = [...Object.keys(METHODS), ...`${testedBelow} ${parts}`.split(" ")];
    expect(Object.getOwnPropertyNames(Assembler.prototype).filter((name) => !known.includes(name))).toEqual([]);
  });

  test("makes an instruction atomic", () => {
    const emit = (asm, w, place, register) => {
      asm.atomically();
      asm.op(Insn.xaddStore, register, place, w);
    };
    check([width, mem, gpr], emit, (...values) => sized("lock xadd", ...values));
  });

  test("aligns with no-ops", () => {
    for (let taken = 0; taken <= 32; taken++) {
      const lines = assemble((asm) => {
        for (let i = 0; i < taken; i++) asm.ret();
        asm.align(32);
        expect(asm.position).toBe(START + (taken === 0 ? 0 : 32));
      });
      expect(lines.slice(taken).filter((text) => !text.startsWith("nop"))).toEqual([]);
    }
  });

  test("sends every use of a label to it, from before and after", () => {
    for (const gap of [0, 100, 110, 130]) {
      const label = new Label();
      const lines = assemble((asm) => {
        const use = () => {
          asm.jmp(label);
          asm.jumpIf(Cond.less, label);
          asm.call(label);
          asm.leaCode(Reg.r9, label);
        };
        use();
        asm.bind(label);
        for (let i = 0; i < gap; i++) asm.ret();
        use();
      });
      const uses = ["jmp #", "jl #", "call #", "lea r9,0[rip+#]"].map((text) => text.replace("#", `${START + 23}`));
      expect(lines.filter((text) => text !== "ret")).toEqual([...uses, ...uses]);
    }
  });

  test("skips up to 127 bytes, and refuses more", () => {
    const skipping = (gap, when) => (asm) => {
      const skip = asm.skipIf(when);
      for (let i = 0; i < gap; i++) asm.ret();
      asm.land(skip);
    };
    expect(assemble(skipping(127, Cond.above))[0]).toBe(`ja ${START + 129}`);
    expect(assemble(skipping(0, undefined))).toEqual([`jmp ${START + 2}`]);
    expect(() => assemble(skipping(128, Cond.above))).toThrow("does not reach");
  });

  test("patches a call and an immediate", () => {
    const emit = (asm, address, value) => {
      asm.call(0);
      asm.retarget(asm.position, address);
      asm.movImm(D, Reg.rcx, 0);
      asm.patchInt(asm.position, value);
    };
    check([target, int32], emit, (address, value) => [`call ${address}`, `mov ecx,${value}`]);
  });

  test("negates conditions", () => {
    const names = (change) =>
      "b ae e ne be a l ge le g".split(" ").map((name) => SUFFIXES[change(SUFFIXES.indexOf(name))]);
    expect(names(negate).join(" ")).toBe("ae b ne e a be ge l g le");
  });
});
