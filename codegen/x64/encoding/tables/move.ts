// Vector loads, stores and copies, with their masked, compressed and indexed kinds, and broadcasts.

import { type Facts, family, form, type Row } from "./row.js";

/** A whole-vector move in both directions. The load direction serves for copies. */
function move(row: typeof form, mnemonic: string, load: string, store: string, facts: Facts): Row[] {
  return [row(mnemonic, "W:v, R:v/m", load, { ...facts, reversed: store }), row(mnemonic, "W:m, R:v", store, facts)];
}

/** A load clears the other lanes, but a copy keeps them. */
function scalarMove(mnemonic: string, load: string, store: string, input: number): Row[] {
  return [
    family(mnemonic, "RW:xmm, R:xmm", load, { tuple: "scalar", input, reversed: store }),
    family(mnemonic, `W:xmm, R:m${input}`, load, { tuple: "scalar", input }),
    family(mnemonic, `W:m${input}, R:xmm`, store, { tuple: "scalar", input }),
  ];
}

/** A gather under VEX, where the mask is a vector, and under EVEX. */
function gather(mnemonic: string, data: string, memory: string, opcode: string, input: number): Row[] {
  return [
    form(mnemonic, `RW:${data}, R:${memory}, RW:${data}`, `VEX.${opcode}`, { needs: "avx2" }),
    form(mnemonic, `RW:${data}, R:${memory}`, `EVEX.${opcode}`, { tuple: "scalar", input, mask: "steers" }),
  ];
}

const aligned = (input: number): Facts => ({ tuple: "full-mem", input, aligned: true });
const unaligned = (input: number): Facts => ({ tuple: "full-mem", input, aligned: false });
const streaming = (input: number): Facts => ({ ...aligned(input), mask: "none" });
const single = (input: number): Facts => ({ tuple: "scalar", input, mask: "none" });
const steered = (input: number, needs?: Facts["needs"]): Facts => ({ tuple: "scalar", input, mask: "steers", needs });
const broadcast = (input: number): Facts => ({ needs: "avx2", tuple: "scalar", input });
const TWO_FLOATS: Facts = { tuple: "tuple2", input: 32, mask: "none" };

export const MOVE: readonly Row[] = [
  ...move(family, "movaps", "0F 28 /r", "0F 29 /r", aligned(32)),
  ...move(family, "movapd", "66 0F 28 /r", "66 0F 29 /r", aligned(64)),
  ...move(family, "movups", "0F 10 /r", "0F 11 /r", unaligned(32)),
  ...move(family, "movupd", "66 0F 10 /r", "66 0F 11 /r", unaligned(64)),
  ...move(family, "movdqa", "66 0F 6F /r", "66 0F 7F /r", { aligned: true, evexMnemonic: "vmovdqa32" }),
  ...move(family, "movdqu", "F3 0F 6F /r", "F3 0F 7F /r", { aligned: false, evexMnemonic: "vmovdqu32" }),
  ...move(form, "vmovdqa32", "EVEX.66.0F.W0 6F /r", "EVEX.66.0F.W0 7F /r", aligned(32)),
  ...move(form, "vmovdqa64", "EVEX.66.0F.W1 6F /r", "EVEX.66.0F.W1 7F /r", aligned(64)),
  ...move(form, "vmovdqu8", "EVEX.F2.0F.W0 6F /r", "EVEX.F2.0F.W0 7F /r", unaligned(8)),
  ...move(form, "vmovdqu16", "EVEX.F2.0F.W1 6F /r", "EVEX.F2.0F.W1 7F /r", unaligned(16)),
  ...move(form, "vmovdqu32", "EVEX.F3.0F.W0 6F /r", "EVEX.F3.0F.W0 7F /r", unaligned(32)),
  ...move(form, "vmovdqu64", "EVEX.F3.0F.W1 6F /r", "EVEX.F3.0F.W1 7F /r", unaligned(64)),
  family("lddqu", "W:v, R:m", "F2 0F F0 /r", { needs: "sse3", aligned: false }),
  family("movntdqa", "W:v, R:m", "66 0F 38 2A /r", { needs: "sse4.1", wide: "avx2", ...streaming(32) }),
  family("movntdq", "W:m, R:v", "66 0F E7 /r", streaming(32)),
  family("movntps", "W:m, R:v", "0F 2B /r", streaming(32)),
  family("movntpd", "W:m, R:v", "66 0F 2B /r", streaming(64)),
  form("vzeroupper", "", "VEX.128.0F.WIG 77"),

  ...scalarMove("movss", "F3 0F 10 /r", "F3 0F 11 /r", 32),
  ...scalarMove("movsd", "F2 0F 10 /r", "F2 0F 11 /r", 64),
  family("movd", "W:xmm, R:r32/m", "66 0F 6E /r", single(32)),
  family("movd", "W:r32/m, R:xmm", "66 0F 7E /r", single(32)),
  family("movq", "W:xmm, R:xmm/m64", "F3 0F 7E /r", { ...single(64), reversed: "66 0F D6 /r" }),
  family("movq", "W:m64, R:xmm", "66 0F D6 /r", single(64)),
  family("movq", "W:xmm, R:r64", "66 REX.W 0F 6E /r", single(64)),
  family("movq", "W:r64, R:xmm", "66 REX.W 0F 7E /r", { ...single(64), order: "MR" }),
  family("movlps", "RW:xmm, R:m64", "0F 12 /r", TWO_FLOATS),
  family("movlps", "W:m64, R:xmm", "0F 13 /r", TWO_FLOATS),
  family("movhps", "RW:xmm, R:m64", "0F 16 /r", TWO_FLOATS),
  family("movhps", "W:m64, R:xmm", "0F 17 /r", TWO_FLOATS),
  family("movlpd", "RW:xmm, R:m64", "66 0F 12 /r", single(64)),
  family("movlpd", "W:m64, R:xmm", "66 0F 13 /r", single(64)),
  family("movhpd", "RW:xmm, R:m64", "66 0F 16 /r", single(64)),
  family("movhpd", "W:m64, R:xmm", "66 0F 17 /r", single(64)),
  family("movhlps", "RW:xmm, R:xmm", "0F 12 /r", TWO_FLOATS),
  family("movlhps", "RW:xmm, R:xmm", "0F 16 /r", TWO_FLOATS),
  family("movmskps", "W:r32, R:v", "0F 50 /r"),
  family("movmskpd", "W:r32, R:v", "66 0F 50 /r"),
  family("pmovmskb", "W:r32, R:v", "66 0F D7 /r", { wide: "avx2" }),

  // It stores to the 16 bytes at rdi.
  family("maskmovdqu", "R:xmm, R:xmm, R:rdi", "66 0F F7 /r"),
  form("vmaskmovps", "W:v, R:v, R:m", "VEX.66.0F38.W0 2C /r"),
  form("vmaskmovpd", "W:v, R:v, R:m", "VEX.66.0F38.W0 2D /r"),
  form("vmaskmovps", "W:m, R:v, R:v", "VEX.66.0F38.W0 2E /r", { order: "MVR" }),
  form("vmaskmovpd", "W:m, R:v, R:v", "VEX.66.0F38.W0 2F /r", { order: "MVR" }),
  form("vpmaskmovd", "W:v, R:v, R:m", "VEX.66.0F38.W0 8C /r", { needs: "avx2" }),
  form("vpmaskmovq", "W:v, R:v, R:m", "VEX.66.0F38.W1 8C /r", { needs: "avx2" }),
  form("vpmaskmovd", "W:m, R:v, R:v", "VEX.66.0F38.W0 8E /r", { needs: "avx2", order: "MVR" }),
  form("vpmaskmovq", "W:m, R:v, R:v", "VEX.66.0F38.W1 8E /r", { needs: "avx2", order: "MVR" }),

  form("vcompressps", "W:v/m, R:v", "EVEX.66.0F38.W0 8A /r", steered(32)),
  form("vcompresspd", "W:v/m, R:v", "EVEX.66.0F38.W1 8A /r", steered(64)),
  form("vpcompressb", "W:v/m, R:v", "EVEX.66.0F38.W0 63 /r", steered(8, "avx512vbmi2")),
  form("vpcompressw", "W:v/m, R:v", "EVEX.66.0F38.W1 63 /r", steered(16, "avx512vbmi2")),
  form("vpcompressd", "W:v/m, R:v", "EVEX.66.0F38.W0 8B /r", steered(32)),
  form("vpcompressq", "W:v/m, R:v", "EVEX.66.0F38.W1 8B /r", steered(64)),
  form("vexpandps", "W:v, R:v/m", "EVEX.66.0F38.W0 88 /r", steered(32)),
  form("vexpandpd", "W:v, R:v/m", "EVEX.66.0F38.W1 88 /r", steered(64)),
  form("vpexpandb", "W:v, R:v/m", "EVEX.66.0F38.W0 62 /r", steered(8, "avx512vbmi2")),
  form("vpexpandw", "W:v, R:v/m", "EVEX.66.0F38.W1 62 /r", steered(16, "avx512vbmi2")),
  form("vpexpandd", "W:v, R:v/m", "EVEX.66.0F38.W0 89 /r", steered(32)),
  form("vpexpandq", "W:v, R:v/m", "EVEX.66.0F38.W1 89 /r", steered(64)),

  ...gather("vpgatherdd", "v", "m32[v]", "66.0F38.W0 90 /r", 32),
  ...gather("vpgatherdq", "v", "m64[h]", "66.0F38.W1 90 /r", 64),
  ...gather("vpgatherqd", "h", "m32[v]", "66.0F38.W0 91 /r", 32),
  ...gather("vpgatherqq", "v", "m64[v]", "66.0F38.W1 91 /r", 64),
  ...gather("vgatherdps", "v", "m32[v]", "66.0F38.W0 92 /r", 32),
  ...gather("vgatherdpd", "v", "m64[h]", "66.0F38.W1 92 /r", 64),
  ...gather("vgatherqps", "h", "m32[v]", "66.0F38.W0 93 /r", 32),
  ...gather("vgatherqpd", "v", "m64[v]", "66.0F38.W1 93 /r", 64),
  form("vpscatterdd", "W:m32[v], R:v", "EVEX.66.0F38.W0 A0 /r", steered(32)),
  form("vpscatterdq", "W:m64[h], R:v", "EVEX.66.0F38.W1 A0 /r", steered(64)),
  form("vpscatterqd", "W:m32[v], R:h", "EVEX.66.0F38.W0 A1 /r", steered(32)),
  form("vpscatterqq", "W:m64[v], R:v", "EVEX.66.0F38.W1 A1 /r", steered(64)),
  form("vscatterdps", "W:m32[v], R:v", "EVEX.66.0F38.W0 A2 /r", steered(32)),
  form("vscatterdpd", "W:m64[h], R:v", "EVEX.66.0F38.W1 A2 /r", steered(64)),
  form("vscatterqps", "W:m32[v], R:h", "EVEX.66.0F38.W0 A3 /r", steered(32)),
  form("vscatterqpd", "W:m64[v], R:v", "EVEX.66.0F38.W1 A3 /r", steered(64)),

  form("vbroadcastss", "W:v, R:m32", "VEX.66.0F38.W0 18 /r"),
  form("vbroadcastss", "W:v, R:xmm", "VEX.66.0F38.W0 18 /r", { needs: "avx2" }),
  form("vbroadcastss", "W:v, R:xmm/m32", "EVEX.66.0F38.W0 18 /r", { tuple: "scalar", input: 32 }),
  form("vbroadcastsd", "W:v, R:m64", "VEX.256.66.0F38.W0 19 /r"),
  form("vbroadcastsd", "W:v, R:xmm", "VEX.256.66.0F38.W0 19 /r", { needs: "avx2" }),
  form("vbroadcastsd", "W:v, R:xmm/m64", "EVEX.256/512.66.0F38.W1 19 /r", { tuple: "scalar", input: 64 }),
  family("vpbroadcastb", "W:v, R:xmm/m8", "VEX.66.0F38.W0 78 /r", broadcast(8)),
  family("vpbroadcastw", "W:v, R:xmm/m16", "VEX.66.0F38.W0 79 /r", broadcast(16)),
  family("vpbroadcastd", "W:v, R:xmm/m32", "VEX.66.0F38.W0 58 /r", broadcast(32)),
  family("vpbroadcastq", "W:v, R:xmm/m64", "VEX.66.0F38.W0 59 /r", broadcast(64)),
  form("vpbroadcastb", "W:v, R:r32", "EVEX.66.0F38.W0 7A /r", { input: 8 }),
  form("vpbroadcastw", "W:v, R:r32", "EVEX.66.0F38.W0 7B /r", { input: 16 }),
  form("vpbroadcastd", "W:v, R:r32", "EVEX.66.0F38.W0 7C /r", { input: 32 }),
  form("vpbroadcastq", "W:v, R:r64", "EVEX.66.0F38.W1 7C /r", { input: 64 }),
  form("vbroadcastf128", "W:v, R:m128", "VEX.256.66.0F38.W0 1A /r", { evexMnemonic: "vbroadcastf32x4" }),
  form("vbroadcasti128", "W:v, R:m128", "VEX.256.66.0F38.W0 5A /r", { needs: "avx2", evexMnemonic: "vbroadcasti32x4" }),
  form("vbroadcastf32x2", "W:v, R:xmm/m64", "EVEX.256/512.66.0F38.W0 19 /r", { tuple: "tuple2", input: 32 }),
  form("vbroadcastf32x4", "W:v, R:m128", "EVEX.256/512.66.0F38.W0 1A /r", { tuple: "tuple4", input: 32 }),
  form("vbroadcastf64x2", "W:v, R:m128", "EVEX.256/512.66.0F38.W1 1A /r", { tuple: "tuple2", input: 64 }),
  form("vbroadcastf32x8", "W:v, R:m256", "EVEX.512.66.0F38.W0 1B /r", { tuple: "tuple8", input: 32 }),
  form("vbroadcastf64x4", "W:v, R:m256", "EVEX.512.66.0F38.W1 1B /r", { tuple: "tuple4", input: 64 }),
  form("vbroadcasti32x2", "W:v, R:xmm/m64", "EVEX.66.0F38.W0 59 /r", { tuple: "tuple2", input: 32 }),
  form("vbroadcasti32x4", "W:v, R:m128", "EVEX.256/512.66.0F38.W0 5A /r", { tuple: "tuple4", input: 32 }),
  form("vbroadcasti64x2", "W:v, R:m128", "EVEX.256/512.66.0F38.W1 5A /r", { tuple: "tuple2", input: 64 }),
  form("vbroadcasti32x8", "W:v, R:m256", "EVEX.512.66.0F38.W0 5B /r", { tuple: "tuple8", input: 32 }),
  form("vbroadcasti64x4", "W:v, R:m256", "EVEX.512.66.0F38.W1 5B /r", { tuple: "tuple4", input: 64 }),
];
