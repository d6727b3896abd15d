// The Advanced SIMD instructions on one lane, by the manual's encoding classes. Each clears the rest of its register.

import { byOpcode, elements, ofFloats, type Row } from "./row.js";

const [BHSD, BHS, HS, SD, D] = ["B H S D", "B H S", "H S", "S D", "D"].map(elements);

const THREE = "<op> <E>d, <E>n, <E>m";
const TWO = "<op> <E>d, <E>n";
const DIFFERENT = "01 <U> 11110 <size> 1 Rm <opcode> 00 Rn";
const MISCELLANEOUS = "01 <U> 11110 <size> 10000 <opcode> 10 Rn";
const SHIFT = "01 <U> 111110 <immhb> <opcode> 1 Rn";
const BY_ELEMENT = "01 <U> 11111 <size> <LMRm> <opcode> <H> 0 Rn";

const threeSame = byOpcode(THREE, "01 <U> 11110 <size> 1 Rm <opcode> 1 Rn Rd");
const threeExtra = byOpcode("<op> <E>da, <E>n, <E>m", "01 <U> 11110 <size> 0 Rm 1 <opcode> 1 Rn Rda");
const floatThreeSame = ofFloats(THREE, "01 <U> 11110 <a> <sz> 1 Rm <opcode> 1 Rn Rd");
const long = byOpcode("<op> <Ew>d, <E>n, <E>m", `${DIFFERENT} Rd`);
const longInto = byOpcode("<op> <Ew>da, <E>n, <E>m", `${DIFFERENT} Rda`);
const twoRegisters = byOpcode(TWO, `${MISCELLANEOUS} Rd`);
const twoInto = byOpcode("<op> <E>da, <E>n", `${MISCELLANEOUS} Rda`);
const narrowing = byOpcode("<op> <E>d, <Ew>n", `${MISCELLANEOUS} Rd`);
const floatTwoRegisters = ofFloats(TWO, "01 <U> 11110 <a> <sz> 10000 <opcode> 10 Rn Rd");
const floatPair = ofFloats("<op> <E>d, Vn.2<E>", "01 <U> 11110 <a> <sz> 11000 <opcode> 10 Rn Rd");
const shiftLeft = byOpcode(`${TWO}, #i`, `${SHIFT} Rd`);
const shiftLeftInto = byOpcode("<op> <E>da, <E>n, #i", `${SHIFT} Rda`);
const shiftRight = byOpcode(`${TWO}, #right(i)`, `${SHIFT} Rd`);
const shiftRightInto = byOpcode("<op> <E>da, <E>n, #right(i)", `${SHIFT} Rda`);
const shiftRightNarrowing = byOpcode("<op> <E>d, <Ew>n, #right(i)", `${SHIFT} Rd`);
const byElement = byOpcode(`${TWO}, Vm.<E>[#i]`, `${BY_ELEMENT} Rd`);
const byElementInto = byOpcode("<op> <E>da, <E>n, Vm.<E>[#i]", `${BY_ELEMENT} Rda`);
const longByElement = byOpcode("<op> <Ew>d, <E>n, Vm.<E>[#i]", `${BY_ELEMENT} Rd`);
const longByElementInto = byOpcode("<op> <Ew>da, <E>n, Vm.<E>[#i]", `${BY_ELEMENT} Rda`);

export const scalarIntrinsicRows = (): Row[] => [
  threeSame(BHSD, { sqadd: "0 00001", uqadd: "1 00001", sqsub: "0 00101", uqsub: "1 00101" }),
  threeSame(BHSD, { sqshl: "0 01001", uqshl: "1 01001", sqrshl: "0 01011", uqrshl: "1 01011" }),
  threeSame(D, {
    add: "0 10000",
    sub: "1 10000",
    sshl: "0 01000",
    ushl: "1 01000",
    srshl: "0 01010",
    urshl: "1 01010",
  }),
  threeSame(D, {
    cmgt: "0 00110",
    cmhi: "1 00110",
    cmge: "0 00111",
    cmhs: "1 00111",
    cmtst: "0 10001",
    cmeq: "1 10001",
  }),
  threeSame(HS, { sqdmulh: "0 10110", sqrdmulh: "1 10110" }),
  threeExtra(HS, { sqrdmlah: "1 0000", sqrdmlsh: "1 0001" }, "rdma"),
  floatThreeSame(SD, {
    fcmeq: "0 0 11100",
    fcmge: "1 0 11100",
    fcmgt: "1 1 11100",
    facge: "1 0 11101",
    facgt: "1 1 11101",
  }),
  floatThreeSame(SD, { fabd: "1 1 11010", fmulx: "0 0 11011", frecps: "0 0 11111", frsqrts: "0 1 11111" }),
  long(HS, { sqdmull: "0 1101" }),
  longInto(HS, { sqdmlal: "0 1001", sqdmlsl: "0 1011" }),

  twoRegisters(BHSD, { sqabs: "0 00111", sqneg: "1 00111" }),
  twoRegisters(D, { abs: "0 01011", neg: "1 01011" }),
  twoInto(BHSD, { suqadd: "0 00011", usqadd: "1 00011" }),
  narrowing(BHS, { sqxtun: "1 10010", sqxtn: "0 10100", uqxtn: "1 10100" }),
  floatTwoRegisters(SD, { fcvtns: "0 0 11010", fcvtnu: "1 0 11010", fcvtps: "0 1 11010", fcvtpu: "1 1 11010" }),
  floatTwoRegisters(SD, { fcvtms: "0 0 11011", fcvtmu: "1 0 11011", fcvtzs: "0 1 11011", fcvtzu: "1 1 11011" }),
  floatTwoRegisters(SD, { fcvtas: "0 0 11100", fcvtau: "1 0 11100", scvtf: "0 0 11101", ucvtf: "1 0 11101" }),
  floatTwoRegisters(SD, { frecpe: "0 1 11101", frsqrte: "1 1 11101", frecpx: "0 1 11111" }),
  floatPair(SD, {
    faddp: "1 0 01101",
    fmaxp: "1 0 01111",
    fminp: "1 1 01111",
    fmaxnmp: "1 0 01100",
    fminnmp: "1 1 01100",
  }),

  shiftLeft(BHSD, { sqshlu: "1 01100", sqshl: "0 01110", uqshl: "1 01110" }),
  shiftLeft(D, { shl: "0 01010" }),
  shiftLeftInto(D, { sli: "1 01010" }),
  shiftRight(D, { sshr: "0 00000", ushr: "1 00000", srshr: "0 00100", urshr: "1 00100" }),
  shiftRightInto(D, { ssra: "0 00010", usra: "1 00010", srsra: "0 00110", ursra: "1 00110", sri: "1 01000" }),
  shiftRightNarrowing(BHS, { sqshrn: "0 10010", uqshrn: "1 10010", sqrshrn: "0 10011", uqrshrn: "1 10011" }),
  shiftRightNarrowing(BHS, { sqshrun: "1 10000", sqrshrun: "1 10001" }),

  byElement(HS, { sqdmulh: "0 1100", sqrdmulh: "0 1101" }),
  byElement(SD, { fmul: "0 1001", fmulx: "1 1001" }),
  byElementInto(SD, { fmla: "0 0001", fmls: "0 0101" }),
  byElementInto(HS, { sqrdmlah: "1 1101", sqrdmlsh: "1 1111" }, "rdma"),
  longByElement(HS, { sqdmull: "0 1011" }),
  longByElementInto(HS, { sqdmlal: "0 0011", sqdmlsl: "0 0111" }),
];
