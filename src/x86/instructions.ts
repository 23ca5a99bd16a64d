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
  cmpxchgStore = 0x0001b1,
  xaddStore = 0x0001c1,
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

  movq = 0xf3017e,
  movqStore = 0x6601d6,
  pmovmskb = 0x6601d7,
  pand = 0x6601db,
  por = 0x6601eb,
  pxor = 0x6601ef,
  pcmpeqb = 0x660174,
  pcmpeqw = 0x660175,
  paddusw = 0x6601dd,
  paddd = 0x6601fe,
  pmaddwd = 0x6601f5,
  pmulld = 0x660240,
  packuswb = 0x660167,
  punpcklbw = 0x660160,
  punpcklqdq = 0x66016c,
  punpckhqdq = 0x66016d,
  pmovsxbd = 0x660221,
  pmovzxbw = 0x660230,
  pmovzxbd = 0x660231,
  pmovzxwd = 0x660233,
  pshufb = 0x660200,
  sha1nexte = 0x0002c8,
  sha1msg1 = 0x0002c9,
  sha1msg2 = 0x0002ca,
  sha256rnds2 = 0x0002cb,
  sha256msg1 = 0x0002cc,
  sha256msg2 = 0x0002cd,
  /** These four take an immediate byte. */
  pshufd = 0x660170,
  palignr = 0x66030f,
  pclmulqdq = 0x660344,
  sha1rnds4 = 0x0003cc,

  /** A name that starts with `v` has only a VEX form. */
  vpbroadcastq = 0x660259,
  /** The second needs the width `Q`. */
  vfmadd213ss = 0x6602a9,
  vfmadd213sd = 0x6602a9,
  /** These two take an immediate byte, and the first needs the width `Q`. */
  vpermq = 0x660300,
  vextracti128Store = 0x660339,
}
