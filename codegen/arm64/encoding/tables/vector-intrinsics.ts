// The Advanced SIMD instructions on whole vectors that only intrinsics use, by the manual's encoding classes.

import { cross, form, mnemonics, type Row } from "../row.js";
import { arrangements, BHS, BHSD, BYTES, HS, SD } from "../variants.js";
import {
  acrossLanes,
  encodingClass,
  floatThreeSame,
  floatTwoRegisters,
  shiftLeft,
  shiftRight,
  shiftRightInto,
  shiftRightNarrowing,
  threeSame,
  threeSameInto,
  twoRegisters,
} from "./vector.js";

const DIFFERENT = "0 <Q> <U> 01110 <size> 1 Rm <opcode> 00 Rn";
const MISCELLANEOUS = "0 <Q> <U> 01110 <size> 10000 <opcode> 10 Rn";
const BY_ELEMENT = "0 <Q> <U> 01111 <size> <LMRm> <opcode> <H> 0 Rn";

const byOpcode = (syntax: string, pattern: string) => encodingClass(syntax, pattern, "U opcode");

const long = byOpcode("<op><2> Vd.<Tw>, Vn.<T>, Vm.<T>", `${DIFFERENT} Rd`);
const longInto = byOpcode("<op><2> Vda.<Tw>, Vn.<T>, Vm.<T>", `${DIFFERENT} Rda`);
const wide = byOpcode("<op><2> Vd.<Tw>, Vn.<Tw>, Vm.<T>", `${DIFFERENT} Rd`);
const narrow = byOpcode("<op><2> V<d>.<T>, Vn.<Tw>, Vm.<Tw>", `${DIFFERENT} R<d>`);
const threeExtra = byOpcode("<op> Vda.<T>, Vn.<T>, Vm.<T>", "0 <Q> <U> 01110 <size> 0 Rm 1 <opcode> 1 Rn Rda");
const twoInto = byOpcode("<op> Vda.<T>, Vn.<T>", `${MISCELLANEOUS} Rda`);
const pairsLong = byOpcode("<op> Vd.<Tp>, Vn.<T>", `${MISCELLANEOUS} Rd`);
const pairsLongInto = byOpcode("<op> Vda.<Tp>, Vn.<T>", `${MISCELLANEOUS} Rda`);
const acrossLong = byOpcode("<op> <Ew>d, Vn.<T>", "0 <Q> <U> 01110 <size> 11000 <opcode> 10 Rn Rd");
const byElement = byOpcode("<op> Vd.<T>, Vn.<T>, Vm.<E>[#i]", `${BY_ELEMENT} Rd`);
const byElementInto = byOpcode("<op> Vda.<T>, Vn.<T>, Vm.<E>[#i]", `${BY_ELEMENT} Rda`);
const longByElement = byOpcode("<op><2> Vd.<Tw>, Vn.<T>, Vm.<E>[#i]", `${BY_ELEMENT} Rd`);
const longByElementInto = byOpcode("<op><2> Vda.<Tw>, Vn.<T>, Vm.<E>[#i]", `${BY_ELEMENT} Rda`);

/** `<Tp>` has half as many lanes, of twice the size. */
const PAIRED = BHS.map((sizes) => ({ ...sizes, Tp: `${Number.parseInt(String(sizes.T), 10) / 2}${sizes.Ew}` }));
const DOT_PRODUCTS = cross(mnemonics("U", { sdot: "0", udot: "1" }), [
  { T: "2S", Tb: "8B", Q: 0 },
  { T: "4S", Tb: "16B", Q: 1 },
]);

export const vectorIntrinsicRows = (): Row[] => [
  threeSame(BHSD, {
    sqshl: "0 01001",
    uqshl: "1 01001",
    srshl: "0 01010",
    urshl: "1 01010",
    sqrshl: "0 01011",
    uqrshl: "1 01011",
  }),
  threeSame(BHS, { shadd: "0 00000", uhadd: "1 00000", srhadd: "0 00010", urhadd: "1 00010" }),
  threeSame(BHS, { shsub: "0 00100", uhsub: "1 00100", sabd: "0 01110", uabd: "1 01110" }),
  threeSame(HS, { sqdmulh: "0 10110", sqrdmulh: "1 10110" }),
  threeSame(BYTES, { pmul: "1 10011" }),
  threeSameInto(BHS, { saba: "0 01111", uaba: "1 01111" }),
  threeExtra(HS, { sqrdmlah: "1 0000", sqrdmlsh: "1 0001" }, "rdma"),
  floatThreeSame(SD, { fmaxnm: "0 0 11000", fminnm: "0 1 11000", fmaxnmp: "1 0 11000", fminnmp: "1 1 11000" }),
  floatThreeSame(SD, { faddp: "1 0 11010", fabd: "1 1 11010", fmaxp: "1 0 11110", fminp: "1 1 11110" }),
  floatThreeSame(SD, {
    fmulx: "0 0 11011",
    facge: "1 0 11101",
    facgt: "1 1 11101",
    frecps: "0 0 11111",
    frsqrts: "0 1 11111",
  }),

  long(BHS, { saddl: "0 0000", uaddl: "1 0000", ssubl: "0 0010", usubl: "1 0010" }),
  long(BHS, { sabdl: "0 0111", uabdl: "1 0111", smull: "0 1100", umull: "1 1100" }),
  long(HS, { sqdmull: "0 1101" }),
  long(BYTES, { pmull: "0 1110" }),
  longInto(BHS, {
    sabal: "0 0101",
    uabal: "1 0101",
    smlal: "0 1000",
    umlal: "1 1000",
    smlsl: "0 1010",
    umlsl: "1 1010",
  }),
  longInto(HS, { sqdmlal: "0 1001", sqdmlsl: "0 1011" }),
  wide(BHS, { saddw: "0 0001", uaddw: "1 0001", ssubw: "0 0011", usubw: "1 0011" }),
  narrow(BHS, { addhn: "0 0100", raddhn: "1 0100", subhn: "0 0110", rsubhn: "1 0110" }),

  twoRegisters(BHSD, { sqabs: "0 00111", sqneg: "1 00111" }),
  twoRegisters(BHS, { cls: "0 00100", clz: "1 00100" }),
  twoInto(BHSD, { suqadd: "0 00011", usqadd: "1 00011" }),
  pairsLong(PAIRED, { saddlp: "0 00010", uaddlp: "1 00010" }),
  pairsLongInto(PAIRED, { sadalp: "0 00110", uadalp: "1 00110" }),
  form("rbit Vd.<T>, Vn.<T>", "0 <Q> 1 01110 01 10000 00101 10 Rn Rd", BYTES),
  floatTwoRegisters(SD, { fcvtns: "0 0 11010", fcvtnu: "1 0 11010", fcvtps: "0 1 11010", fcvtpu: "1 1 11010" }),
  floatTwoRegisters(SD, { fcvtms: "0 0 11011", fcvtmu: "1 0 11011", fcvtas: "0 0 11100", fcvtau: "1 0 11100" }),
  floatTwoRegisters(SD, { frinta: "1 0 11000", frecpe: "0 1 11101", frsqrte: "1 1 11101" }),
  floatTwoRegisters(arrangements("2S 4S"), { urecpe: "0 1 11100", ursqrte: "1 1 11100" }),
  form("fcvtxn<2> V<d>.<T>, Vn.2D", "0 <Q> 1 01110 0 1 10000 10110 10 Rn R<d>", arrangements("2S 4S")),

  acrossLong(arrangements("8B 16B 4H 8H 4S"), { saddlv: "0 00011", uaddlv: "1 00011" }),
  acrossLanes(arrangements("4S"), { fminnmv: "1 01100", fminv: "1 01111" }),
  form(
    "<op> Sd, Vn.4S",
    "0 1 1 01110 00 11000 <opcode> 10 Rn Rd",
    mnemonics("opcode", { fmaxnmv: "01100", fmaxv: "01111" }),
  ),

  shiftLeft(BHSD, { sqshlu: "1 01100", sqshl: "0 01110", uqshl: "1 01110" }),
  form("sli Vda.<T>, Vn.<T>, #i", "0 <Q> 1 011110 <immhb> 01010 1 Rn Rda", BHSD),
  shiftRight(BHSD, { srshr: "0 00100", urshr: "1 00100" }),
  shiftRightInto(BHSD, { srsra: "0 00110", ursra: "1 00110", sri: "1 01000" }),
  shiftRightNarrowing(BHS, { sqshrun: "1 10000", rshrn: "0 10001", sqrshrun: "1 10001" }),
  shiftRightNarrowing(BHS, { sqshrn: "0 10010", uqshrn: "1 10010", sqrshrn: "0 10011", uqrshrn: "1 10011" }),

  byElement(HS, { sqdmulh: "0 1100", sqrdmulh: "0 1101" }),
  byElement(SD, { fmulx: "1 1001" }),
  byElementInto(HS, { mla: "1 0000", mls: "1 0100" }),
  byElementInto(HS, { sqrdmlah: "1 1101", sqrdmlsh: "1 1111" }, "rdma"),
  longByElement(HS, { smull: "0 1010", umull: "1 1010", sqdmull: "0 1011" }),
  longByElementInto(HS, {
    smlal: "0 0010",
    umlal: "1 0010",
    smlsl: "0 0110",
    umlsl: "1 0110",
    sqdmlal: "0 0011",
    sqdmlsl: "0 0111",
  }),

  form("<op> Vda.<T>, Vn.<Tb>, Vm.<Tb>", "0 <Q> <U> 01110 10 0 Rm 1 0010 1 Rn Rda", DOT_PRODUCTS, "dotprod"),
  form("<op> Vda.<T>, Vn.<Tb>, Vm.4B[#i]", "0 <Q> <U> 01111 10 i[0] Rm 1110 i[1] 0 Rn Rda", DOT_PRODUCTS, "dotprod"),
];
