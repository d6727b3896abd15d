// Loads and stores.

import { cross, form, type Row, type Variant } from "../row.js";
import { arrangements, BHSD } from "../variants.js";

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

const PAIRS = cross(
  [
    { stem: "ld", L: 1, t: "d" },
    { stem: "st", L: 0, t: "t" },
  ],
  [
    { R: "W", opc: "00", V: 0, bytes: 4 },
    { R: "X", opc: "10", V: 0, bytes: 8 },
    { R: "S", opc: "00", V: 1, bytes: 4 },
    { R: "D", opc: "01", V: 1, bytes: 8 },
    { R: "Q", opc: "10", V: 1, bytes: 16 },
  ],
);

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
