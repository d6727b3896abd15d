// Integer vector arithmetic, logic, comparisons into vectors, and shifts.

import { BYTES, commutative, DWORDS, type Facts, family, form, integer, QWORDS, type Row, WORDS } from "./row.js";

const SSSE3: Facts = { needs: "ssse3" };
const SSE41: Facts = { needs: "sse4.1" };
const AVX2: Facts = { needs: "avx2" };

/** A bitwise operation, which EVEX splits in two by the lanes that a mask governs. */
function bitwise(mnemonic: string, opcode: string, facts: Facts = {}): Row[] {
  return [
    integer(mnemonic, "RW:v, R:v/m", `66 0F ${opcode} /r`, { ...facts, evexMnemonic: `v${mnemonic}d` }),
    form(`v${mnemonic}d`, "W:v, R:v, R:v/m", `EVEX.66.0F.W0 ${opcode} /r`, { ...facts, ...DWORDS }),
    form(`v${mnemonic}q`, "W:v, R:v, R:v/m", `EVEX.66.0F.W1 ${opcode} /r`, { ...facts, ...QWORDS }),
  ];
}

/** A shift by an immediate, whose source may be memory only under EVEX. */
function shiftByImmediate(mnemonic: string, opcode: string, facts: Facts): Row[] {
  return [
    integer(mnemonic, "RW:v, imm8", `66 0F ${opcode} ib`),
    form(`v${mnemonic}`, "W:v, R:v/m, imm8", `EVEX.66.0F.${facts.input === 64 ? "W1" : "W0"} ${opcode} ib`, facts),
  ];
}

/** A dot product into dwords, which came first under EVEX and later, as another set, under VEX. */
function dotProduct(mnemonic: string, opcode: string, facts: Facts = {}): Row[] {
  return [
    form(mnemonic, "RW:v, R:v, R:v/m", `VEX.${opcode}`, { ...facts, needs: "avxvnni" }),
    form(mnemonic, "RW:v, R:v, R:v/m", `EVEX.${opcode}`, { ...facts, ...DWORDS, needs: "avx512vnni" }),
  ];
}

export const INTEGER: readonly Row[] = [
  integer("paddb", "RW:v, R:v/m", "66 0F FC /r", commutative(BYTES)),
  integer("paddw", "RW:v, R:v/m", "66 0F FD /r", commutative(WORDS)),
  integer("paddd", "RW:v, R:v/m", "66 0F FE /r", commutative(DWORDS)),
  integer("paddq", "RW:v, R:v/m", "66 0F D4 /r", commutative(QWORDS)),
  integer("paddsb", "RW:v, R:v/m", "66 0F EC /r", commutative(BYTES)),
  integer("paddsw", "RW:v, R:v/m", "66 0F ED /r", commutative(WORDS)),
  integer("paddusb", "RW:v, R:v/m", "66 0F DC /r", commutative(BYTES)),
  integer("paddusw", "RW:v, R:v/m", "66 0F DD /r", commutative(WORDS)),
  integer("psubb", "RW:v, R:v/m", "66 0F F8 /r", BYTES),
  integer("psubw", "RW:v, R:v/m", "66 0F F9 /r", WORDS),
  integer("psubd", "RW:v, R:v/m", "66 0F FA /r", DWORDS),
  integer("psubq", "RW:v, R:v/m", "66 0F FB /r", QWORDS),
  integer("psubsb", "RW:v, R:v/m", "66 0F E8 /r", BYTES),
  integer("psubsw", "RW:v, R:v/m", "66 0F E9 /r", WORDS),
  integer("psubusb", "RW:v, R:v/m", "66 0F D8 /r", BYTES),
  integer("psubusw", "RW:v, R:v/m", "66 0F D9 /r", WORDS),
  integer("pavgb", "RW:v, R:v/m", "66 0F E0 /r", commutative(BYTES)),
  integer("pavgw", "RW:v, R:v/m", "66 0F E3 /r", commutative(WORDS)),
  integer("phaddw", "RW:v, R:v/m", "66 0F 38 01 /r", SSSE3),
  integer("phaddd", "RW:v, R:v/m", "66 0F 38 02 /r", SSSE3),
  integer("phaddsw", "RW:v, R:v/m", "66 0F 38 03 /r", SSSE3),
  integer("phsubw", "RW:v, R:v/m", "66 0F 38 05 /r", SSSE3),
  integer("phsubd", "RW:v, R:v/m", "66 0F 38 06 /r", SSSE3),
  integer("phsubsw", "RW:v, R:v/m", "66 0F 38 07 /r", SSSE3),
  integer("psignb", "RW:v, R:v/m", "66 0F 38 08 /r", SSSE3),
  integer("psignw", "RW:v, R:v/m", "66 0F 38 09 /r", SSSE3),
  integer("psignd", "RW:v, R:v/m", "66 0F 38 0A /r", SSSE3),
  integer("pabsb", "W:v, R:v/m", "66 0F 38 1C /r", { ...SSSE3, ...BYTES }),
  integer("pabsw", "W:v, R:v/m", "66 0F 38 1D /r", { ...SSSE3, ...WORDS }),
  integer("pabsd", "W:v, R:v/m", "66 0F 38 1E /r", { ...SSSE3, ...DWORDS }),
  form("vpabsq", "W:v, R:v/m", "EVEX.66.0F38.W1 1F /r", QWORDS),
  integer("psadbw", "RW:v, R:v/m", "66 0F F6 /r", commutative({ ...BYTES, output: 64, mask: "none" })),
  integer("mpsadbw", "RW:v, R:v/m, imm8", "66 0F 3A 42 /r ib", SSE41),
  form("vdbpsadbw", "W:v, R:v, R:v/m, imm8", "EVEX.66.0F3A.W0 42 /r ib", { ...BYTES, output: 16 }),

  integer("pminsb", "RW:v, R:v/m", "66 0F 38 38 /r", commutative({ ...SSE41, ...BYTES })),
  integer("pminsw", "RW:v, R:v/m", "66 0F EA /r", commutative(WORDS)),
  integer("pminsd", "RW:v, R:v/m", "66 0F 38 39 /r", commutative({ ...SSE41, ...DWORDS })),
  integer("pminub", "RW:v, R:v/m", "66 0F DA /r", commutative(BYTES)),
  integer("pminuw", "RW:v, R:v/m", "66 0F 38 3A /r", commutative({ ...SSE41, ...WORDS })),
  integer("pminud", "RW:v, R:v/m", "66 0F 38 3B /r", commutative({ ...SSE41, ...DWORDS })),
  integer("pmaxsb", "RW:v, R:v/m", "66 0F 38 3C /r", commutative({ ...SSE41, ...BYTES })),
  integer("pmaxsw", "RW:v, R:v/m", "66 0F EE /r", commutative(WORDS)),
  integer("pmaxsd", "RW:v, R:v/m", "66 0F 38 3D /r", commutative({ ...SSE41, ...DWORDS })),
  integer("pmaxub", "RW:v, R:v/m", "66 0F DE /r", commutative(BYTES)),
  integer("pmaxuw", "RW:v, R:v/m", "66 0F 38 3E /r", commutative({ ...SSE41, ...WORDS })),
  integer("pmaxud", "RW:v, R:v/m", "66 0F 38 3F /r", commutative({ ...SSE41, ...DWORDS })),
  form("vpminsq", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 39 /r", commutative(QWORDS)),
  form("vpminuq", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 3B /r", commutative(QWORDS)),
  form("vpmaxsq", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 3D /r", commutative(QWORDS)),
  form("vpmaxuq", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 3F /r", commutative(QWORDS)),
  family("phminposuw", "W:xmm, R:xmm/m", "66 0F 38 41 /r", SSE41),

  integer("pmullw", "RW:v, R:v/m", "66 0F D5 /r", commutative(WORDS)),
  integer("pmulld", "RW:v, R:v/m", "66 0F 38 40 /r", commutative({ ...SSE41, ...DWORDS })),
  form("vpmullq", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 40 /r", commutative(QWORDS)),
  integer("pmulhw", "RW:v, R:v/m", "66 0F E5 /r", commutative(WORDS)),
  integer("pmulhuw", "RW:v, R:v/m", "66 0F E4 /r", commutative(WORDS)),
  integer("pmulhrsw", "RW:v, R:v/m", "66 0F 38 0B /r", commutative({ ...SSSE3, ...WORDS })),
  integer("pmuludq", "RW:v, R:v/m", "66 0F F4 /r", commutative(QWORDS)),
  integer("pmuldq", "RW:v, R:v/m", "66 0F 38 28 /r", commutative({ ...SSE41, ...QWORDS })),
  integer("pmaddwd", "RW:v, R:v/m", "66 0F F5 /r", commutative({ ...WORDS, output: 32 })),
  integer("pmaddubsw", "RW:v, R:v/m", "66 0F 38 04 /r", { ...SSSE3, ...BYTES, output: 16 }),
  ...dotProduct("vpdpbusd", "66.0F38.W0 50 /r"),
  ...dotProduct("vpdpbusds", "66.0F38.W0 51 /r"),
  ...dotProduct("vpdpwssd", "66.0F38.W0 52 /r", commutative()),
  ...dotProduct("vpdpwssds", "66.0F38.W0 53 /r", commutative()),
  form("vpmadd52luq", "RW:v, R:v, R:v/m", "EVEX.66.0F38.W1 B4 /r", commutative({ needs: "avx512ifma", ...QWORDS })),
  form("vpmadd52huq", "RW:v, R:v, R:v/m", "EVEX.66.0F38.W1 B5 /r", commutative({ needs: "avx512ifma", ...QWORDS })),

  ...bitwise("pand", "DB", commutative()),
  ...bitwise("pandn", "DF"),
  ...bitwise("por", "EB", commutative()),
  ...bitwise("pxor", "EF", commutative()),
  form("vpternlogd", "RW:v, R:v, R:v/m, imm8", "EVEX.66.0F3A.W0 25 /r ib", DWORDS),
  form("vpternlogq", "RW:v, R:v, R:v/m, imm8", "EVEX.66.0F3A.W1 25 /r ib", QWORDS),
  family("ptest", "R:v, R:v/m", "66 0F 38 17 /r", SSE41),
  form("vpopcntb", "W:v, R:v/m", "EVEX.66.0F38.W0 54 /r", { needs: "avx512bitalg", ...BYTES }),
  form("vpopcntw", "W:v, R:v/m", "EVEX.66.0F38.W1 54 /r", { needs: "avx512bitalg", ...WORDS }),
  form("vpopcntd", "W:v, R:v/m", "EVEX.66.0F38.W0 55 /r", { needs: "avx512vpopcntdq", ...DWORDS }),
  form("vpopcntq", "W:v, R:v/m", "EVEX.66.0F38.W1 55 /r", { needs: "avx512vpopcntdq", ...QWORDS }),
  form("vplzcntd", "W:v, R:v/m", "EVEX.66.0F38.W0 44 /r", DWORDS),
  form("vplzcntq", "W:v, R:v/m", "EVEX.66.0F38.W1 44 /r", QWORDS),
  form("vpconflictd", "W:v, R:v/m", "EVEX.66.0F38.W0 C4 /r", DWORDS),
  form("vpconflictq", "W:v, R:v/m", "EVEX.66.0F38.W1 C4 /r", QWORDS),

  integer("pcmpeqb", "RW:v, R:v/m", "66 0F 74 /r", commutative()),
  integer("pcmpeqw", "RW:v, R:v/m", "66 0F 75 /r", commutative()),
  integer("pcmpeqd", "RW:v, R:v/m", "66 0F 76 /r", commutative()),
  integer("pcmpeqq", "RW:v, R:v/m", "66 0F 38 29 /r", commutative(SSE41)),
  integer("pcmpgtb", "RW:v, R:v/m", "66 0F 64 /r"),
  integer("pcmpgtw", "RW:v, R:v/m", "66 0F 65 /r"),
  integer("pcmpgtd", "RW:v, R:v/m", "66 0F 66 /r"),
  integer("pcmpgtq", "RW:v, R:v/m", "66 0F 38 37 /r", { needs: "sse4.2" }),

  ...shiftByImmediate("psllw", "71 /6", WORDS),
  ...shiftByImmediate("pslld", "72 /6", DWORDS),
  ...shiftByImmediate("psllq", "73 /6", QWORDS),
  ...shiftByImmediate("psrlw", "71 /2", WORDS),
  ...shiftByImmediate("psrld", "72 /2", DWORDS),
  ...shiftByImmediate("psrlq", "73 /2", QWORDS),
  ...shiftByImmediate("psraw", "71 /4", WORDS),
  ...shiftByImmediate("psrad", "72 /4", DWORDS),
  form("vpsraq", "W:v, R:v/m, imm8", "EVEX.66.0F.W1 72 /4 ib", QWORDS),
  ...shiftByImmediate("pslldq", "73 /7", { ...BYTES, mask: "none" }),
  ...shiftByImmediate("psrldq", "73 /3", { ...BYTES, mask: "none" }),
  integer("psllw", "RW:v, R:xmm/m", "66 0F F1 /r", { tuple: "mem128", input: 16 }),
  integer("pslld", "RW:v, R:xmm/m", "66 0F F2 /r", { tuple: "mem128", input: 32 }),
  integer("psllq", "RW:v, R:xmm/m", "66 0F F3 /r", { tuple: "mem128", input: 64 }),
  integer("psrlw", "RW:v, R:xmm/m", "66 0F D1 /r", { tuple: "mem128", input: 16 }),
  integer("psrld", "RW:v, R:xmm/m", "66 0F D2 /r", { tuple: "mem128", input: 32 }),
  integer("psrlq", "RW:v, R:xmm/m", "66 0F D3 /r", { tuple: "mem128", input: 64 }),
  integer("psraw", "RW:v, R:xmm/m", "66 0F E1 /r", { tuple: "mem128", input: 16 }),
  integer("psrad", "RW:v, R:xmm/m", "66 0F E2 /r", { tuple: "mem128", input: 32 }),
  form("vpsraq", "W:v, R:v, R:xmm/m", "EVEX.66.0F.W1 E2 /r", { tuple: "mem128", input: 64 }),
  form("vpsllvw", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 12 /r", WORDS),
  family("vpsllvd", "W:v, R:v, R:v/m", "VEX.66.0F38.W0 47 /r", { ...AVX2, ...DWORDS }),
  family("vpsllvq", "W:v, R:v, R:v/m", "VEX.66.0F38.W1 47 /r", { ...AVX2, ...QWORDS }),
  form("vpsrlvw", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 10 /r", WORDS),
  family("vpsrlvd", "W:v, R:v, R:v/m", "VEX.66.0F38.W0 45 /r", { ...AVX2, ...DWORDS }),
  family("vpsrlvq", "W:v, R:v, R:v/m", "VEX.66.0F38.W1 45 /r", { ...AVX2, ...QWORDS }),
  form("vpsravw", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 11 /r", WORDS),
  family("vpsravd", "W:v, R:v, R:v/m", "VEX.66.0F38.W0 46 /r", { ...AVX2, ...DWORDS }),
  form("vpsravq", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 46 /r", QWORDS),

  form("vprold", "W:v, R:v/m, imm8", "EVEX.66.0F.W0 72 /1 ib", DWORDS),
  form("vprolq", "W:v, R:v/m, imm8", "EVEX.66.0F.W1 72 /1 ib", QWORDS),
  form("vprord", "W:v, R:v/m, imm8", "EVEX.66.0F.W0 72 /0 ib", DWORDS),
  form("vprorq", "W:v, R:v/m, imm8", "EVEX.66.0F.W1 72 /0 ib", QWORDS),
  form("vprolvd", "W:v, R:v, R:v/m", "EVEX.66.0F38.W0 15 /r", DWORDS),
  form("vprolvq", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 15 /r", QWORDS),
  form("vprorvd", "W:v, R:v, R:v/m", "EVEX.66.0F38.W0 14 /r", DWORDS),
  form("vprorvq", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 14 /r", QWORDS),
  form("vpmultishiftqb", "W:v, R:v, R:v/m", "EVEX.66.0F38.W1 83 /r", { needs: "avx512vbmi", ...QWORDS, output: 8 }),
];
