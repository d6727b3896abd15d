// SVE, by the manual's encoding classes.

import { cross, elements, form, mnemonics, type Row, type Variant } from "./row.js";

/** `tszh` and `tszl:imm3` with a shift count `i`, and `imm2` and `tsz` with a lane `i`. */
const SPLIT_FIELDS: Readonly<Record<string, Variant>> = {
  B: { tszh: "00", tszl: "01 i:3", imm2: "i[5:4]", tsz: "i[3:0] 1" },
  H: { tszh: "00", tszl: "1 i:4", imm2: "i[4:3]", tsz: "i[2:0] 10" },
  S: { tszh: "01", tszl: "i:5", imm2: "i[3:2]", tsz: "i[1:0] 100" },
  D: { tszh: "1 i[5]", tszl: "i[4:0]", imm2: "i[2:1]", tsz: "i[0] 1000" },
};

/** Adds the letters of a half and a quarter of the element, and the size of twice it. */
const sizes = (letters: string): Variant[] =>
  elements(letters).map((element) => {
    const log = "BHSD".indexOf(String(element.E));
    const sizew = (log + 1).toString(2).padStart(2, "0");
    return { ...element, ...SPLIT_FIELDS[element.E], Eh: "?BHS"[log], Eq: "??BH"[log], sizew, log };
  });

export const ALL = "B H S D";

/** An encoding class whose instructions differ in `<a>` and perhaps `<b>`. */
export const classesOf =
  (needs: Row["needs"]) =>
  (syntax: string, pattern: string) =>
  (letters: string, rows: Readonly<Record<string, string>>): Row =>
    form(syntax, pattern, cross(mnemonics("a b", rows), sizes(letters)), needs);

export const THREE = "<op> Zd.<E>, Zn.<E>, Zm.<E>";
export const GOVERNED = "<op> Zdn.<E>, Pg/M, Zdn.<E>, Zm.<E>";
export const MERGING = "<op> Zda.<E>, Pg/M, Zn.<E>";
const ACROSS = "<op> <E>d, Pg, Zn.<E>";
const MULTIPLY_ADD = "<op> Zda.<E>, Pg/M, Zn.<E>, Zm.<E>";
const COMPARE = "<op> Pd.<E>, Pg/Z, Zn.<E>";

const sve = (syntax: string, pattern: string, variants?: readonly Variant[]): Row =>
  form(syntax, pattern, variants, "sve");
const family = classesOf("sve");

const integerBinary = family(GOVERNED, "00000100 <size> 0 <a> 000 g:3 Rm Rdn");
const integerUnary = family(MERGING, "00000100 <size> 0 <a> 101 g:3 Rn Rda");
const reverseWithin = family(MERGING, "00000101 <size> 1001 <a> 100 g:3 Rn Rda");
const convert = family(MERGING, "01100101 <size> 01 <a> 1 <sz> <b> 101 g:3 Rn Rda");
const SHIFT = "00000100 <tszh> 1 <tszl> 1001 <a> Rn Rd";

const integerRows = (): Row[] => [
  family(THREE, "00000100 <size> 1 Rm 000 <a> Rn Rd")(ALL, {
    add: "000",
    sub: "001",
    sqadd: "100",
    uqadd: "101",
    sqsub: "110",
    uqsub: "111",
  }),
  family(THREE, "00000100 <a> 1 Rm 001100 Rn Rd")("D", { and: "00", orr: "01", eor: "10", bic: "11" }),
  integerBinary(ALL, {
    smax: "01000",
    umax: "01001",
    smin: "01010",
    umin: "01011",
    sabd: "01100",
    uabd: "01101",
    mul: "10000",
    smulh: "10010",
    umulh: "10011",
  }),
  integerBinary("S D", { sdiv: "10100", udiv: "10101" }),
  family(MULTIPLY_ADD, "00000100 <size> 0 Rm 01 <a> g:3 Rn Rda")(ALL, { mla: "0", mls: "1" }),
  family("<op> Zda.<E>, Zn.<Eq>, Zm.<Eq>", "01000100 <size> 0 Rm 00000 <a> Rn Rda")("S D", { sdot: "0", udot: "1" }),
  integerUnary(ALL, {
    abs: "10110",
    neg: "10111",
    cls: "11000",
    clz: "11001",
    cnt: "11010",
    cnot: "11011",
    not: "11110",
  }),
  integerUnary("H S D", { sxtb: "10000", uxtb: "10001" }),
  integerUnary("S D", { sxth: "10010", uxth: "10011", fabs: "11100", fneg: "11101" }),
  integerUnary("D", { sxtw: "10100", uxtw: "10101" }),
  family(GOVERNED, "00000100 <size> 010 <a> 100 g:3 Rm Rdn")(ALL, { asr: "000", lsr: "001", lsl: "011" }),
  family("<op> Zd.<E>, Zn.<E>, #right(i)", SHIFT)(ALL, { asr: "00", lsr: "01" }),
  family("<op> Zd.<E>, Zn.<E>, #i", SHIFT)(ALL, { lsl: "11" }),
  sve("asrd Zdn.<E>, Pg/M, Zdn.<E>, #right(i)", "00000100 <tszh> 000100 100 g:3 <tszl> Rdn", sizes(ALL)),
  sve("saddv Dd, Pg, Zn.<E>", "00000100 <size> 000000 001 g:3 Rn Rd", sizes("B H S")),
  sve("uaddv Dd, Pg, Zn.<E>", "00000100 <size> 000001 001 g:3 Rn Rd", sizes(ALL)),
  family(ACROSS, "00000100 <size> 0 <a> 001 g:3 Rn Rd")(ALL, {
    smaxv: "01000",
    umaxv: "01001",
    sminv: "01010",
    uminv: "01011",
    orv: "11000",
    eorv: "11001",
    andv: "11010",
  }),
  sve("adr Zd.<E>, [Zn.<E>, Zm.<E>, lsl #i]", "00000100 1 <sz> 1 Rm 1010 i:2 Rn Rd", sizes("S D")),
  sve(
    "cnt<m> Xd, #i",
    "00000100 <size> 10 0000 111000 i:5 Rd",
    sizes(ALL).map((each, log) => ({ ...each, m: "bhwd"[log] })),
  ),
];

const floatRows = (): Row[] => [
  family(THREE, "01100101 <size> 0 Rm 000 <a> Rn Rd")("S D", {
    fadd: "000",
    fsub: "001",
    fmul: "010",
    ftsmul: "011",
    frecps: "110",
    frsqrts: "111",
  }),
  family(GOVERNED, "01100101 <size> 00 <a> 100 g:3 Rm Rdn")("S D", {
    fmaxnm: "0100",
    fminnm: "0101",
    fmax: "0110",
    fmin: "0111",
    fabd: "1000",
    fscale: "1001",
    fmulx: "1010",
    fdiv: "1101",
  }),
  family(MULTIPLY_ADD, "01100101 <size> 1 Rm 0 <a> g:3 Rn Rda")("S D", {
    fmla: "00",
    fmls: "01",
    fnmla: "10",
    fnmls: "11",
  }),
  family(MERGING, "01100101 <size> 0 <a> 101 g:3 Rn Rda")("S D", {
    frintn: "00000",
    frintp: "00001",
    frintm: "00010",
    frintz: "00011",
    frinta: "00100",
    frecpx: "01100",
    fsqrt: "01101",
  }),
  convert("S D", { scvtf: "0 0", ucvtf: "0 1", fcvtzs: "1 0", fcvtzu: "1 1" }),
  sve("fcvt Zda.S, Pg/M, Zn.D", "01100101 11 001010 101 g:3 Rn Rda"),
  sve("fcvt Zda.D, Pg/M, Zn.S", "01100101 11 001011 101 g:3 Rn Rda"),
  family("<op> Zd.<E>, Zn.<E>", "01100101 <size> 00111 <a> 001100 Rn Rd")("S D", { frecpe: "0", frsqrte: "1" }),
  family(ACROSS, "01100101 <size> 000 <a> 001 g:3 Rn Rd")("S D", {
    faddv: "000",
    fmaxnmv: "100",
    fminnmv: "101",
    fmaxv: "110",
    fminv: "111",
  }),
  sve("fadda <E>dn, Pg, <E>dn, Zm.<E>", "01100101 <size> 011000 001 g:3 Rm Rdn", sizes("S D")),
  sve("ftssel Zd.<E>, Zn.<E>, Zm.<E>", "00000100 <size> 1 Rm 101100 Rn Rd", sizes("S D")),
  sve("ftmad Zdn.<E>, Zdn.<E>, Zm.<E>, #i", "01100101 <size> 010 i:3 100000 Rm Rdn", sizes("S D")),
  sve("fexpa Zd.<E>, Zn.<E>", "00000100 <size> 1 00000 101110 Rn Rd", sizes("S D")),
];

const permutationRows = (): Row[] => [
  sve("movprfx Zd, Zn", "00000100 00 1 00000 101111 Rn Rd"),
  sve("dup Zd.<E>, <R>n|SP", "00000101 <size> 1 00000 001110 Rn Rd", sizes(ALL)),
  sve("dup Zd.<E>, #signed(i)", "00100101 <size> 111000 110 i:8 Rd", sizes(ALL)),
  sve("dup Zd.<E>, Zn.<E>[#i]", "00000101 <imm2> 1 <tsz> 001000 Rn Rd", [
    ...sizes(ALL),
    { E: "Q", imm2: "i:2", tsz: "10000" },
  ]),
  sve("cpy Zd.<E>, Pg/Z, #signed(i)", "00000101 <size> 01 g:4 000 i:8 Rd", sizes(ALL)),
  sve("sel Zd.<E>, Pg, Zn.<E>, Zm.<E>", "00000101 <size> 1 Rm 11 g:4 Rn Rd", sizes(ALL)),
  sve("tbl Zd.<E>, {Zn.<E>}, Zm.<E>", "00000101 <size> 1 Rm 001100 Rn Rd", sizes(ALL)),
  sve("ext Zdn.B, Zdn.B, Zm.B, #i", "00000101 001 i[7:3] 000 i[2:0] Rm Rdn"),
  sve("rev Zd.<E>, Zn.<E>", "00000101 <size> 1 11000 001110 Rn Rd", sizes(ALL)),
  sve("insr Zdn.<E>, <R>m", "00000101 <size> 1 00100 001110 Rm Rdn", sizes(ALL)),
  sve("insr Zdn.<E>, <E>m", "00000101 <size> 1 10100 001110 Rm Rdn", sizes("S D")),
  family("<op> Zd.<E>, Zn.<Eh>", "00000101 <size> 1100 <a> 001110 Rn Rd")("H S D", {
    sunpklo: "00",
    sunpkhi: "01",
    uunpklo: "10",
    uunpkhi: "11",
  }),
  family(THREE, "00000101 <size> 1 Rm 011 <a> Rn Rd")(ALL, {
    zip1: "000",
    zip2: "001",
    uzp1: "010",
    uzp2: "011",
    trn1: "100",
    trn2: "101",
  }),
  sve("compact Zd.<E>, Pg, Zn.<E>", "00000101 <size> 100001 100 g:3 Rn Rd", sizes("S D")),
  family("<op> Zdn.<E>, Pg, Zdn.<E>, Zm.<E>", "00000101 <size> <a> 100 g:3 Rm Rdn")(ALL, {
    splice: "101100",
    clasta: "101000",
    clastb: "101001",
  }),
  family(ACROSS, "00000101 <size> 10001 <a> 100 g:3 Rn Rd")(ALL, { lasta: "0", lastb: "1" }),
  reverseWithin(ALL, { rbit: "11" }),
  reverseWithin("H S D", { revb: "00" }),
  reverseWithin("S D", { revh: "01" }),
  reverseWithin("D", { revw: "10" }),
];

const predicateRows = (): Row[] => [
  family(`${COMPARE}, Zm.<E>`, "00100100 <size> 0 Rm <a> g:3 Rn <b> d:4")(ALL, {
    cmphs: "000 0",
    cmphi: "000 1",
    cmpge: "100 0",
    cmpgt: "100 1",
    cmpeq: "101 0",
    cmpne: "101 1",
  }),
  family(`${COMPARE}, #signed(i)`, "00100101 <size> 0 i:5 <a> g:3 Rn <b> d:4")(ALL, { cmplt: "001 0", cmpne: "100 1" }),
  family(`${COMPARE}, Zm.<E>`, "01100101 <size> 0 Rm <a> g:3 Rn <b> d:4")("S D", {
    fcmge: "010 0",
    fcmgt: "010 1",
    fcmeq: "011 0",
    fcmne: "011 1",
    fcmuo: "110 0",
    facge: "110 1",
    facgt: "111 1",
  }),
  sve(
    "<op> Pd.B, Pg/Z, Pn.B, Pm.B",
    "00100101 <a> 000 m:4 01 g:4 <b> n:4 <c> d:4",
    mnemonics("a b c", { and: "0 0 0", bic: "0 0 1", eor: "0 1 0", orr: "1 0 0" }),
  ),
  sve("ptrue Pd.<E>, #i", "00100101 <size> 011000 111000 i:5 0 d:4", sizes(ALL)),
  sve("pfalse Pd.B", "00100101 00011000 11100100 0000 d:4"),
  sve("ptest Pg, Pn.B", "00100101 01 010000 11 g:4 0 n:4 00000"),
  sve("cntp Xd, Pg, Pn.<E>", "00100101 <size> 100000 10 g:4 0 n:4 Rd", sizes(ALL)),
  family("<op> Pd.B, Pg/Z, Pn.B", "00100101 <a> 0 010000 01 g:4 0 n:4 0 d:4")("B", { brka: "0", brkb: "1" }),
  family("<op> Pd.B, Pg/Z, Pn.B, Pm.B", "00100101 0000 m:4 11 g:4 0 n:4 <a> d:4")("B", { brkpa: "0", brkpb: "1" }),
  sve("pnext Pdn.<E>, Pg, Pdn.<E>", "00100101 <size> 011001 1100010 g:4 0 dn:4", sizes(ALL)),
  sve("pfirst Pdn.B, Pg, Pdn.B", "00100101 01 011000 1100000 g:4 0 dn:4"),
  ...["W", "X"].map((R, sf) =>
    family(`<op> Pd.<E>, ${R}n, ${R}m`, `00100101 <size> 1 Rm 000 ${sf} <a> 1 Rn <b> d:4`)(ALL, {
      whilelt: "0 0",
      whilele: "0 1",
      whilelo: "1 0",
      whilels: "1 1",
    }),
  ),
];

const twoBits = (value: number): string => (value & 3).toString(2).padStart(2, "0");

/** Each size in memory with each element that can hold it. */
const TRANSFERS: Variant[] = [..."bhwd"].flatMap((m, log) =>
  sizes(ALL.slice(2 * log)).map((element) => ({
    ...element,
    m,
    msz: twoBits(log),
    shift: log > 0 ? `, lsl #${log}` : "",
    signedType: twoBits(~log) + twoBits(~Number(element.log)),
  })),
);
const WHOLE = TRANSFERS.filter(({ msz, size }) => msz === size);
const EXTENDING = TRANSFERS.filter(({ msz, size }) => msz !== size);

const BY_VECTORS = "[Xn|SP, #signed(i), mul vl]";
const BY_INDEX = "[Xn|SP, Xm<shift>]";
const REGISTERS = cross(mnemonics("a t", { ldr: "100 d", str: "111 t" }), [
  { R: "Z", b: "010", pad: "", width: 5 },
  { R: "P", b: "000", pad: "0", width: 4 },
]);

const memoryRows = (): Row[] => [
  sve("ld1w {Zd.S}, Pg/Z, [Xn|SP, Zm.S, sxtw #2]", "1000010 10 11 Rm 010 g:3 Rn Rd"),
  sve("ld1d {Zd.D}, Pg/Z, [Xn|SP, Zm.D, lsl #3]", "1100010 11 11 Rm 110 g:3 Rn Rd"),
  sve("st1w {Zt.S}, Pg, [Xn|SP, Zm.S, sxtw #2]", "1110010 10 11 Rm 110 g:3 Rn Rt"),
  sve("st1d {Zt.D}, Pg, [Xn|SP, Zm.D, lsl #3]", "1110010 11 01 Rm 101 g:3 Rn Rt"),
  sve(`<op> <R><t>, ${BY_VECTORS}`, "<a> 0010110 i[8:3] <b> i[2:0] Rn <pad> <t>:<width>", REGISTERS),
  sve(`ld1<m> {Zd.<E>}, Pg/Z, ${BY_VECTORS}`, "1010010 <msz> <size> 0 i:4 101 g:3 Rn Rd", TRANSFERS),
  sve(`ld1<m> {Zd.<E>}, Pg/Z, ${BY_INDEX}`, "1010010 <msz> <size> Rm 010 g:3 Rn Rd", TRANSFERS),
  sve(`ld1s<m> {Zd.<E>}, Pg/Z, ${BY_VECTORS}`, "1010010 <signedType> 0 i:4 101 g:3 Rn Rd", EXTENDING),
  sve(`ld1s<m> {Zd.<E>}, Pg/Z, ${BY_INDEX}`, "1010010 <signedType> Rm 010 g:3 Rn Rd", EXTENDING),
  sve(`ldnt1<m> {Zd.<E>}, Pg/Z, ${BY_VECTORS}`, "1010010 <msz> 000 i:4 111 g:3 Rn Rd", WHOLE),
  sve(`ldnt1<m> {Zd.<E>}, Pg/Z, ${BY_INDEX}`, "1010010 <msz> 00 Rm 110 g:3 Rn Rd", WHOLE),
  sve(`st1<m> {Zt.<E>}, Pg, ${BY_VECTORS}`, "1110010 <msz> <size> 0 i:4 111 g:3 Rn Rt", TRANSFERS),
  sve(`st1<m> {Zt.<E>}, Pg, ${BY_INDEX}`, "1110010 <msz> <size> Rm 010 g:3 Rn Rt", TRANSFERS),
  sve(`stnt1<m> {Zt.<E>}, Pg, ${BY_VECTORS}`, "1110010 <msz> 00 1 i:4 111 g:3 Rn Rt", WHOLE),
  sve(`stnt1<m> {Zt.<E>}, Pg, ${BY_INDEX}`, "1110010 <msz> 00 Rm 011 g:3 Rn Rt", WHOLE),
];

export const sveRows = (): Row[] => [
  ...integerRows(),
  ...floatRows(),
  ...permutationRows(),
  ...predicateRows(),
  ...memoryRows(),
];
