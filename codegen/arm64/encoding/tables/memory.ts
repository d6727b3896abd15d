// Loads and stores: of one register, of pairs, and of the lists that only intrinsics use.

import { arrangements, BHSD, cross, form, type Row, type Variant } from "./row.js";

/** `<op>` is `<stem>r<suffix>`, or `<stem>ur<suffix>` with an unscaled offset. */
function transfer(stem: string, suffix: string, R: string, log: number, opc: string): Variant {
  const size = (log & 3).toString(2).padStart(2, "0");
  const t = stem === "ld" ? "d" : "t";
  return { stem, suffix, R, t, log, bytes: 2 ** log, size, V: Number(!"WX".includes(R)), opc };
}

const loadAndStore = (suffix: string, R: string, log: number): Variant[] => [
  transfer("ld", suffix, R, log, `${log >> 2}1`),
  transfer("st", suffix, R, log, `${log >> 2}0`),
];

const SINGLES = [
  ...loadAndStore("b", "W", 0),
  ...loadAndStore("h", "W", 1),
  ...loadAndStore("", "W", 2),
  ...loadAndStore("", "X", 3),
  ...[..."BHSDQ"].flatMap((R, log) => loadAndStore("", R, log)),
  transfer("ld", "sb", "W", 0, "11"),
  transfer("ld", "sh", "W", 1, "11"),
  transfer("ld", "sb", "X", 0, "10"),
  transfer("ld", "sh", "X", 1, "10"),
  transfer("ld", "sw", "X", 2, "10"),
];

const DIRECTIONS: readonly Variant[] = [
  { stem: "ld", L: 1, t: "d", kept: "da" },
  { stem: "st", L: 0, t: "t", kept: "t" },
];

const PAIRS = cross(DIRECTIONS, [
  { R: "W", opc: "00", V: 0, bytes: 4 },
  { R: "X", opc: "10", V: 0, bytes: 8 },
  { R: "S", opc: "00", V: 1, bytes: 4 },
  { R: "D", opc: "01", V: 1, bytes: 8 },
  { R: "Q", opc: "10", V: 1, bytes: 16 },
]);

const LITERALS = [
  { R: "X", opc: "01", V: 0 },
  { R: "S", opc: "00", V: 1 },
  { R: "D", opc: "01", V: 1 },
  { R: "Q", opc: "10", V: 1 },
];

const INDEXED = "<size> 111 <V> 00 <opc> 1 Rm";

export const memoryRows = (): Row[] => [
  form("<stem>r<suffix> <R><t>, [Xn|SP, #i*<bytes>]", "<size> 111 <V> 01 <opc> i:12 Rn R<t>", SINGLES),
  form("<stem>ur<suffix> <R><t>, [Xn|SP, #signed(i)]", "<size> 111 <V> 00 <opc> 0 i:9 00 Rn R<t>", SINGLES),
  form("<stem>r<suffix> <R><t>, [Xn|SP, Xm]", `${INDEXED} 011 0 10 Rn R<t>`, SINGLES),
  form("<stem>r<suffix> <R><t>, [Xn|SP, Xm, lsl #<log>]", `${INDEXED} 011 1 10 Rn R<t>`, SINGLES),
  form("<stem>r<suffix> <R><t>, [Xn|SP, Wm, uxtw #<log>]", `${INDEXED} 010 1 10 Rn R<t>`, SINGLES),
  form("<stem>r<suffix> <R><t>, [Xn|SP, Wm, sxtw #<log>]", `${INDEXED} 110 1 10 Rn R<t>`, SINGLES),
  form("ldr <R>d, #signed(i)*4", "<opc> 011 <V> 00 i:19 Rd", LITERALS),
  form("<stem>p <R><t>, <R><t>2, [Xn|SP, #signed(i)*<bytes>]", "<opc> 101 <V> 010 <L> i:7 R<t>2 Rn R<t>", PAIRS),
  form("ld1r {Vd.<T>}, [Xn|SP]", "0 <Q> 0011010 1 0 00000 110 0 <size> Rn Rd", [...BHSD, ...arrangements("1D")]),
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

/** These bypass the cache. */
const STREAMED = PAIRS.filter(({ V }) => V === 1);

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
  form("<stem>np <R><t>, <R><t>2, [Xn|SP, #signed(i)*<bytes>]", "<opc> 101 1 000 <L> i:7 R<t>2 Rn R<t>", STREAMED),
];
