// Instructions that rearrange lanes: shuffles, permutes, blends, insertions and extractions.

import { BYTES, DWORDS, type Facts, family, form, integer, QWORDS, type Row, WORDS } from "./row.js";

const SSE3: Facts = { needs: "sse3" };
const SSSE3: Facts = { needs: "ssse3" };
const SSE41: Facts = { needs: "sse4.1" };
const AVX2: Facts = { needs: "avx2" };
const VBMI: Facts = { needs: "avx512vbmi", ...BYTES };

const element = (input: number, needs: Facts["needs"] = "sse4.1"): Facts => ({
  needs,
  tuple: "scalar",
  input,
  mask: "none",
});

/** The insertions or the extractions of 128 and 256 bits, which differ in the lanes that a mask governs. */
function parts(stem: string, operands: string, opcode128: string, opcode256: string, needs: Facts["needs"]): Row[] {
  const wider = operands.replace("xmm", "ymm");
  return [
    form(`${stem}128`, operands, `VEX.256.66.0F3A.W0 ${opcode128} /r ib`, { needs, evexMnemonic: `${stem}32x4` }),
    form(`${stem}32x4`, operands, `EVEX.256/512.66.0F3A.W0 ${opcode128} /r ib`, { tuple: "tuple4", input: 32 }),
    form(`${stem}64x2`, operands, `EVEX.256/512.66.0F3A.W1 ${opcode128} /r ib`, { tuple: "tuple2", input: 64 }),
    form(`${stem}32x8`, wider, `EVEX.512.66.0F3A.W0 ${opcode256} /r ib`, { tuple: "tuple8", input: 32 }),
    form(`${stem}64x4`, wider, `EVEX.512.66.0F3A.W1 ${opcode256} /r ib`, { tuple: "tuple4", input: 64 }),
  ];
}

export const SHUFFLE: readonly Row[] = [
  integer("punpcklbw", "RW:v, R:v/m", "66 0F 60 /r", BYTES),
  integer("punpcklwd", "RW:v, R:v/m", "66 0F 61 /r", WORDS),
  integer("punpckldq", "RW:v, R:v/m", "66 0F 62 /r", DWORDS),
  integer("punpcklqdq", "RW:v, R:v/m", "66 0F 6C /r", QWORDS),
  integer("punpckhbw", "RW:v, R:v/m", "66 0F 68 /r", BYTES),
  integer("punpckhwd", "RW:v, R:v/m", "66 0F 69 /r", WORDS),
  integer("punpckhdq", "RW:v, R:v/m", "66 0F 6A /r", DWORDS),
  integer("punpckhqdq", "RW:v, R:v/m", "66 0F 6D /r", QWORDS),
  family("unpcklps", "RW:v, R:v/m", "0F 14 /r", DWORDS),
  family("unpcklpd", "RW:v, R:v/m", "66 0F 14 /r", QWORDS),
  family("unpckhps", "RW:v, R:v/m", "0F 15 /r", DWORDS),
  family("unpckhpd", "RW:v, R:v/m", "66 0F 15 /r", QWORDS),

  integer("pshufb", "RW:v, R:v/m", "66 0F 38 00 /r", { ...SSSE3, ...BYTES }),
  integer("pshufd", "W:v, R:v/m, imm8", "66 0F 70 /r ib", DWORDS),
  integer("pshufhw", "W:v, R:v/m, imm8", "F3 0F 70 /r ib", WORDS),
  integer("pshuflw", "W:v, R:v/m, imm8", "F2 0F 70 /r ib", WORDS),
  family("shufps", "RW:v, R:v/m, imm8", "0F C6 /r ib", DWORDS),
  family("shufpd", "RW:v, R:v/m, imm8", "66 0F C6 /r ib", QWORDS),
  family("movsldup", "W:v, R:v/m", "F3 0F 12 /r", { ...SSE3, tuple: "full-mem", input: 32 }),
  family("movshdup", "W:v, R:v/m", "F3 0F 16 /r", { ...SSE3, tuple: "full-mem", input: 32 }),
  family("movddup", "W:xmm, R:xmm/m64", "F2 0F 12 /r", { ...SSE3, tuple: "movddup", input: 64 }),
  family("vmovddup", "W:v, R:v/m", "VEX.256.F2.0F.WIG 12 /r", { tuple: "movddup", input: 64 }),
  integer("palignr", "RW:v, R:v/m, imm8", "66 0F 3A 0F /r ib", { ...SSSE3, ...BYTES }),
  form("valignd", "W:v, R:v, R:v/m, imm8", "EVEX.66.0F3A.W0 03 /r ib", DWORDS),
  form("valignq", "W:v, R:v, R:v/m, imm8", "EVEX.66.0F3A.W1 03 /r ib", QWORDS),

  family("vpermilps", "W:v, R:v, R:v/m", "VEX.66.0F38.W0 0C /r", DWORDS),
  family("vpermilpd", "W:v, R:v, R:v/m", "VEX.66.0F38.W0 0D /r", QWORDS),
  family("vpermilps", "W:v, R:v/m, imm8", "VEX.66.0F3A.W0 04 /r ib", DWORDS),
  family("vpermilpd", "W:v, R:v/m, imm8", "VEX.66.0F3A.W0 05 /r ib", QWORDS),
  form("vpermb", "W:v, R:v, R:v/m", "EVEX.66.0F38.W0 8D /r", VBMI),
  form("vpermw", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 8D /r", WORDS),
  family("vpermd", "W:v, R:v, R:v/m", "VEX.256.66.0F38.W0 36 /r", { ...AVX2, ...DWORDS }),
  family("vpermps", "W:v, R:v, R:v/m", "VEX.256.66.0F38.W0 16 /r", { ...AVX2, ...DWORDS }),
  family("vpermq", "W:v, R:v/m, imm8", "VEX.256.66.0F3A.W1 00 /r ib", { ...AVX2, ...QWORDS }),
  family("vpermpd", "W:v, R:v/m, imm8", "VEX.256.66.0F3A.W1 01 /r ib", { ...AVX2, ...QWORDS }),
  form("vpermq", "W:v, R:v, R:v/m", "EVEX.256/512.66.0F38.W1 36 /r", QWORDS),
  form("vpermpd", "W:v, R:v, R:v/m", "EVEX.256/512.66.0F38.W1 16 /r", QWORDS),
  form("vpermt2b", "RW:v, R:v, R:v/m", "EVEX.66.0F38.W0 7D /r", VBMI),
  form("vpermt2w", "RW:v, R:v, R:v/m", "EVEX.66.0F38.W1 7D /r", WORDS),
  form("vpermt2d", "RW:v, R:v, R:v/m", "EVEX.66.0F38.W0 7E /r", DWORDS),
  form("vpermt2q", "RW:v, R:v, R:v/m", "EVEX.66.0F38.W1 7E /r", QWORDS),
  form("vpermt2ps", "RW:v, R:v, R:v/m", "EVEX.66.0F38.W0 7F /r", DWORDS),
  form("vpermt2pd", "RW:v, R:v, R:v/m", "EVEX.66.0F38.W1 7F /r", QWORDS),
  form("vperm2f128", "W:v, R:v, R:v/m, imm8", "VEX.256.66.0F3A.W0 06 /r ib"),
  form("vperm2i128", "W:v, R:v, R:v/m, imm8", "VEX.256.66.0F3A.W0 46 /r ib", AVX2),
  form("vshuff32x4", "W:v, R:v, R:v/m, imm8", "EVEX.256/512.66.0F3A.W0 23 /r ib", DWORDS),
  form("vshuff64x2", "W:v, R:v, R:v/m, imm8", "EVEX.256/512.66.0F3A.W1 23 /r ib", QWORDS),
  form("vshufi32x4", "W:v, R:v, R:v/m, imm8", "EVEX.256/512.66.0F3A.W0 43 /r ib", DWORDS),
  form("vshufi64x2", "W:v, R:v, R:v/m, imm8", "EVEX.256/512.66.0F3A.W1 43 /r ib", QWORDS),

  family("blendps", "RW:v, R:v/m, imm8", "66 0F 3A 0C /r ib", SSE41),
  family("blendpd", "RW:v, R:v/m, imm8", "66 0F 3A 0D /r ib", SSE41),
  integer("pblendw", "RW:v, R:v/m, imm8", "66 0F 3A 0E /r ib", SSE41),
  form("vpblendd", "W:v, R:v, R:v/m, imm8", "VEX.66.0F3A.W0 02 /r ib", AVX2),
  form("pblendvb", "RW:v, R:v/m, R:xmm0", "66 0F 38 10 /r", SSE41),
  form("blendvps", "RW:v, R:v/m, R:xmm0", "66 0F 38 14 /r", SSE41),
  form("blendvpd", "RW:v, R:v/m, R:xmm0", "66 0F 38 15 /r", SSE41),
  form("vblendvps", "W:v, R:v, R:v/m, R:v", "VEX.66.0F3A.W0 4A /r /is4"),
  form("vblendvpd", "W:v, R:v, R:v/m, R:v", "VEX.66.0F3A.W0 4B /r /is4"),
  form("vpblendvb", "W:v, R:v, R:v/m, R:v", "VEX.66.0F3A.W0 4C /r /is4", { wide: "avx2" }),
  form("vpblendmb", "W:v, R:v, R:v/m", "EVEX.66.0F38.W0 66 /r", { ...BYTES, mask: "steers" }),
  form("vpblendmw", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 66 /r", { ...WORDS, mask: "steers" }),
  form("vpblendmd", "W:v, R:v, R:v/m", "EVEX.66.0F38.W0 64 /r", { ...DWORDS, mask: "steers" }),
  form("vpblendmq", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 64 /r", { ...QWORDS, mask: "steers" }),

  family("pinsrb", "RW:xmm, R:r32/m8, imm8", "66 0F 3A 20 /r ib", element(8)),
  family("pinsrw", "RW:xmm, R:r32/m16, imm8", "66 0F C4 /r ib", element(16, "sse2")),
  family("pinsrd", "RW:xmm, R:r32/m, imm8", "66 0F 3A 22 /r ib", element(32)),
  family("pinsrq", "RW:xmm, R:r64/m, imm8", "66 REX.W 0F 3A 22 /r ib", element(64)),
  // From a register, the immediate's top two bits choose the source lane. From memory they are ignored.
  family("insertps", "RW:xmm, R:xmm, imm8", "66 0F 3A 21 /r ib", element(32)),
  family("insertps", "RW:xmm, R:m32, imm8", "66 0F 3A 21 /r ib", element(32)),
  family("pextrb", "W:r32/m8, R:xmm, imm8", "66 0F 3A 14 /r ib", element(8)),
  family("pextrw", "W:r32, R:xmm, imm8", "66 0F C5 /r ib", element(16, "sse2")),
  family("pextrw", "W:m16, R:xmm, imm8", "66 0F 3A 15 /r ib", element(16)),
  family("pextrd", "W:r32/m, R:xmm, imm8", "66 0F 3A 16 /r ib", element(32)),
  family("pextrq", "W:r64/m, R:xmm, imm8", "66 REX.W 0F 3A 16 /r ib", element(64)),
  family("extractps", "W:r32/m, R:xmm, imm8", "66 0F 3A 17 /r ib", element(32)),
  ...parts("vinsertf", "W:v, R:v, R:xmm/m, imm8", "18", "1A", "avx"),
  ...parts("vinserti", "W:v, R:v, R:xmm/m, imm8", "38", "3A", "avx2"),
  ...parts("vextractf", "W:xmm/m, R:v, imm8", "19", "1B", "avx"),
  ...parts("vextracti", "W:xmm/m, R:v, imm8", "39", "3B", "avx2"),
];
