// General-purpose instructions. Flags and the stack pointer are not listed as operands. The short forms for the
// accumulator are left out, since they would read as a constraint on the register allocator.

import { type Facts, form, type Row } from "./row.js";

const BYTE: Facts = { sizes: [8] };
const WORD_UP: Facts = { sizes: [16, 32, 64] };
const DWORD_UP: Facts = { sizes: [32, 64] };
const BMI: Facts = { ...DWORD_UP, needs: "bmi" };
const BMI2: Facts = { ...DWORD_UP, needs: "bmi2" };

/** The conditions, in the order of their encodings, so that the lowest bit of an index negates. */
export const CODES = ["o", "no", "b", "ae", "e", "ne", "be", "a", "s", "ns", "p", "np", "l", "ge", "le", "g"] as const;
export type ConditionCode = (typeof CODES)[number];
export const negate = (code: ConditionCode): ConditionCode => CODES[CODES.indexOf(code) ^ 1];

const hex = (byte: number): string => byte.toString(16).toUpperCase().padStart(2, "0");

/** An instruction with one opcode for bytes and another for the larger sizes. */
function allSizes(mnemonic: string, operands: string, byte: string, larger: string, commutative = false): Row[] {
  return [
    form(mnemonic, operands, byte, { ...BYTE, commutative }),
    form(mnemonic, operands, larger, { ...WORD_UP, commutative }),
  ];
}

/** One of the eight operations that share the first quarter of the opcode map, eight opcodes apart. */
function arithmetic(mnemonic: string, digit: number, role: "R" | "RW", { commutative }: Facts = {}): Row[] {
  const opcode = (offset: number): string => `${hex(digit * 8 + offset)} /r`;
  return [
    ...allSizes(mnemonic, `${role}:r, R:r/m`, opcode(2), opcode(3), commutative),
    ...allSizes(mnemonic, `${role}:r/m, R:r`, opcode(0), opcode(1)),
    form(mnemonic, `${role}:r/m, simm8`, `83 /${digit} ib`, WORD_UP),
    ...allSizes(mnemonic, `${role}:r/m, imm`, `80 /${digit}`, `81 /${digit}`),
  ];
}

function shift(mnemonic: string, digit: number): Row[] {
  return [
    ...allSizes(mnemonic, "RW:r/m, imm8", `C0 /${digit} ib`, `C1 /${digit} ib`),
    ...allSizes(mnemonic, "RW:r/m, R:cl", `D2 /${digit}`, `D3 /${digit}`),
  ];
}

export const GENERAL: readonly Row[] = [
  ...allSizes("mov", "W:r, R:r/m", "8A /r", "8B /r"),
  ...allSizes("mov", "W:r/m, R:r", "88 /r", "89 /r"),
  form("mov", "W:r, imm", "B0+r", BYTE),
  form("mov", "W:r, imm", "B8+r", { sizes: [16, 32] }),
  ...allSizes("mov", "W:r/m, imm", "C6 /0", "C7 /0"),
  form("mov", "W:r64, imm64", "REX.W B8+r"),
  form("movzx", "W:r, R:r8/m", "0F B6 /r", WORD_UP),
  form("movzx", "W:r, R:r16/m", "0F B7 /r", DWORD_UP),
  form("movsx", "W:r, R:r8/m", "0F BE /r", WORD_UP),
  form("movsx", "W:r, R:r16/m", "0F BF /r", DWORD_UP),
  form("movsxd", "W:r64, R:r32/m", "REX.W 63 /r"),
  form("movnti", "W:m, R:r", "0F C3 /r", { ...DWORD_UP, needs: "sse2" }),
  form("lea", "W:r, R:m0", "8D /r", DWORD_UP),
  form("bswap", "RW:r", "0F C8+r", DWORD_UP),
  ...allSizes("xchg", "RW:r/m, RW:r", "86 /r", "87 /r"),
  ...CODES.map((name, code) => form(`cmov${name}`, "RW:r, R:r/m", `0F ${hex(0x40 + code)} /r`, WORD_UP)),
  ...CODES.map((name, code) => form(`set${name}`, "W:r8/m", `0F ${hex(0x90 + code)} /0`)),

  ...arithmetic("add", 0, "RW", { commutative: true }),
  ...arithmetic("or", 1, "RW", { commutative: true }),
  ...arithmetic("and", 4, "RW", { commutative: true }),
  ...arithmetic("sub", 5, "RW"),
  ...arithmetic("xor", 6, "RW", { commutative: true }),
  ...arithmetic("cmp", 7, "R"),
  ...allSizes("test", "R:r/m, R:r", "84 /r", "85 /r", true),
  ...allSizes("test", "R:r/m, imm", "F6 /0", "F7 /0"),
  ...allSizes("not", "RW:r/m", "F6 /2", "F7 /2"),
  ...allSizes("neg", "RW:r/m", "F6 /3", "F7 /3"),
  ...allSizes("inc", "RW:r/m", "FE /0", "FF /0"),
  ...allSizes("dec", "RW:r/m", "FE /1", "FF /1"),

  form("imul", "RW:r, R:r/m", "0F AF /r", { ...WORD_UP, commutative: true }),
  form("imul", "W:r, R:r/m, simm8", "6B /r ib", WORD_UP),
  form("imul", "W:r, R:r/m, imm", "69 /r", WORD_UP),
  form("imul", "R:r/m, RW:rax, W:rdx", "F7 /5", WORD_UP),
  form("mul", "R:r/m, RW:rax, W:rdx", "F7 /4", WORD_UP),
  form("div", "R:r/m, RW:rax, RW:rdx", "F7 /6", WORD_UP),
  form("idiv", "R:r/m, RW:rax, RW:rdx", "F7 /7", WORD_UP),
  form("cdq", "W:rdx, R:rax", "99", { sizes: [32] }),
  form("cqo", "W:rdx, R:rax", "99", { sizes: [64] }),

  ...shift("rol", 0),
  ...shift("ror", 1),
  ...shift("shl", 4),
  ...shift("shr", 5),
  ...shift("sar", 7),

  // A scan of zero leaves its destination undefined.
  form("bsf", "W:r, R:r/m", "0F BC /r", WORD_UP),
  form("bsr", "W:r, R:r/m", "0F BD /r", WORD_UP),
  form("popcnt", "W:r, R:r/m", "F3 0F B8 /r", { ...WORD_UP, needs: "popcnt" }),
  form("lzcnt", "W:r, R:r/m", "F3 0F BD /r", { ...WORD_UP, needs: "lzcnt" }),
  form("tzcnt", "W:r, R:r/m", "F3 0F BC /r", { ...WORD_UP, needs: "bmi" }),
  // The operand size of crc32 is that of its source.
  form("crc32", "RW:r32, R:r/m", "F2 0F 38 F0 /r", { sizes: [8], needs: "sse4.2" }),
  form("crc32", "RW:r32, R:r/m", "F2 0F 38 F1 /r", { sizes: [16, 32], needs: "sse4.2" }),
  form("crc32", "RW:r64, R:r/m", "F2 0F 38 F1 /r", { sizes: [64], needs: "sse4.2" }),

  form("andn", "W:r, R:r, R:r/m", "VEX.LZ.0F38 F2 /r", BMI),
  form("bextr", "W:r, R:r/m, R:r", "VEX.LZ.0F38 F7 /r", BMI),
  form("blsr", "W:r, R:r/m", "VEX.LZ.0F38 F3 /1", BMI),
  form("blsmsk", "W:r, R:r/m", "VEX.LZ.0F38 F3 /2", BMI),
  form("blsi", "W:r, R:r/m", "VEX.LZ.0F38 F3 /3", BMI),
  form("bzhi", "W:r, R:r/m, R:r", "VEX.LZ.0F38 F5 /r", BMI2),
  form("mulx", "W:r, W:r, R:r/m, R:rdx", "VEX.LZ.F2.0F38 F6 /r", BMI2),
  form("pdep", "W:r, R:r, R:r/m", "VEX.LZ.F2.0F38 F5 /r", BMI2),
  form("pext", "W:r, R:r, R:r/m", "VEX.LZ.F3.0F38 F5 /r", BMI2),
  form("rorx", "W:r, R:r/m, imm8", "VEX.LZ.F2.0F3A F0 /r ib", BMI2),
  form("sarx", "W:r, R:r/m, R:r", "VEX.LZ.F3.0F38 F7 /r", BMI2),
  form("shlx", "W:r, R:r/m, R:r", "VEX.LZ.66.0F38 F7 /r", BMI2),
  form("shrx", "W:r, R:r/m, R:r", "VEX.LZ.F2.0F38 F7 /r", BMI2),

  form("push", "R:r64", "50+r"),
  form("push", "R:m", "FF /6", { size: 64 }),
  form("push", "simm8", "6A ib", { size: 64 }),
  form("push", "imm", "68", { size: 64 }),
  form("pop", "W:r64", "58+r"),
  form("pop", "W:m", "8F /0", { size: 64 }),
  form("call", "R:r64/m", "FF /2"),
  form("jmp", "R:r64/m", "FF /4"),
  form("ret", "", "C3"),
  form("int3", "", "CC"),
  form("ud2", "", "0F 0B"),

  form("cpuid", "RW:eax, W:ebx, RW:ecx, W:edx", "0F A2"),
  // It needs XSAVE, which has no set of its own but comes with avx.
  form("xgetbv", "W:eax, W:edx, R:ecx", "0F 01 D0", { needs: "avx" }),
  form("pause", "", "F3 90"),
  form("serialize", "", "0F 01 E8", { needs: "serialize" }),
  form("lfence", "", "0F AE E8", { needs: "sse2" }),
  form("mfence", "", "0F AE F0", { needs: "sse2" }),
  form("sfence", "", "0F AE F8", { needs: "sse2" }),
  form("prefetchnta", "R:m0", "0F 18 /0", { needs: "sse2" }),
  form("prefetcht0", "R:m0", "0F 18 /1", { needs: "sse2" }),
  form("prefetcht1", "R:m0", "0F 18 /2", { needs: "sse2" }),
  form("prefetcht2", "R:m0", "0F 18 /3", { needs: "sse2" }),
];
