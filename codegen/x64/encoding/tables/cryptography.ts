// AES, carry-less multiplication, SHA and Galois fields. The EVEX forms need an extension, so have rows of their own.

import { BYTES, commutative, type Facts, family, form, QWORDS, type Row } from "./row.js";

const SHA: Facts = { needs: "sha" };
const GFNI: Facts = { needs: "gfni" };
const BLOCKS: Facts = { tuple: "full-mem", input: 128, mask: "none" };
const AFFINE: Facts = { ...GFNI, ...QWORDS, output: 8 };

function aesRound(mnemonic: string, opcode: string): Row[] {
  return [
    family(mnemonic, "RW:v, R:v/m", `66 0F 38 ${opcode} /r`, { needs: "aes", wide: "vaes" }),
    form(`v${mnemonic}`, "W:v, R:v, R:v/m", `EVEX.66.0F38.WIG ${opcode} /r`, { needs: "vaes", ...BLOCKS }),
  ];
}

export const CRYPTOGRAPHY: readonly Row[] = [
  ...aesRound("aesenc", "DC"),
  ...aesRound("aesenclast", "DD"),
  ...aesRound("aesdec", "DE"),
  ...aesRound("aesdeclast", "DF"),
  family("aesimc", "W:xmm, R:xmm/m", "66 0F 38 DB /r", { needs: "aes" }),
  family("aeskeygenassist", "W:xmm, R:xmm/m, imm8", "66 0F 3A DF /r ib", { needs: "aes" }),

  family("pclmulqdq", "RW:v, R:v/m, imm8", "66 0F 3A 44 /r ib", { needs: "pclmul", wide: "vpclmul" }),
  form("vpclmulqdq", "W:v, R:v, R:v/m, imm8", "EVEX.66.0F3A.WIG 44 /r ib", { needs: "vpclmul", ...BLOCKS }),

  form("sha1rnds4", "RW:xmm, R:xmm/m, imm8", "0F 3A CC /r ib", SHA),
  form("sha1nexte", "RW:xmm, R:xmm/m", "0F 38 C8 /r", SHA),
  form("sha1msg1", "RW:xmm, R:xmm/m", "0F 38 C9 /r", SHA),
  form("sha1msg2", "RW:xmm, R:xmm/m", "0F 38 CA /r", SHA),
  form("sha256rnds2", "RW:xmm, R:xmm/m, R:xmm0", "0F 38 CB /r", SHA),
  form("sha256msg1", "RW:xmm, R:xmm/m", "0F 38 CC /r", SHA),
  form("sha256msg2", "RW:xmm, R:xmm/m", "0F 38 CD /r", SHA),

  family("gf2p8mulb", "RW:v, R:v/m", "66 0F 38 CF /r", commutative(GFNI)),
  form("vgf2p8mulb", "W:v, R:v, R:v/m", "EVEX.66.0F38.W0 CF /r", commutative({ ...GFNI, ...BYTES })),
  form("gf2p8affineqb", "RW:v, R:v/m, imm8", "66 0F 3A CE /r ib", GFNI),
  form("vgf2p8affineqb", "W:v, R:v, R:v/m, imm8", "VEX.66.0F3A.W1 CE /r ib", { needs: ["gfni", "avx"] }),
  form("vgf2p8affineqb", "W:v, R:v, R:v/m, imm8", "EVEX.66.0F3A.W1 CE /r ib", AFFINE),
  form("gf2p8affineinvqb", "RW:v, R:v/m, imm8", "66 0F 3A CF /r ib", GFNI),
  form("vgf2p8affineinvqb", "W:v, R:v, R:v/m, imm8", "VEX.66.0F3A.W1 CF /r ib", { needs: ["gfni", "avx"] }),
  form("vgf2p8affineinvqb", "W:v, R:v, R:v/m, imm8", "EVEX.66.0F3A.W1 CF /r ib", AFFINE),
];
