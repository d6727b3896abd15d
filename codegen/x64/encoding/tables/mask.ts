// Mask registers: their own instructions, comparisons into them, and conversions to and from vectors.

import { BYTES, commutative, DWORDS, type Facts, form, QWORDS, type Row, WORDS } from "./row.js";

/** A mask instruction's size is the number of mask bits that it works on. */
const bits = (size: number): Facts => ({ needs: "avx512", size });
const UNMASKED: Facts = { mask: "none" };
const SAE: Facts = { control: "sae" };
const SCALAR: Facts = { tuple: "scalar", ...SAE };

/** The four widths of a mask instruction, which differ in their prefix and in W. */
function widths(stem: string, operands: string, length: "L0" | "L1", opcode: string, facts: Facts = {}): Row[] {
  return [
    form(`${stem}b`, operands, `VEX.${length}.66.0F.W0 ${opcode}`, { ...facts, ...bits(8) }),
    form(`${stem}w`, operands, `VEX.${length}.0F.W0 ${opcode}`, { ...facts, ...bits(16) }),
    form(`${stem}d`, operands, `VEX.${length}.66.0F.W1 ${opcode}`, { ...facts, ...bits(32) }),
    form(`${stem}q`, operands, `VEX.${length}.0F.W1 ${opcode}`, { ...facts, ...bits(64) }),
  ];
}

/** The four lane widths of an instruction: one opcode for bytes and words, one for dwords and qwords, and W. */
function lanes(name: string, operands: string, head: string, small: string, large: string, facts: Facts = {}): Row[] {
  return [
    form(name.replace("*", "b"), operands, `${head}.W0 ${small}`, { ...facts, ...BYTES }),
    form(name.replace("*", "w"), operands, `${head}.W1 ${small}`, { ...facts, ...WORDS }),
    form(name.replace("*", "d"), operands, `${head}.W0 ${large}`, { ...facts, ...DWORDS }),
    form(name.replace("*", "q"), operands, `${head}.W1 ${large}`, { ...facts, ...QWORDS }),
  ];
}

export const MASK: readonly Row[] = [
  form("kmovb", "W:k, R:k/m8", "VEX.L0.66.0F.W0 90 /r", bits(8)),
  form("kmovw", "W:k, R:k/m16", "VEX.L0.0F.W0 90 /r", bits(16)),
  form("kmovd", "W:k, R:k/m32", "VEX.L0.66.0F.W1 90 /r", bits(32)),
  form("kmovq", "W:k, R:k/m64", "VEX.L0.0F.W1 90 /r", bits(64)),
  ...widths("kmov", "W:m, R:k", "L0", "91 /r"),
  form("kmovb", "W:k, R:r32", "VEX.L0.66.0F.W0 92 /r", bits(8)),
  form("kmovw", "W:k, R:r32", "VEX.L0.0F.W0 92 /r", bits(16)),
  form("kmovd", "W:k, R:r32", "VEX.L0.F2.0F.W0 92 /r", bits(32)),
  form("kmovq", "W:k, R:r64", "VEX.L0.F2.0F.W1 92 /r", bits(64)),
  form("kmovb", "W:r32, R:k", "VEX.L0.66.0F.W0 93 /r", bits(8)),
  form("kmovw", "W:r32, R:k", "VEX.L0.0F.W0 93 /r", bits(16)),
  form("kmovd", "W:r32, R:k", "VEX.L0.F2.0F.W0 93 /r", bits(32)),
  form("kmovq", "W:r64, R:k", "VEX.L0.F2.0F.W1 93 /r", bits(64)),

  ...widths("kand", "W:k, R:k, R:k", "L1", "41 /r", commutative()),
  ...widths("kandn", "W:k, R:k, R:k", "L1", "42 /r"),
  ...widths("kor", "W:k, R:k, R:k", "L1", "45 /r", commutative()),
  ...widths("kxor", "W:k, R:k, R:k", "L1", "47 /r", commutative()),
  ...widths("knot", "W:k, R:k", "L0", "44 /r"),
  ...widths("kortest", "R:k, R:k", "L0", "98 /r", commutative()),
  form("kshiftrb", "W:k, R:k, imm8", "VEX.L0.66.0F3A.W0 30 /r ib", bits(8)),
  form("kshiftrw", "W:k, R:k, imm8", "VEX.L0.66.0F3A.W1 30 /r ib", bits(16)),
  form("kshiftrd", "W:k, R:k, imm8", "VEX.L0.66.0F3A.W0 31 /r ib", bits(32)),
  form("kshiftrq", "W:k, R:k, imm8", "VEX.L0.66.0F3A.W1 31 /r ib", bits(64)),
  form("kshiftlb", "W:k, R:k, imm8", "VEX.L0.66.0F3A.W0 32 /r ib", bits(8)),
  form("kshiftlw", "W:k, R:k, imm8", "VEX.L0.66.0F3A.W1 32 /r ib", bits(16)),
  form("kshiftld", "W:k, R:k, imm8", "VEX.L0.66.0F3A.W0 33 /r ib", bits(32)),
  form("kshiftlq", "W:k, R:k, imm8", "VEX.L0.66.0F3A.W1 33 /r ib", bits(64)),

  form("vpcmpeqb", "W:k, R:v, R:v/m", "EVEX.66.0F.WIG 74 /r", commutative(BYTES)),
  form("vpcmpeqw", "W:k, R:v, R:v/m", "EVEX.66.0F.WIG 75 /r", commutative(WORDS)),
  form("vpcmpeqd", "W:k, R:v, R:v/m", "EVEX.66.0F.W0 76 /r", commutative(DWORDS)),
  form("vpcmpeqq", "W:k, R:v, R:v/m", "EVEX.66.0F38.W1 29 /r", commutative(QWORDS)),
  form("vpcmpgtb", "W:k, R:v, R:v/m", "EVEX.66.0F.WIG 64 /r", BYTES),
  form("vpcmpgtw", "W:k, R:v, R:v/m", "EVEX.66.0F.WIG 65 /r", WORDS),
  form("vpcmpgtd", "W:k, R:v, R:v/m", "EVEX.66.0F.W0 66 /r", DWORDS),
  form("vpcmpgtq", "W:k, R:v, R:v/m", "EVEX.66.0F38.W1 37 /r", QWORDS),
  ...lanes("vpcmp*", "W:k, R:v, R:v/m, imm8", "EVEX.66.0F3A", "3F /r ib", "1F /r ib"),
  ...lanes("vpcmpu*", "W:k, R:v, R:v/m, imm8", "EVEX.66.0F3A", "3E /r ib", "1E /r ib"),
  form("vcmpps", "W:k, R:v, R:v/m, imm8", "EVEX.0F.W0 C2 /r ib", { ...DWORDS, ...SAE }),
  form("vcmppd", "W:k, R:v, R:v/m, imm8", "EVEX.66.0F.W1 C2 /r ib", { ...QWORDS, ...SAE }),
  form("vcmpss", "W:k, R:xmm, R:xmm/m32, imm8", "EVEX.LIG.F3.0F.W0 C2 /r ib", { ...SCALAR, input: 32 }),
  form("vcmpsd", "W:k, R:xmm, R:xmm/m64, imm8", "EVEX.LIG.F2.0F.W1 C2 /r ib", { ...SCALAR, input: 64 }),
  form("vpshufbitqmb", "W:k, R:v, R:v/m", "EVEX.66.0F38.W0 8F /r", { needs: "avx512bitalg", ...BYTES }),

  ...lanes("vpmov*2m", "W:k, R:v", "EVEX.F3.0F38", "29 /r", "39 /r", UNMASKED),
  ...lanes("vpmovm2*", "W:v, R:k", "EVEX.F3.0F38", "28 /r", "38 /r", UNMASKED),
];
