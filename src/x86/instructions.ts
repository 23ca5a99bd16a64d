// The encodings of the instructions that come in regular families.

/** By the opcode extension of their immediate forms. */
export enum Alu {
  add = 0,
  or = 1,
  adc = 2,
  sbb = 3,
  and = 4,
  sub = 5,
  xor = 6,
  cmp = 7,
}

export enum Shift {
  rol = 0,
  ror = 1,
  shl = 4,
  shr = 5,
  sar = 7,
}

export enum Unary {
  not = 2,
  neg = 3,
  mul = 4,
  imul = 5,
  div = 6,
  idiv = 7,
}

/** An instruction of the form `op register, register-or-memory`: its prefix, its opcode map and its opcode, a byte each. */
export enum Insn {
  imul = 0x0001af,
  movsxd = 0x000063,
  movzxb = 0x0001b6,
  movzxw = 0x0001b7,
  movsxb = 0x0001be,
  movsxw = 0x0001bf,
  bsf = 0x0001bc,
  bsr = 0x0001bd,
  popcnt = 0xf301b8,
  tzcnt = 0xf301bc,
  lzcnt = 0xf301bd,
  crc32b = 0xf202f0,
  crc32 = 0xf202f1,
  /** These three have only a VEX form. */
  shlx = 0x6602f7,
  shrx = 0xf202f7,
  sarx = 0xf302f7,

  movss = 0xf30110,
  movsd = 0xf20110,
  /** A name that ends in `Store` has its destination second. */
  movssStore = 0xf30111,
  movsdStore = 0xf20111,
  movaps = 0x000128,
  movd = 0x66016e,
  movdStore = 0x66017e,
  movdqu = 0xf3016f,
  movdquStore = 0xf3017f,
  addss = 0xf30158,
  addsd = 0xf20158,
  subss = 0xf3015c,
  subsd = 0xf2015c,
  mulss = 0xf30159,
  mulsd = 0xf20159,
  divss = 0xf3015e,
  divsd = 0xf2015e,
  sqrtsd = 0xf20151,
  ucomiss = 0x00012e,
  ucomisd = 0x66012e,
  andps = 0x000154,
  xorps = 0x000157,
  cvtsi2ss = 0xf3012a,
  cvtsi2sd = 0xf2012a,
  cvttss2si = 0xf3012c,
  cvttsd2si = 0xf2012c,
  cvtss2sd = 0xf3015a,
  cvtsd2ss = 0xf2015a,
  /** Takes an immediate byte. */
  roundsd = 0x66030b,
}
