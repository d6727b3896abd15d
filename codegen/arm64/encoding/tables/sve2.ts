// SVE2, by the manual's encoding classes. Where sizes differ, a row's letters are those of the narrow elements.

import type { Mnemonics, Row } from "./row.js";
import { ALL, classesOf, GOVERNED, MERGING, THREE } from "./sve.js";

const family = classesOf("sve2");
const NARROW = "B H S";

const suffixed = (suffix: string, bit: string, rows: Mnemonics): Mnemonics =>
  Object.fromEntries(Object.entries(rows).map(([stem, bits]) => [stem + suffix, bits + bit]));

/** The instructions on the bottom, or even, elements and those on the top ones. */
const bottomAndTop = (rows: Mnemonics): Mnemonics => ({ ...suffixed("b", "0", rows), ...suffixed("t", "1", rows) });

const INTO = "<op> Zda.<E>, Zn.<E>, Zm.<E>";
const LONG_INTO = "<op> Zda.<Ew>, Zn.<E>, Zm.<E>";
const long = family("<op> Zd.<Ew>, Zn.<E>, Zm.<E>", "01000101 <sizew> 0 Rm <a> Rn Rd");
const multiply = family(THREE, "00000100 <size> 1 Rm 011 <a> Rn Rd");
const unary = family(MERGING, "01000100 <size> 00 <a> 101 g:3 Rn Rda");
const GOVERNED_SHIFT = "00000100 <tszh> 00 <a> 100 g:3 <tszl> Rdn";
const SHIFT_INTO = "01000101 <tszh> 0 <tszl> <a> Rn Rda";

const HIGH_HALVES = { addhn: "00", raddhn: "01", subhn: "10", rsubhn: "11" };
const NARROWING_SHIFTS = {
  sqshrun: "000",
  sqrshrun: "001",
  shrn: "010",
  rshrn: "011",
  sqshrn: "100",
  sqrshrn: "101",
  uqshrn: "110",
  uqrshrn: "111",
};

/** One that narrows into the top elements keeps the bottom ones. */
const narrowing = (suffix: string, bit: string, d: string): Row[] => [
  family(`<op> Z${d}.<E>, Zn.<Ew>, Zm.<Ew>`, `01000101 <sizew> 1 Rm 011 <a> Rn R${d}`)(
    NARROW,
    suffixed(suffix, bit, HIGH_HALVES),
  ),
  family(`<op> Z${d}.<E>, Zn.<Ew>, #right(i)`, `01000101 <tszh> 1 <tszl> 00 <a> Rn R${d}`)(
    NARROW,
    suffixed(suffix, bit, NARROWING_SHIFTS),
  ),
];

export const sve2Rows = (): Row[] => [
  multiply(ALL, { mul: "000", sqdmulh: "100", sqrdmulh: "101" }),
  multiply("B", { pmul: "001" }),
  family(GOVERNED, "01000100 <size> 0 <a> <b> g:3 Rm Rdn")(ALL, {
    srshl: "00010 100",
    urshl: "00011 100",
    sqshl: "01000 100",
    uqshl: "01001 100",
    sqrshl: "01010 100",
    uqrshl: "01011 100",
    shadd: "10000 100",
    uhadd: "10001 100",
    shsub: "10010 100",
    uhsub: "10011 100",
    srhadd: "10100 100",
    urhadd: "10101 100",
    suqadd: "11100 100",
    usqadd: "11101 100",
    addp: "10001 101",
    smaxp: "10100 101",
    umaxp: "10101 101",
    sminp: "10110 101",
    uminp: "10111 101",
  }),
  family(GOVERNED, "01100100 <size> 010 <a> 100 g:3 Rm Rdn")("S D", {
    faddp: "000",
    fmaxnmp: "100",
    fminnmp: "101",
    fmaxp: "110",
    fminp: "111",
  }),
  unary(ALL, { sqabs: "1000", sqneg: "1001" }),
  unary("S", { urecpe: "0000", ursqrte: "0001" }),
  family("<op> Zda.<Ew>, Pg/M, Zn.<E>", "01000100 <sizew> 00010 <a> 101 g:3 Rn Rda")(NARROW, {
    sadalp: "0",
    uadalp: "1",
  }),
  family("<op> Zdn.D, Zdn.D, Zm.D, Zk.D", "00000100 <a> 1 Rm 00111 <b> Rk Rdn")("D", {
    eor3: "00 0",
    bcax: "01 0",
    bsl: "00 1",
    bsl1n: "01 1",
    bsl2n: "10 1",
  }),
  family("<op> Zdn.<E>, Zdn.<E>, Zm.<E>, #right(i)", "00000100 <tszh> 1 <tszl> <a> Rm Rdn")(ALL, { xar: "001101" }),
  family(INTO, "00000101 <size> 1 Rm <a> Rn Rda")(ALL, { tbx: "001011" }),
  family(INTO, "0100010 <a> <size> 0 Rm <b> Rn Rda")(ALL, {
    sqrdmlah: "0 011100",
    sqrdmlsh: "0 011101",
    eorbt: "1 100100",
    eortb: "1 100101",
    saba: "1 111110",
    uaba: "1 111111",
  }),
  long(NARROW, {
    ...bottomAndTop({ saddl: "00000", uaddl: "00001", ssubl: "00010", usubl: "00011", sabdl: "00110", uabdl: "00111" }),
    ...bottomAndTop({ sqdmull: "01100", smull: "01110", umull: "01111" }),
    saddlbt: "100000",
    ssublbt: "100010",
    ssubltb: "100011",
  }),
  long("B S", bottomAndTop({ pmull: "01101" })),
  family("<op> Zd.<Ew>, Zn.<Ew>, Zm.<E>", "01000101 <sizew> 0 Rm 010 <a> Rn Rd")(
    NARROW,
    bottomAndTop({ saddw: "00", uaddw: "01", ssubw: "10", usubw: "11" }),
  ),
  family(LONG_INTO, "01000101 <sizew> 0 Rm 1100 <a> Rn Rda")(NARROW, bottomAndTop({ sabal: "0", uabal: "1" })),
  family(LONG_INTO, "01000100 <sizew> 0 Rm <a> Rn Rda")(NARROW, {
    ...bottomAndTop({
      smlal: "01000",
      umlal: "01001",
      smlsl: "01010",
      umlsl: "01011",
      sqdmlal: "01100",
      sqdmlsl: "01101",
    }),
    sqdmlalbt: "000010",
    sqdmlslbt: "000011",
  }),
  ...narrowing("b", "0", "d"),
  ...narrowing("t", "1", "da"),
  family("<op> Zdn.<E>, Pg/M, Zdn.<E>, #right(i)", GOVERNED_SHIFT)(ALL, { srshr: "1100", urshr: "1101" }),
  family("<op> Zdn.<E>, Pg/M, Zdn.<E>, #i", GOVERNED_SHIFT)(ALL, { sqshlu: "1111" }),
  family("<op> Zda.<E>, Zn.<E>, #right(i)", SHIFT_INTO)(ALL, {
    ssra: "111000",
    usra: "111001",
    srsra: "111010",
    ursra: "111011",
    sri: "111100",
  }),
  family("<op> Zda.<E>, Zn.<E>, #i", SHIFT_INTO)(ALL, { sli: "111101" }),
  family("<op> Zd.<Ew>, Zn.<E>, #i", "01000101 <tszh> 0 <tszl> 1010 <a> Rn Rd")(
    NARROW,
    bottomAndTop({ sshll: "0", ushll: "1" }),
  ),
];
