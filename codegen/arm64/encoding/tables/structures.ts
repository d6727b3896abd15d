// Loads and stores of register lists, and the pairs that bypass the cache.

import { cross, form, type Row, type Variant } from "../row.js";
import { BHSD } from "../variants.js";

const DIRECTIONS: readonly Variant[] = [
  { stem: "ld", L: 1, t: "d", kept: "da" },
  { stem: "st", L: 0, t: "t", kept: "t" },
];

/** `count` registers hold structures of `n` elements. */
const WHOLE: readonly Variant[] = [
  { n: 1, count: 2, opcode: "1010" },
  { n: 1, count: 3, opcode: "0110" },
  { n: 1, count: 4, opcode: "0010" },
  { n: 2, count: 2, opcode: "1000" },
  { n: 3, count: 3, opcode: "0100" },
  { n: 4, count: 4, opcode: "0000" },
];

/** The elements of one structure, less one, are split between `R` and the low bit of the opcode. */
const SINGLE = [1, 2, 3, 4].map((n) => ({ n, even: (n - 1) & 1, many: (n - 1) >> 1 }));

/** The lane takes as much of `Q:S:size` as it needs. */
const LANES: readonly Variant[] = [
  { E: "B", Q: "i[3]", scale: "00", rest: "i[2:0]" },
  { E: "H", Q: "i[2]", scale: "01", rest: "i[1:0] 0" },
  { E: "S", Q: "i[1]", scale: "10", rest: "i[0] 00" },
  { E: "D", Q: "i[0]", scale: "10", rest: "0 01" },
];

const PAIRS: readonly Variant[] = [
  { R: "S", opc: "00", bytes: 4 },
  { R: "D", opc: "01", bytes: 8 },
  { R: "Q", opc: "10", bytes: 16 },
];

export const structureRows = (): Row[] => [
  form(
    "<stem><n> {V<t>.<T>*<count>}, [Xn|SP]",
    "0 <Q> 0011000 <L> 000000 <opcode> <size> Rn R<t>",
    cross(cross(DIRECTIONS, WHOLE), BHSD),
  ),
  form(
    "<stem><n> {V<kept>.<E>*<n>}[#i], [Xn|SP]",
    "0 <Q> 0011010 <L> <even> 00000 <scale> <many> <rest> Rn R<kept>",
    cross(cross(DIRECTIONS, SINGLE), LANES),
  ),
  form(
    "ld<n>r {Vd.<T>*<n>}, [Xn|SP]",
    "0 <Q> 0011010 1 <even> 00000 11 <many> 0 <size> Rn Rd",
    cross(SINGLE.slice(1), BHSD),
  ),
  form(
    "<stem>np <R><t>, <R><t>2, [Xn|SP, #signed(i)*<bytes>]",
    "<opc> 101 1 000 <L> i:7 R<t>2 Rn R<t>",
    cross(DIRECTIONS, PAIRS),
  ),
];
