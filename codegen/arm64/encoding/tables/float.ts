// Scalar floating point.

import { cross, elements, encodingClass, form, type Row, WX } from "./row.js";

const FLOATS = elements("S D");

const oneSource = encodingClass("<op> <E>d, <E>n", "000 11110 0 <sz> 1 00 <opcode> 10000 Rn Rd", "opcode");
const twoSources = encodingClass("<op> <E>d, <E>n, <E>m", "000 11110 0 <sz> 1 Rm <opcode> 10 Rn Rd", "opcode");
const fused = encodingClass("<op> <E>d, <E>n, <E>m, <E>a", "000 11111 0 <sz> <o1> Rm <o0> Ra Rn Rd", "o1 o0");
const fromInteger = encodingClass("<op> <E>d, <R>n", "<sf> 00 11110 0 <sz> 1 00 01 <U> 000000 Rn Rd", "U");
const toInteger = encodingClass("<op> <R>d, <E>n", "<sf> 00 11110 0 <sz> 1 11 00 <U> 000000 Rn Rd", "U");

export const floatRows = (): Row[] => [
  oneSource(FLOATS, {
    fmov: "0000",
    fabs: "0001",
    fneg: "0010",
    fsqrt: "0011",
    frintn: "1000",
    frintp: "1001",
    frintm: "1010",
    frintz: "1011",
    frinta: "1100",
  }),
  form("fcvt Dd, Sn", "000 11110 00 1 0001 01 10000 Rn Rd"),
  form("fcvt Sd, Dn", "000 11110 01 1 0001 00 10000 Rn Rd"),
  twoSources(FLOATS, {
    fmul: "0000",
    fdiv: "0001",
    fadd: "0010",
    fsub: "0011",
    fmax: "0100",
    fmin: "0101",
    fmaxnm: "0110",
    fminnm: "0111",
    fnmul: "1000",
  }),
  fused(FLOATS, { fmadd: "0 0", fmsub: "0 1", fnmadd: "1 0", fnmsub: "1 1" }),
  form("fcmp <E>n, <E>m", "000 11110 0 <sz> 1 Rm 00 1000 Rn 00000", FLOATS),
  form("fcmp <E>n, #0.0", "000 11110 0 <sz> 1 00000 00 1000 Rn 01000", FLOATS),
  form("fcsel <E>d, <E>n, <E>m, #condition(c)", "000 11110 0 <sz> 1 Rm c:4 11 Rn Rd", FLOATS),
  form("fmov <E>d, #float(i)", "000 11110 0 <sz> 1 i:8 100 00000 Rd", FLOATS),

  form("fmov <R>d, <E>n", "<sz> 00 11110 0 <sz> 1 00 110 000000 Rn Rd", FLOATS),
  form("fmov <E>d, <R>n", "<sz> 00 11110 0 <sz> 1 00 111 000000 Rn Rd", FLOATS),
  fromInteger(cross(FLOATS, WX), { scvtf: "0", ucvtf: "1" }),
  toInteger(cross(FLOATS, WX), { fcvtzs: "0", fcvtzu: "1" }),
];
