// The Advanced SIMD instructions on whole vectors, by the manual's encoding classes: first those behind the portable
// operations, then those that only intrinsics use.

import {
  arrangements,
  BHS,
  BHSD,
  BYTES,
  byOpcode,
  cross,
  elements,
  encodingClass,
  form,
  HS,
  mnemonics,
  ofFloats,
  type Row,
  SD,
} from "./row.js";

const THREE = "<op> Vd.<T>, Vn.<T>, Vm.<T>";
const INTO = "<op> Vda.<T>, Vn.<T>, Vm.<T>";
const TWO = "<op> Vd.<T>, Vn.<T>";
const MISCELLANEOUS = "0 <Q> <U> 01110 <size> 10000 <opcode> 10 Rn";
const FLOAT_MISCELLANEOUS = "0 <Q> <U> 01110 <a> <sz> 10000 <opcode> 10 Rn Rd";
const SHIFT = "0 <Q> <U> 011110 <immhb> <opcode> 1 Rn";
const BY_ELEMENT = "0 <Q> <U> 01111 <size> <LMRm> <opcode> <H> 0 Rn";

const threeSame = byOpcode(THREE, "0 <Q> <U> 01110 <size> 1 Rm <opcode> 1 Rn Rd");
const threeSameInto = byOpcode(INTO, "0 <Q> <U> 01110 <size> 1 Rm <opcode> 1 Rn Rda");
const floatThreeSame = ofFloats(THREE, "0 <Q> <U> 01110 <a> <sz> 1 Rm <opcode> 1 Rn Rd");
const twoRegisters = byOpcode(TWO, `${MISCELLANEOUS} Rd`);
const floatTwoRegisters = ofFloats(TWO, FLOAT_MISCELLANEOUS);
const narrowing = byOpcode("<op><2> V<d>.<T>, Vn.<Tw>", `${MISCELLANEOUS} R<d>`);
const acrossLanes = byOpcode("<op> <E>d, Vn.<T>", "0 <Q> <U> 01110 <size> 11000 <opcode> 10 Rn Rd");
const shiftLeft = byOpcode(`${TWO}, #i`, `${SHIFT} Rd`);
const shiftRight = byOpcode(`${TWO}, #right(i)`, `${SHIFT} Rd`);
const shiftRightInto = byOpcode("<op> Vda.<T>, Vn.<T>, #right(i)", `${SHIFT} Rda`);
const shiftRightNarrowing = byOpcode("<op><2> V<d>.<T>, Vn.<Tw>, #right(i)", `${SHIFT} R<d>`);
const logic = byOpcode(THREE, "0 <Q> <U> 01110 <opcode> 1 Rm 00011 1 Rn Rd");
const logicInto = byOpcode(INTO, "0 <Q> <U> 01110 <opcode> 1 Rm 00011 1 Rn Rda");
const againstZero = byOpcode(`${TWO}, #0`, `${MISCELLANEOUS} Rd`);
const shiftLeftLong = byOpcode("<op><2> Vd.<Tw>, Vn.<T>, #i", `${SHIFT} Rd`);
const byElement = byOpcode("<op> Vd.<T>, Vn.<T>, Vm.<E>[#i]", `${BY_ELEMENT} Rd`);
const byElementInto = byOpcode("<op> Vda.<T>, Vn.<T>, Vm.<E>[#i]", `${BY_ELEMENT} Rda`);
const permute = encodingClass(THREE, "0 <Q> 001110 <size> 0 Rm 0 <opcode> 10 Rn Rd", "opcode");

const LISTS = [1, 2, 3, 4].map((count) => ({ count, len: (count - 1).toString(2).padStart(2, "0") }));
const MODIFIED = "0111100000 i[7:5]";
const MOVES = mnemonics("o", { movi: "0", mvni: "1" });

export const vectorRows = (): Row[] => [
  threeSame(BHSD, {
    add: "0 10000",
    sub: "1 10000",
    sqadd: "0 00001",
    uqadd: "1 00001",
    sqsub: "0 00101",
    uqsub: "1 00101",
    cmgt: "0 00110",
    cmhi: "1 00110",
    cmge: "0 00111",
    cmhs: "1 00111",
    sshl: "0 01000",
    ushl: "1 01000",
    cmtst: "0 10001",
    cmeq: "1 10001",
    addp: "0 10111",
  }),
  threeSame(BHS, { smax: "0 01100", umax: "1 01100", smin: "0 01101", umin: "1 01101", mul: "0 10011" }),
  threeSame(BHS, { smaxp: "0 10100", umaxp: "1 10100", sminp: "0 10101", uminp: "1 10101" }),
  threeSameInto(BHS, { mla: "0 10010", mls: "1 10010" }),
  logic(BYTES, { and: "0 00", bic: "0 01", orr: "0 10", orn: "0 11", eor: "1 00" }),
  logicInto(BYTES, { bsl: "1 01", bit: "1 10", bif: "1 11" }),
  floatThreeSame(SD, {
    fadd: "0 0 11010",
    fsub: "0 1 11010",
    fmul: "1 0 11011",
    fdiv: "1 0 11111",
    fmax: "0 0 11110",
    fmin: "0 1 11110",
    fcmeq: "0 0 11100",
    fcmge: "1 0 11100",
    fcmgt: "1 1 11100",
  }),
  form(INTO, "0 <Q> 0 01110 <a> <sz> 1 Rm 11001 1 Rn Rda", cross(mnemonics("a", { fmla: "0", fmls: "1" }), SD)),

  twoRegisters(BHSD, { abs: "0 01011", neg: "1 01011" }),
  twoRegisters(BYTES, { cnt: "0 00101", mvn: "1 00101" }),
  twoRegisters(BHS, { rev64: "0 00000" }),
  twoRegisters(arrangements("8B 16B 4H 8H"), { rev32: "1 00000" }),
  twoRegisters(BYTES, { rev16: "0 00001" }),
  againstZero(BHSD, { cmgt: "0 01000", cmge: "1 01000", cmeq: "0 01001", cmle: "1 01001", cmlt: "0 01010" }),
  floatTwoRegisters(SD, {
    fabs: "0 1 01111",
    fneg: "1 1 01111",
    fsqrt: "1 1 11111",
    frintn: "0 0 11000",
    frintp: "0 1 11000",
    frintm: "0 0 11001",
    frintz: "0 1 11001",
    fcvtzs: "0 1 11011",
    fcvtzu: "1 1 11011",
    scvtf: "0 0 11101",
    ucvtf: "1 0 11101",
  }),
  narrowing(BHS, { xtn: "0 10010", sqxtun: "1 10010", sqxtn: "0 10100", uqxtn: "1 10100" }),
  form("fcvtn<2> V<d>.<T>, Vn.2D", "0 <Q> 0 01110 0 1 10000 10110 10 Rn R<d>", arrangements("2S 4S")),
  form("fcvtl<2> Vd.2D, Vn.<T>", "0 <Q> 0 01110 0 1 10000 10111 10 Rn Rd", arrangements("2S 4S")),
  acrossLanes(arrangements("8B 16B 4H 8H 4S"), {
    addv: "0 11011",
    smaxv: "0 01010",
    umaxv: "1 01010",
    sminv: "0 11010",
    uminv: "1 11010",
  }),
  form("addp Dd, Vn.2D", "01 0 11110 11 11000 11011 10 Rn Rd"),

  shiftLeft(BHSD, { shl: "0 01010" }),
  shiftRight(BHSD, { sshr: "0 00000", ushr: "1 00000" }),
  shiftRightInto(BHSD, { ssra: "0 00010", usra: "1 00010" }),
  shiftRightNarrowing(BHS, { shrn: "0 10000" }),
  shiftLeftLong(BHS, { sshll: "0 10100", ushll: "1 10100" }),

  byElement(HS, { mul: "0 1000" }),
  byElement(SD, { fmul: "0 1001" }),
  byElementInto(SD, { fmla: "0 0001", fmls: "0 0101" }),

  permute(BHSD, { uzp1: "001", trn1: "010", zip1: "011", uzp2: "101", trn2: "110", zip2: "111" }),
  form("ext Vd.8B, Vn.8B, Vm.8B, #i", "0 0 101110 00 0 Rm 0 0 i:3 0 Rn Rd"),
  form("ext Vd.16B, Vn.16B, Vm.16B, #i", "0 1 101110 00 0 Rm 0 i:4 0 Rn Rd"),
  form("tbl Vd.<T>, {Vn.16B*<count>}, Vm.<T>", "0 <Q> 001110 00 0 Rm 0 <len> 0 00 Rn Rd", cross(BYTES, LISTS)),
  form("tbx Vda.<T>, {Vn.16B*<count>}, Vm.<T>", "0 <Q> 001110 00 0 Rm 0 <len> 1 00 Rn Rda", cross(BYTES, LISTS)),

  form("mov Vd.16B, Vn.16B", "0 1 0 01110 10 1 Rn 00011 1 Rn Rd"),
  form("dup Vd.<T>, Vn.<E>[#i]", "0 <Q> 0 01110000 <imm5> 0 0000 1 Rn Rd", BHSD),
  form("dup Vd.<T>, <R>n", "0 <Q> 0 01110000 <imm5Size> 0 0001 1 Rn Rd", BHSD),
  form("dup <E>d, Vn.<E>[#i]", "01 0 11110000 <imm5> 0 0000 1 Rn Rd", elements("B H S D")),
  form("ins Vda.<E>[#i], <R>n", "0 1 0 01110000 <imm5> 0 0011 1 Rn Rda", elements("B H S D")),
  form("ins Vda.<E>[#i], Vn.<E>[#j]", "0 1 1 01110000 <imm5> 0 <imm4> 1 Rn Rda", elements("B H S D")),
  form("smov Wd, Vn.<E>[#i]", "0 0 0 01110000 <imm5> 0 0101 1 Rn Rd", elements("B H")),
  form("umov Wd, Vn.<E>[#i]", "0 0 0 01110000 <imm5> 0 0111 1 Rn Rd", elements("B H S")),
  form("umov Xd, Vn.D[#i]", "0 1 0 01110000 <imm5> 0 0111 1 Rn Rd", elements("D")),

  form("movi Vd.16B, #i", `0 1 0 ${MODIFIED} 1110 01 i[4:0] Rd`),
  form("<op> Vd.8H, #i, lsl #s*8", `0 1 <o> ${MODIFIED} 10 s:1 0 01 i[4:0] Rd`, MOVES),
  form("<op> Vd.4S, #i, lsl #s*8", `0 1 <o> ${MODIFIED} 0 s:2 0 01 i[4:0] Rd`, MOVES),
  form("movi Vd.2D, #byteMask(i)", `0 1 1 ${MODIFIED} 1110 01 i[4:0] Rd`),
  form("fmov Vd.<T>, #float(i)", `0 1 <sz> ${MODIFIED} 1111 01 i[4:0] Rd`, arrangements("4S 2D")),
];

const DIFFERENT = "0 <Q> <U> 01110 <size> 1 Rm <opcode> 00 Rn";

const long = byOpcode("<op><2> Vd.<Tw>, Vn.<T>, Vm.<T>", `${DIFFERENT} Rd`);
const longInto = byOpcode("<op><2> Vda.<Tw>, Vn.<T>, Vm.<T>", `${DIFFERENT} Rda`);
const wide = byOpcode("<op><2> Vd.<Tw>, Vn.<Tw>, Vm.<T>", `${DIFFERENT} Rd`);
const narrow = byOpcode("<op><2> V<d>.<T>, Vn.<Tw>, Vm.<Tw>", `${DIFFERENT} R<d>`);
const threeExtra = byOpcode("<op> Vda.<T>, Vn.<T>, Vm.<T>", "0 <Q> <U> 01110 <size> 0 Rm 1 <opcode> 1 Rn Rda");
const twoInto = byOpcode("<op> Vda.<T>, Vn.<T>", `${MISCELLANEOUS} Rda`);
const pairsLong = byOpcode("<op> Vd.<Tp>, Vn.<T>", `${MISCELLANEOUS} Rd`);
const pairsLongInto = byOpcode("<op> Vda.<Tp>, Vn.<T>", `${MISCELLANEOUS} Rda`);
const acrossLong = byOpcode("<op> <Ew>d, Vn.<T>", "0 <Q> <U> 01110 <size> 11000 <opcode> 10 Rn Rd");
const floatAcross = ofFloats("<op> <E>d, Vn.<T>", "0 <Q> <U> 01110 <a> <sz> 11000 <opcode> 10 Rn Rd");
const longByElement = byOpcode("<op><2> Vd.<Tw>, Vn.<T>, Vm.<E>[#i]", `${BY_ELEMENT} Rd`);
const longByElementInto = byOpcode("<op><2> Vda.<Tw>, Vn.<T>, Vm.<E>[#i]", `${BY_ELEMENT} Rda`);

/** `<Tp>` has half as many lanes, of twice the size. */
const PAIRED = BHS.map((sizes) => ({ ...sizes, Tp: `${Number.parseInt(String(sizes.T), 10) / 2}${sizes.Ew}` }));
const SINGLES = arrangements("4S");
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
  floatAcross(SINGLES, { fminnmv: "1 1 01100", fminv: "1 1 01111", fmaxnmv: "1 0 01100", fmaxv: "1 0 01111" }),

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
