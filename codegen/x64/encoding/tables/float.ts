// Floating-point arithmetic, logic, and comparisons into vectors and flags.

import { commutative, DWORDS, type Facts, family, form, QWORDS, type Row } from "./row.js";

const SINGLE: Facts = { tuple: "scalar", input: 32 };
const DOUBLE: Facts = { tuple: "scalar", input: 64 };
const ROUNDING: Facts = { control: "rounding" };
const SAE: Facts = { control: "sae" };
const SSE3: Facts = { needs: "sse3" };
const SSE41: Facts = { needs: "sse4.1" };
const INTO_FLAGS: Facts = { ...SAE, mask: "none" };

/** The `ps` and `pd` of an SSE operation, which differ in their prefix. */
function packed(stem: string, operands: string, opcode: string, facts: Facts = {}): Row[] {
  return [
    family(`${stem}ps`, operands, opcode, { ...facts, ...DWORDS }),
    family(`${stem}pd`, operands, `66 ${opcode}`, { ...facts, ...QWORDS }),
  ];
}

/** The `ps`, `pd`, `ss` and `sd` of an SSE operation. The scalar ones keep the upper lanes of their destination. */
function packedAndScalar(stem: string, operands: string, opcode: string, facts: Facts): Row[] {
  return [
    ...packed(stem, operands, opcode, facts),
    family(`${stem}ss`, "RW:xmm, R:xmm/m32", `F3 ${opcode}`, { ...facts, ...SINGLE }),
    family(`${stem}sd`, "RW:xmm, R:xmm/m64", `F2 ${opcode}`, { ...facts, ...DOUBLE }),
  ];
}

/**
 * The single and double precision of an FMA or AVX-512 operation, which differ in W. The stem ends in `p` or `s`, for
 * packed or scalar, and a scalar's memory operand is one element.
 */
function byW(stem: string, operands: string, opcode: string, facts: Facts = {}): Row[] {
  const row = opcode.startsWith("VEX") ? family : form;
  const scalar = stem.endsWith("s");
  const precision = (suffix: string, w: string, lanes: Facts): Row =>
    row(stem + suffix, scalar ? operands.replace("/m", `/m${lanes.input}`) : operands, opcode.replace(" ", `.${w} `), {
      ...facts,
      ...lanes,
    });
  return [precision("s", "W0", scalar ? SINGLE : DWORDS), precision("d", "W1", scalar ? DOUBLE : QWORDS)];
}

/** The three operand orders of a fused operation, whose opcodes differ in their first digit. */
function fused(stem: string, packedDigit: string, scalarDigit?: string): Row[] {
  const facts: Facts = { needs: "fma", ...ROUNDING };
  return Object.entries({ 132: "9", 213: "A", 231: "B" }).flatMap(([order, first]) => [
    ...byW(`${stem}${order}p`, "RW:v, R:v, R:v/m", `VEX.66.0F38 ${first}${packedDigit} /r`, facts),
    ...(scalarDigit
      ? byW(`${stem}${order}s`, "RW:xmm, R:xmm, R:xmm/m", `VEX.LIG.66.0F38 ${first}${scalarDigit} /r`, facts)
      : []),
  ]);
}

export const FLOAT: readonly Row[] = [
  ...packedAndScalar("add", "RW:v, R:v/m", "0F 58 /r", ROUNDING),
  ...packedAndScalar("mul", "RW:v, R:v/m", "0F 59 /r", ROUNDING),
  ...packedAndScalar("sub", "RW:v, R:v/m", "0F 5C /r", ROUNDING),
  ...packedAndScalar("div", "RW:v, R:v/m", "0F 5E /r", ROUNDING),
  ...packedAndScalar("min", "RW:v, R:v/m", "0F 5D /r", SAE),
  ...packedAndScalar("max", "RW:v, R:v/m", "0F 5F /r", SAE),
  ...packedAndScalar("sqrt", "W:v, R:v/m", "0F 51 /r", ROUNDING),
  ...packed("and", "RW:v, R:v/m", "0F 54 /r", commutative()),
  ...packed("andn", "RW:v, R:v/m", "0F 55 /r"),
  ...packed("or", "RW:v, R:v/m", "0F 56 /r", commutative()),
  ...packed("xor", "RW:v, R:v/m", "0F 57 /r", commutative()),

  family("rcpps", "W:v, R:v/m", "0F 53 /r"),
  family("rcpss", "RW:xmm, R:xmm/m32", "F3 0F 53 /r"),
  family("rsqrtps", "W:v, R:v/m", "0F 52 /r"),
  family("rsqrtss", "RW:xmm, R:xmm/m32", "F3 0F 52 /r"),
  family("addsubps", "RW:v, R:v/m", "F2 0F D0 /r", SSE3),
  family("addsubpd", "RW:v, R:v/m", "66 0F D0 /r", SSE3),
  family("haddps", "RW:v, R:v/m", "F2 0F 7C /r", SSE3),
  family("haddpd", "RW:v, R:v/m", "66 0F 7C /r", SSE3),
  family("hsubps", "RW:v, R:v/m", "F2 0F 7D /r", SSE3),
  family("hsubpd", "RW:v, R:v/m", "66 0F 7D /r", SSE3),
  family("dpps", "RW:v, R:v/m, imm8", "66 0F 3A 40 /r ib", SSE41),
  family("dppd", "RW:xmm, R:xmm/m, imm8", "66 0F 3A 41 /r ib", SSE41),
  // vrndscale is not their EVEX form: it reads the immediate's upper half, which these ignore.
  family("roundps", "W:v, R:v/m, imm8", "66 0F 3A 08 /r ib", SSE41),
  family("roundpd", "W:v, R:v/m, imm8", "66 0F 3A 09 /r ib", SSE41),
  family("roundss", "RW:xmm, R:xmm/m32, imm8", "66 0F 3A 0A /r ib", SSE41),
  family("roundsd", "RW:xmm, R:xmm/m64, imm8", "66 0F 3A 0B /r ib", SSE41),

  family("cmpps", "RW:v, R:v/m, imm8", "0F C2 /r ib"),
  family("cmppd", "RW:v, R:v/m, imm8", "66 0F C2 /r ib"),
  family("cmpss", "RW:xmm, R:xmm/m32, imm8", "F3 0F C2 /r ib"),
  family("cmpsd", "RW:xmm, R:xmm/m64, imm8", "F2 0F C2 /r ib"),
  family("comiss", "R:xmm, R:xmm/m32", "0F 2F /r", { ...SINGLE, ...INTO_FLAGS }),
  family("comisd", "R:xmm, R:xmm/m64", "66 0F 2F /r", { ...DOUBLE, ...INTO_FLAGS }),
  family("ucomiss", "R:xmm, R:xmm/m32", "0F 2E /r", { ...SINGLE, ...INTO_FLAGS }),
  family("ucomisd", "R:xmm, R:xmm/m64", "66 0F 2E /r", { ...DOUBLE, ...INTO_FLAGS }),
  form("vtestps", "R:v, R:v/m", "VEX.66.0F38.W0 0E /r"),
  form("vtestpd", "R:v, R:v/m", "VEX.66.0F38.W0 0F /r"),

  ...fused("vfmaddsub", "6"),
  ...fused("vfmsubadd", "7"),
  ...fused("vfmadd", "8", "9"),
  ...fused("vfmsub", "A", "B"),
  ...fused("vfnmadd", "C", "D"),
  ...fused("vfnmsub", "E", "F"),

  ...byW("vrcp14p", "W:v, R:v/m", "EVEX.66.0F38 4C /r"),
  ...byW("vrcp14s", "W:xmm, R:xmm, R:xmm/m", "EVEX.LIG.66.0F38 4D /r"),
  ...byW("vrsqrt14p", "W:v, R:v/m", "EVEX.66.0F38 4E /r"),
  ...byW("vrsqrt14s", "W:xmm, R:xmm, R:xmm/m", "EVEX.LIG.66.0F38 4F /r"),
  ...byW("vscalefp", "W:v, R:v, R:v/m", "EVEX.66.0F38 2C /r", ROUNDING),
  ...byW("vscalefs", "W:xmm, R:xmm, R:xmm/m", "EVEX.LIG.66.0F38 2D /r", ROUNDING),
  ...byW("vgetexpp", "W:v, R:v/m", "EVEX.66.0F38 42 /r", SAE),
  ...byW("vgetexps", "W:xmm, R:xmm, R:xmm/m", "EVEX.LIG.66.0F38 43 /r", SAE),
  ...byW("vgetmantp", "W:v, R:v/m, imm8", "EVEX.66.0F3A 26 /r ib", SAE),
  ...byW("vgetmants", "W:xmm, R:xmm, R:xmm/m, imm8", "EVEX.LIG.66.0F3A 27 /r ib", SAE),
  ...byW("vrangep", "W:v, R:v, R:v/m, imm8", "EVEX.66.0F3A 50 /r ib", SAE),
  ...byW("vranges", "W:xmm, R:xmm, R:xmm/m, imm8", "EVEX.LIG.66.0F3A 51 /r ib", SAE),
  ...byW("vfixupimmp", "RW:v, R:v, R:v/m, imm8", "EVEX.66.0F3A 54 /r ib", SAE),
  ...byW("vfixupimms", "RW:xmm, R:xmm, R:xmm/m, imm8", "EVEX.LIG.66.0F3A 55 /r ib", SAE),
  ...byW("vreducep", "W:v, R:v/m, imm8", "EVEX.66.0F3A 56 /r ib", SAE),
  ...byW("vreduces", "W:xmm, R:xmm, R:xmm/m, imm8", "EVEX.LIG.66.0F3A 57 /r ib", SAE),
  ...byW("vfpclassp", "W:k, R:v/m, imm8", "EVEX.66.0F3A 66 /r ib"),
  ...byW("vfpclasss", "W:k, R:xmm/m, imm8", "EVEX.LIG.66.0F3A 67 /r ib"),
  form("vrndscaleps", "W:v, R:v/m, imm8", "EVEX.66.0F3A.W0 08 /r ib", { ...DWORDS, ...SAE }),
  form("vrndscalepd", "W:v, R:v/m, imm8", "EVEX.66.0F3A.W1 09 /r ib", { ...QWORDS, ...SAE }),
  form("vrndscaless", "W:xmm, R:xmm, R:xmm/m32, imm8", "EVEX.LIG.66.0F3A.W0 0A /r ib", { ...SINGLE, ...SAE }),
  form("vrndscalesd", "W:xmm, R:xmm, R:xmm/m64, imm8", "EVEX.LIG.66.0F3A.W1 0B /r ib", { ...DOUBLE, ...SAE }),
  form("vdpbf16ps", "RW:v, R:v, R:v/m", "EVEX.F3.0F38.W0 52 /r", { needs: "avx512bf16", ...DWORDS }),
];
