// The rows of `Sve2`, in the notation of sve-expand.ts. Where lanes differ in size, `T` is the narrow one.

import { type Row, row } from "../table.js";
import {
  bitsOf,
  FLOAT_LANES as FLOATS,
  INTEGER_LANES,
  LANES,
  type Lane,
  SIGNED_LANES as SIGNED,
  UNSIGNED_LANES as UNSIGNED,
} from "../types.js";
import { binary, governed, unary } from "./sve.js";
import { MERGING, THREE } from "./sve-expand.js";

const narrow = (lanes: readonly Lane[]): Lane[] => lanes.filter((lane) => bitsOf(lane) < 64);

const ACCUMULATE = "(addend: V, left: V, right: V): V";
const BY_SIGNED = "(value: V, count: V<{signed}>): V";
const SELECT = "(select: V, left: V, right: V): V";
const RIGHT_COUNT = "count: 1..{B}";
const LEFT_COUNT = "count: 0..{TOP}";
const TERNARY = "z.d, z.d, z.d, z.d";

const widening = (method: string, lanes: readonly Lane[], mnemonic: string, c: string): Row =>
  row(method, "(left: V, right: V): V<{wide}>", narrow(lanes), `${mnemonic} {zw}, {z}, {z}`, c);
const wideningInto = (method: string, lanes: readonly Lane[], mnemonic: string, c: string): Row =>
  row(method, "(addend: V<{wide}>, left: V, right: V): V<{wide}>", narrow(lanes), `${mnemonic} {zw}, {z}, {z}`, c);

/** The rows on the even lanes, whose mnemonics end in `b`, or on the odd ones, whose mnemonics end in `t`. */
function halfOfLanes(which: "Even" | "Odd", b: "b" | "t"): Row[] {
  const kept = which === "Odd" ? "even: V, " : "";
  const shift = (name: string, lanes: readonly Lane[], mnemonic: string, c: string, from = "{wide}"): Row =>
    row(
      `shiftRight${name}${which}`,
      `(${kept}value: V<${from}>, ${RIGHT_COUNT}): V`,
      narrow(lanes),
      `${mnemonic}${b} {z}, {zw}, #`,
      `sv${c}${b}`,
    );
  return [
    ...Object.entries({ add: "add", subtract: "sub" }).flatMap(([name, stem]) => [
      widening(`${name}Widening${which}`, INTEGER_LANES, `{s}${stem}l${b}`, `sv${stem}l${b}`),
      row(
        `${name}Widening${which}`,
        "(left: V<{wide}>, right: V): V<{wide}>",
        narrow(INTEGER_LANES),
        `{s}${stem}w${b} {zw}, {zw}, {z}`,
        `sv${stem}w${b}`,
      ),
      ...Object.entries({ "": "", Rounded: "r" }).map(([rounded, r]) =>
        row(
          `${name}${rounded}HighNarrowing${which}`,
          `(${kept}left: V<{wide}>, right: V<{wide}>): V`,
          narrow(INTEGER_LANES),
          `${r}${stem}hn${b} {z}, {zw}, {zw}`,
          `sv${r}${stem}hn${b}`,
        ),
      ),
    ]),
    widening(`absoluteDifferenceWidening${which}`, INTEGER_LANES, `{s}abdl${b}`, `svabdl${b}`),
    wideningInto(`absoluteDifferenceWideningLowerAndAdd${which}`, INTEGER_LANES, `{s}abal${b}`, `svabal${b}`),
    widening(`multiplyWidening${which}`, INTEGER_LANES, `{s}mull${b}`, `svmull${b}`),
    widening(`multiplyDoublingWideningSaturate${which}`, SIGNED, `sqdmull${b}`, `svqdmull${b}`),
    widening(`polynomialMultiplyWidening${which}`, ["u8", "u32"], `pmull${b}`, `svpmull${b}`),
    ...Object.entries({ Add: "mla", Subtract: "mls" }).flatMap(([name, stem]) => [
      wideningInto(`multiplyWidening${which}And${name}`, INTEGER_LANES, `{s}${stem}l${b}`, `sv${stem}l${b}`),
      wideningInto(`multiplyDoublingWideningAnd${name}Saturate${which}`, SIGNED, `sqd${stem}l${b}`, `svqd${stem}l${b}`),
    ]),
    row(
      `shiftLeftLogicalWidening${which}`,
      `(value: V, ${LEFT_COUNT}): V<{wide}>`,
      narrow(INTEGER_LANES),
      `{s}shll${b} {zw}, {z}, #`,
      `svshll${b}`,
    ),
    ...Object.entries({ "": "", Rounded: "r" }).flatMap(([rounded, r]) => [
      shift(`Logical${rounded}Narrowing`, INTEGER_LANES, `${r}shrn`, `${r}shrn`),
      shift(`Arithmetic${rounded}NarrowingSaturate`, SIGNED, `sq${r}shrn`, `q${r}shrn`),
      shift(`Arithmetic${rounded}NarrowingSaturateUnsigned`, UNSIGNED, `sq${r}shrun`, `q${r}shrun`, "{wideSigned}"),
    ]),
    shift("LogicalRoundedNarrowingSaturate", UNSIGNED, "uqrshrn", "qrshrn"),
  ];
}

const arithmetic = (): Row[] => [
  unary("absSaturate", SIGNED, "sqabs", "svqabs"),
  unary("negateSaturate", SIGNED, "sqneg", "svqneg"),
  unary("reciprocalEstimate", ["u32"], "urecpe", "svrecpe"),
  unary("reciprocalSqrtEstimate", ["u32"], "ursqrte", "svrsqrte"),
  binary("addSaturate", INTEGER_LANES, "{s}qadd", "svqadd"),
  binary("subtractSaturate", INTEGER_LANES, "{s}qsub", "svqsub"),
  governed("addSaturateWithSignedAddend", UNSIGNED, "usqadd", "svsqadd", "(left: V, right: V<{signed}>): V"),
  governed("addSaturateWithUnsignedAddend", SIGNED, "suqadd", "svuqadd", "(left: V, right: V<{unsigned}>): V"),
  governed("fusedAddHalving", INTEGER_LANES, "{s}hadd", "svhadd"),
  governed("fusedAddRoundedHalving", INTEGER_LANES, "{s}rhadd", "svrhadd"),
  governed("fusedSubtractHalving", INTEGER_LANES, "{s}hsub", "svhsub"),
  row("absoluteDifferenceAdd", ACCUMULATE, INTEGER_LANES, `{s}aba ${THREE}`, "svaba"),
  governed("addPairwise", LANES, "{f}addp", "svaddp"),
  row(
    "addPairwiseWideningAndAdd",
    "(left: V<{wide}>, right: V): V<{wide}>",
    narrow(INTEGER_LANES),
    "{s}adalp {zw}, p/m, {z}",
    "svadalp_m",
  ),
  ...["max", "min"].flatMap((name) => [
    governed(`${name}Pairwise`, LANES, `{s}${name}p`, `sv${name}p`),
    governed(`${name}NumberPairwise`, FLOATS, `f${name}nmp`, `sv${name}nmp`),
  ]),
  widening("addWideningEvenOdd", SIGNED, "saddlbt", "svaddlbt"),
  widening("subtractWideningEvenOdd", SIGNED, "ssublbt", "svsublbt"),
  widening("subtractWideningOddEven", SIGNED, "ssubltb", "svsubltb"),
  binary("multiplyDoublingSaturateHigh", SIGNED, "sqdmulh", "svqdmulh"),
  binary("multiplyRoundedDoublingSaturateHigh", SIGNED, "sqrdmulh", "svqrdmulh"),
  binary("polynomialMultiply", ["u8"], "pmul", "svpmul"),
  ...Object.entries({ Add: "mla", Subtract: "mls" }).flatMap(([name, stem]) => [
    row(`multiplyRoundedDoublingSaturateAnd${name}High`, ACCUMULATE, SIGNED, `sqrd${stem}h ${THREE}`, `svqrd${stem}h`),
    wideningInto(`multiplyDoublingWideningAnd${name}SaturateEvenOdd`, SIGNED, `sqd${stem}lbt`, `svqd${stem}lbt`),
  ]),
];

const bits = (): Row[] => [
  row("xor", "(value1: V, value2: V, value3: V): V", INTEGER_LANES, `eor3 ${TERNARY}`, "sveor3"),
  row("bitwiseClearXor", "(xor: V, value: V, cleared: V): V", INTEGER_LANES, `bcax ${TERNARY}`, "svbcax"),
  ...Object.entries({ "": "bsl", LeftInverted: "bsl1n", RightInverted: "bsl2n" }).map(([suffix, mnemonic]) =>
    row(
      `bitwiseSelect${suffix}`,
      SELECT,
      INTEGER_LANES,
      `${mnemonic} ${TERNARY}`,
      `sv${mnemonic}(left, right, select)`,
      {
        order: [1, 2, 0],
      },
    ),
  ),
  row("xorRotateRight", `(left: V, right: V, ${RIGHT_COUNT}): V`, INTEGER_LANES, `xar ${THREE}, #`, "svxar"),
  row("interleavingXorEvenOdd", "(odd: V, left: V, right: V): V", INTEGER_LANES, `eorbt ${THREE}`, "sveorbt"),
  row("interleavingXorOddEven", "(even: V, left: V, right: V): V", INTEGER_LANES, `eortb ${THREE}`, "sveortb"),
  row(
    "vectorTableLookupExtension",
    "(defaultValues: V, data: V, indices: V<{unsigned}>): V",
    LANES,
    `tbx ${THREE}`,
    "svtbx",
  ),
  governed("shiftArithmeticSaturate", SIGNED, "sqshl", "svqshl", BY_SIGNED),
  governed("shiftLeftLogicalSaturate", UNSIGNED, "uqshl", "svqshl", BY_SIGNED),
  row(
    "shiftLeftLogicalSaturateUnsigned",
    `(value: V, ${LEFT_COUNT}): V<{unsigned}>`,
    SIGNED,
    `sqshlu ${MERGING}, #`,
    "svqshlu_m",
  ),
  row("shiftLeftAndInsert", `(left: V, right: V, ${LEFT_COUNT}): V`, INTEGER_LANES, "sli {z}, {z}, #", "svsli"),
  row("shiftRightAndInsert", `(left: V, right: V, ${RIGHT_COUNT}): V`, INTEGER_LANES, "sri {z}, {z}, #", "svsri"),
  ...Object.entries({ Arithmetic: SIGNED, Logical: UNSIGNED }).flatMap(([kind, lanes]) => [
    governed(`shift${kind}Rounded`, lanes, "{s}rshl", "svrshl", BY_SIGNED),
    governed(`shift${kind}RoundedSaturate`, lanes, "{s}qrshl", "svqrshl", BY_SIGNED),
    row(`shiftRight${kind}Rounded`, `(value: V, ${RIGHT_COUNT}): V`, lanes, `{s}rshr ${MERGING}, #`, "svrshr_m"),
    row(`shiftRight${kind}Add`, `(addend: V, value: V, ${RIGHT_COUNT}): V`, lanes, "{s}sra {z}, {z}, #", "svsra"),
    row(
      `shiftRight${kind}RoundedAdd`,
      `(addend: V, value: V, ${RIGHT_COUNT}): V`,
      lanes,
      "{s}rsra {z}, {z}, #",
      "svrsra",
    ),
  ]),
];

export const sve2Rows = (): Row[] => [
  ...arithmetic(),
  ...bits(),
  ...halfOfLanes("Even", "b"),
  ...halfOfLanes("Odd", "t"),
];
