// Instructions on general registers, and branches.

import { cross, encodingClass, form, mnemonics, type Row, W, WX, X } from "./row.js";

const sized = (names: string, rows: Record<string, string>) => cross(mnemonics(names, rows), WX);

const SUMS = mnemonics("opS", { add: "00", sub: "10" });
const FLAG_SUMS = mnemonics("opS", { adds: "01", subs: "11" });
const COMPARISONS = sized("opS", { cmn: "01", cmp: "11" });
const LOGIC = sized("opc N", { and: "00 0", bic: "00 1", orr: "01 0", orn: "01 1", eor: "10 0", eon: "10 1" });
const SHIFTS = [
  { by: "lsl", type: "00" },
  { by: "lsr", type: "01" },
  { by: "asr", type: "10" },
];
const EXTENSIONS = [
  { by: "uxtw", option: "010" },
  { by: "sxtw", option: "110" },
];
const MASKS = [
  { ...W, mask: "0 i:12" },
  { ...X, mask: "i:13" },
];
const BIT_FIELDS = [
  { ...W, fields: "0 0 r:5 0 s:5" },
  { ...X, fields: "1 r:6 s:6" },
];
const HALFWORDS = [
  { ...W, hw: "0 h:1" },
  { ...X, hw: "h:2" },
];
const TESTED_BITS = [
  { R: "W", high: "0" },
  { R: "X", high: "b[5]" },
];

const logicImmediate = encodingClass("<op> <R>d|SP, <R>n, #logical<bits>(i)", "<sf> <o> 100100 <mask> Rn Rd", "o");
const moveWide = encodingClass("<op> <R>d, #i, lsl #h*16", "<sf> <opc> 100101 <hw> i:16 Rd", "opc");
const bitField = encodingClass("<op> <R>d, <R>n, #r, #s", "<sf> <opc> 100110 <fields> Rn Rd", "opc");
const twoSources = encodingClass("<op> <R>d, <R>n, <R>m", "<sf> 0 0 11010110 Rm 00 <opcode> Rn Rd", "opcode");
const oneSource = encodingClass("<op> <R>d, <R>n", "<sf> 1 0 11010110 00000 000 <opcode> Rn Rd", "opcode");
const choice = encodingClass("<op> <R>d, <R>n, <R>m, #condition(c)", "<sf> <a> 0 11010100 Rm c:4 0 <b> Rn Rd", "a b");
const testBit = encodingClass("<op> <R>t, #b, #signed(i)*4", "<high> 011011 <o> b[4:0] i:14 Rt", "o");

export const generalRows = (): Row[] => [
  form("<op> <R>d|SP, <R>n|SP, #i", "<sf> <opS> 100010 0 i:12 Rn Rd", cross(SUMS, WX)),
  form("<op> <R>d|SP, <R>n|SP, #i, lsl #12", "<sf> <opS> 100010 1 i:12 Rn Rd", cross(SUMS, WX)),
  form("<op> <R>d, <R>n|SP, #i", "<sf> <opS> 100010 0 i:12 Rn Rd", cross(FLAG_SUMS, WX)),
  form("<op> <R>d, <R>n, <R>m", "<sf> <opS> 01011 00 0 Rm 000000 Rn Rd", cross([...SUMS, ...FLAG_SUMS], WX)),
  form("<op> <R>d, <R>n, <R>m, <by> #i", "<sf> <opS> 01011 <type> 0 Rm <shift> Rn Rd", cross(cross(SUMS, WX), SHIFTS)),
  form("<op> Xd|SP, Xn|SP, Wm, <by> #i", "1 <opS> 01011 00 1 Rm <option> 0 i:2 Rn Rd", cross(SUMS, EXTENSIONS)),
  form("<op> Xd|SP, Xn|SP, Xm, uxtx", "1 <opS> 01011 00 1 Rm 011 000 Rn Rd", SUMS),
  form("neg <R>d, <R>m", "<sf> 10 01011 00 0 Rm 000000 11111 Rd", WX),
  form("<op> <R>n|SP, #i", "<sf> <opS> 100010 0 i:12 Rn 11111", COMPARISONS),
  form("<op> <R>n|SP, #i, lsl #12", "<sf> <opS> 100010 1 i:12 Rn 11111", COMPARISONS),
  form("<op> <R>n, <R>m", "<sf> <opS> 01011 00 0 Rm 000000 Rn 11111", COMPARISONS),

  form("<op> <R>d, <R>n, <R>m", "<sf> <opc> 01010 00 <N> Rm 000000 Rn Rd", LOGIC),
  form(
    "<op> <R>d, <R>n, <R>m, <by> #i",
    "<sf> <opc> 01010 <type> <N> Rm <shift> Rn Rd",
    cross(LOGIC, [...SHIFTS, { by: "ror", type: "11" }]),
  ),
  logicImmediate(MASKS, { and: "00", orr: "01", eor: "10" }),
  form("tst <R>n, #logical<bits>(i)", "<sf> 11 100100 <mask> Rn 11111", MASKS),
  form("tst <R>n, <R>m", "<sf> 11 01010 00 0 Rm 000000 Rn 11111", WX),
  form("mov <R>d, <R>m", "<sf> 01 01010 00 0 Rm 000000 11111 Rd", WX),
  form("mvn <R>d, <R>m", "<sf> 01 01010 00 1 Rm 000000 11111 Rd", WX),
  moveWide(HALFWORDS, { movn: "00", movz: "10" }),
  form("movk <R>da, #i, lsl #h*16", "<sf> 11 100101 <hw> i:16 Rda", HALFWORDS),

  bitField(BIT_FIELDS, { sbfm: "00", ubfm: "10" }),
  form("extr <R>d, <R>n, <R>m, #i", "<sf> 00 100111 <sf> 0 Rm <shift> Rn Rd", WX),
  twoSources(WX, { udiv: "0010", sdiv: "0011", lsl: "1000", lsr: "1001", asr: "1010", ror: "1011" }),
  oneSource(WX, { rbit: "000", clz: "100", cls: "101" }),

  form("<op> <R>d, <R>n, <R>m, <R>a", "<sf> 00 11011 000 Rm <o0> Ra Rn Rd", sized("o0", { madd: "0", msub: "1" })),
  form("mul <R>d, <R>n, <R>m", "<sf> 00 11011 000 Rm 0 11111 Rn Rd", WX),
  form("<op> Xd, Wn, Wm", "1 00 11011 <U> 01 Rm 0 11111 Rn Rd", mnemonics("U", { smull: "0", umull: "1" })),
  form("<op> Xd, Xn, Xm", "1 00 11011 <U> 10 Rm 0 11111 Rn Rd", mnemonics("U", { smulh: "0", umulh: "1" })),

  choice(WX, { csel: "0 0", csinc: "0 1", csinv: "1 0", csneg: "1 1" }),

  form("adr Xd, #signed(i)", "0 i[1:0] 10000 i[20:2] Rd"),
  form("b #signed(i)*4", "0 00101 i:26"),
  form("b.#condition(c) #signed(i)*4", "0101010 0 i:19 0 c:4"),
  form("<op> <R>t, #signed(i)*4", "<sf> 011010 <o> i:19 Rt", sized("o", { cbz: "0", cbnz: "1" })),
  testBit(TESTED_BITS, { tbz: "0", tbnz: "1" }),
  form("blr Xn", "1101011 0 0 01 11111 0000 0 0 Rn 00000"),
  form("ret", "1101011 0 0 10 11111 0000 0 0 11110 00000"),
  form("nop", "1101010100 0 00 011 0010 0000 000 11111"),
  form("yield", "1101010100 0 00 011 0010 0000 001 11111"),
];
