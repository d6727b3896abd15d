// Conversions between number formats, and the widening and narrowing of integers.

import { DWORDS, type Facts, family, form, integer, type Row, type Tuple, WORDS } from "./row.js";

type Control = Facts["control"];

const lanes = (input: number, output: number, control?: Control): Facts => ({
  tuple: output > input ? "half" : "full",
  input,
  output,
  control,
});
const scalar = (input: number, output: number, control: Control): Facts => ({
  tuple: "scalar",
  input,
  output,
  control,
});
const fromGeneral = (input: number, control?: Control): Facts => ({ tuple: "scalar", input, control, mask: "none" });
const toGeneral = (input: number, control: Control): Facts => ({ tuple: "fixed", input, control, mask: "none" });
const F16C: Facts = { needs: "f16c", tuple: "half-mem", control: "sae" };
const BF16: Facts = { needs: "avx512bf16", ...DWORDS, output: 16 };

/** The operand that holds the narrow side of a resizing, and its tuple type, by the ratio of the element sizes. */
const NARROW_SIDE: Readonly<Record<number, readonly [operand: string, tuple: Tuple]>> = {
  2: ["h/m", "half-mem"],
  4: ["q/m", "quarter-mem"],
  8: ["o/m", "eighth-mem"],
};

/**
 * The five instructions between two element sizes: sign and zero extension, and narrowing by truncation and by signed
 * and unsigned saturation. Their opcodes share their last digit.
 */
function resizings(narrow: string, narrowBits: number, wide: string, wideBits: number, digit: number): Row[] {
  const [operand, tuple] = NARROW_SIDE[wideBits / narrowBits];
  const widens: Facts = { needs: "sse4.1", tuple, input: narrowBits, output: wideBits };
  const narrows: Facts = { tuple, input: wideBits, output: narrowBits };
  return [
    integer(`pmovsx${narrow}${wide}`, `W:v, R:${operand}`, `66 0F 38 2${digit} /r`, widens),
    integer(`pmovzx${narrow}${wide}`, `W:v, R:${operand}`, `66 0F 38 3${digit} /r`, widens),
    form(`vpmov${wide}${narrow}`, `W:${operand}, R:v`, `EVEX.F3.0F38.W0 3${digit} /r`, narrows),
    form(`vpmovs${wide}${narrow}`, `W:${operand}, R:v`, `EVEX.F3.0F38.W0 2${digit} /r`, narrows),
    form(`vpmovus${wide}${narrow}`, `W:${operand}, R:v`, `EVEX.F3.0F38.W0 1${digit} /r`, narrows),
  ];
}

export const CONVERSION: readonly Row[] = [
  ...resizings("b", 8, "w", 16, 0),
  ...resizings("b", 8, "d", 32, 1),
  ...resizings("b", 8, "q", 64, 2),
  ...resizings("w", 16, "d", 32, 3),
  ...resizings("w", 16, "q", 64, 4),
  ...resizings("d", 32, "q", 64, 5),
  integer("packsswb", "RW:v, R:v/m", "66 0F 63 /r", { ...WORDS, output: 8 }),
  integer("packuswb", "RW:v, R:v/m", "66 0F 67 /r", { ...WORDS, output: 8 }),
  integer("packssdw", "RW:v, R:v/m", "66 0F 6B /r", { ...DWORDS, output: 16 }),
  integer("packusdw", "RW:v, R:v/m", "66 0F 38 2B /r", { needs: "sse4.1", ...DWORDS, output: 16 }),

  family("cvtps2pd", "W:v, R:h/m", "0F 5A /r", lanes(32, 64, "sae")),
  family("cvtpd2ps", "W:h, R:v/m", "66 0F 5A /r", lanes(64, 32, "rounding")),
  family("cvtss2sd", "RW:xmm, R:xmm/m32", "F3 0F 5A /r", scalar(32, 64, "sae")),
  family("cvtsd2ss", "RW:xmm, R:xmm/m64", "F2 0F 5A /r", scalar(64, 32, "rounding")),
  family("vcvtph2ps", "W:v, R:h/m", "VEX.66.0F38.W0 13 /r", { ...F16C, input: 16, output: 32 }),
  family("vcvtps2ph", "W:h/m, R:v, imm8", "VEX.66.0F3A.W0 1D /r ib", { ...F16C, input: 32, output: 16 }),
  form("vcvtneps2bf16", "W:h, R:v/m", "EVEX.F3.0F38.W0 72 /r", BF16),
  form("vcvtne2ps2bf16", "W:v, R:v, R:v/m", "EVEX.F2.0F38.W0 72 /r", BF16),

  family("cvtdq2ps", "W:v, R:v/m", "0F 5B /r", lanes(32, 32, "rounding")),
  family("cvtdq2pd", "W:v, R:h/m", "F3 0F E6 /r", lanes(32, 64)),
  form("vcvtudq2ps", "W:v, R:v/m", "EVEX.F2.0F.W0 7A /r", lanes(32, 32, "rounding")),
  form("vcvtudq2pd", "W:v, R:h/m", "EVEX.F3.0F.W0 7A /r", lanes(32, 64)),
  form("vcvtqq2ps", "W:h, R:v/m", "EVEX.0F.W1 5B /r", lanes(64, 32, "rounding")),
  form("vcvtqq2pd", "W:v, R:v/m", "EVEX.F3.0F.W1 E6 /r", lanes(64, 64, "rounding")),
  form("vcvtuqq2ps", "W:h, R:v/m", "EVEX.F2.0F.W1 7A /r", lanes(64, 32, "rounding")),
  form("vcvtuqq2pd", "W:v, R:v/m", "EVEX.F3.0F.W1 7A /r", lanes(64, 64, "rounding")),

  family("cvtps2dq", "W:v, R:v/m", "66 0F 5B /r", lanes(32, 32, "rounding")),
  family("cvtpd2dq", "W:h, R:v/m", "F2 0F E6 /r", lanes(64, 32, "rounding")),
  form("vcvtps2udq", "W:v, R:v/m", "EVEX.0F.W0 79 /r", lanes(32, 32, "rounding")),
  form("vcvtpd2udq", "W:h, R:v/m", "EVEX.0F.W1 79 /r", lanes(64, 32, "rounding")),
  form("vcvtps2qq", "W:v, R:h/m", "EVEX.66.0F.W0 7B /r", lanes(32, 64, "rounding")),
  form("vcvtpd2qq", "W:v, R:v/m", "EVEX.66.0F.W1 7B /r", lanes(64, 64, "rounding")),
  form("vcvtps2uqq", "W:v, R:h/m", "EVEX.66.0F.W0 79 /r", lanes(32, 64, "rounding")),
  form("vcvtpd2uqq", "W:v, R:v/m", "EVEX.66.0F.W1 79 /r", lanes(64, 64, "rounding")),

  family("cvttps2dq", "W:v, R:v/m", "F3 0F 5B /r", lanes(32, 32, "sae")),
  family("cvttpd2dq", "W:h, R:v/m", "66 0F E6 /r", lanes(64, 32, "sae")),
  form("vcvttps2udq", "W:v, R:v/m", "EVEX.0F.W0 78 /r", lanes(32, 32, "sae")),
  form("vcvttpd2udq", "W:h, R:v/m", "EVEX.0F.W1 78 /r", lanes(64, 32, "sae")),
  form("vcvttps2qq", "W:v, R:h/m", "EVEX.66.0F.W0 7A /r", lanes(32, 64, "sae")),
  form("vcvttpd2qq", "W:v, R:v/m", "EVEX.66.0F.W1 7A /r", lanes(64, 64, "sae")),
  form("vcvttps2uqq", "W:v, R:h/m", "EVEX.66.0F.W0 78 /r", lanes(32, 64, "sae")),
  form("vcvttpd2uqq", "W:v, R:v/m", "EVEX.66.0F.W1 78 /r", lanes(64, 64, "sae")),

  family("cvtsi2ss", "RW:xmm, R:r32/m", "F3 0F 2A /r", fromGeneral(32, "rounding")),
  family("cvtsi2ss", "RW:xmm, R:r64/m", "F3 REX.W 0F 2A /r", fromGeneral(64, "rounding")),
  family("cvtsi2sd", "RW:xmm, R:r32/m", "F2 0F 2A /r", fromGeneral(32)),
  family("cvtsi2sd", "RW:xmm, R:r64/m", "F2 REX.W 0F 2A /r", fromGeneral(64, "rounding")),
  form("vcvtusi2ss", "W:xmm, R:xmm, R:r32/m", "EVEX.LIG.F3.0F.W0 7B /r", fromGeneral(32, "rounding")),
  form("vcvtusi2ss", "W:xmm, R:xmm, R:r64/m", "EVEX.LIG.F3.0F.W1 7B /r", fromGeneral(64, "rounding")),
  form("vcvtusi2sd", "W:xmm, R:xmm, R:r32/m", "EVEX.LIG.F2.0F.W0 7B /r", fromGeneral(32)),
  form("vcvtusi2sd", "W:xmm, R:xmm, R:r64/m", "EVEX.LIG.F2.0F.W1 7B /r", fromGeneral(64, "rounding")),

  family("cvtss2si", "W:r32, R:xmm/m32", "F3 0F 2D /r", toGeneral(32, "rounding")),
  family("cvtss2si", "W:r64, R:xmm/m32", "F3 REX.W 0F 2D /r", toGeneral(32, "rounding")),
  family("cvtsd2si", "W:r32, R:xmm/m64", "F2 0F 2D /r", toGeneral(64, "rounding")),
  family("cvtsd2si", "W:r64, R:xmm/m64", "F2 REX.W 0F 2D /r", toGeneral(64, "rounding")),
  form("vcvtss2usi", "W:r32, R:xmm/m32", "EVEX.LIG.F3.0F.W0 79 /r", toGeneral(32, "rounding")),
  form("vcvtss2usi", "W:r64, R:xmm/m32", "EVEX.LIG.F3.0F.W1 79 /r", toGeneral(32, "rounding")),
  form("vcvtsd2usi", "W:r32, R:xmm/m64", "EVEX.LIG.F2.0F.W0 79 /r", toGeneral(64, "rounding")),
  form("vcvtsd2usi", "W:r64, R:xmm/m64", "EVEX.LIG.F2.0F.W1 79 /r", toGeneral(64, "rounding")),

  family("cvttss2si", "W:r32, R:xmm/m32", "F3 0F 2C /r", toGeneral(32, "sae")),
  family("cvttss2si", "W:r64, R:xmm/m32", "F3 REX.W 0F 2C /r", toGeneral(32, "sae")),
  family("cvttsd2si", "W:r32, R:xmm/m64", "F2 0F 2C /r", toGeneral(64, "sae")),
  family("cvttsd2si", "W:r64, R:xmm/m64", "F2 REX.W 0F 2C /r", toGeneral(64, "sae")),
  form("vcvttss2usi", "W:r32, R:xmm/m32", "EVEX.LIG.F3.0F.W0 78 /r", toGeneral(32, "sae")),
  form("vcvttss2usi", "W:r64, R:xmm/m32", "EVEX.LIG.F3.0F.W1 78 /r", toGeneral(32, "sae")),
  form("vcvttsd2usi", "W:r32, R:xmm/m64", "EVEX.LIG.F2.0F.W0 78 /r", toGeneral(64, "sae")),
  form("vcvttsd2usi", "W:r64, R:xmm/m64", "EVEX.LIG.F2.0F.W1 78 /r", toGeneral(64, "sae")),
];
