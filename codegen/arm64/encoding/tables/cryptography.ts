// Checksums, ciphers and hashes.

import { arrangements, cross, form, mnemonics, type Row } from "./row.js";

const CHECKSUMS = cross(mnemonics("C", { crc32: "0", crc32c: "1" }), [
  { suffix: "b", R: "W", sf: 0, sz: "00" },
  { suffix: "h", R: "W", sf: 0, sz: "01" },
  { suffix: "w", R: "W", sf: 0, sz: "10" },
  { suffix: "x", R: "X", sf: 1, sz: "11" },
]);

const AES = "01001110 00 10100 <opcode> 10 Rn";
const SHA_THREE = "01011110 00 0 Rm 0 <opcode> 00 Rn Rda";
const SHA_TWO = "01011110 00 10100 <opcode> 10 Rn";

const opcodes = (rows: Record<string, string>) => mnemonics("opcode", rows);

export const cryptographyRows = (): Row[] => [
  form("<op><suffix> Wd, Wn, <R>m", "<sf> 0 0 11010110 Rm 010 <C> <sz> Rn Rd", CHECKSUMS, "crc"),

  form("<op> Vda.16B, Vn.16B", `${AES} Rda`, opcodes({ aese: "00100", aesd: "00101" }), "aes"),
  form("<op> Vd.16B, Vn.16B", `${AES} Rd`, opcodes({ aesmc: "00110", aesimc: "00111" }), "aes"),
  form("pmull<2> Vd.1Q, Vn.<T>, Vm.<T>", "0 <Q> 0 01110 11 1 Rm 1110 00 Rn Rd", arrangements("1D 2D"), "aes"),

  form("<op> Qda, Sn, Vm.4S", SHA_THREE, opcodes({ sha1c: "000", sha1p: "001", sha1m: "010" }), "sha1"),
  form("<op> Vda.4S, Vn.4S, Vm.4S", SHA_THREE, opcodes({ sha1su0: "011" }), "sha1"),
  form("<op> Sd, Sn", `${SHA_TWO} Rd`, opcodes({ sha1h: "00000" }), "sha1"),
  form("<op> Vda.4S, Vn.4S", `${SHA_TWO} Rda`, opcodes({ sha1su1: "00001" }), "sha1"),

  form("<op> Qda, Qn, Vm.4S", SHA_THREE, opcodes({ sha256h: "100", sha256h2: "101" }), "sha2"),
  form("<op> Vda.4S, Vn.4S, Vm.4S", SHA_THREE, opcodes({ sha256su1: "110" }), "sha2"),
  form("<op> Vda.4S, Vn.4S", `${SHA_TWO} Rda`, opcodes({ sha256su0: "00010" }), "sha2"),
];
