// The rows of `Sve`, in the notation of sve-expand.ts.

import { BINARY, F32, F64, type Row, type RowOptions, row, SWAPPED, UNARY } from "../table.js";
import {
  bitsOf,
  bytesOf,
  DOTNET_NAMES,
  FLOAT_LANES as FLOATS,
  INTEGER_LANES,
  integerLane,
  isSigned,
  LANES,
  type Lane,
  SIGNED_LANES as SIGNED,
  UNSIGNED_LANES as UNSIGNED,
} from "../types.js";
import { ALL_LANES, GOVERNED, IN_PLACE, MERGING, THREE } from "./sve-expand.js";

const atLeast = (bits: number, lanes: readonly Lane[]): Lane[] => lanes.filter((lane) => bitsOf(lane) >= bits);

const ACCUMULATE = "(addend: V, left: V, right: V): V";
const TO_UNSIGNED = "(value: V): V<{unsigned}>";

export const binary = (method: string, lanes: readonly Lane[], mnemonic: string, c: string): Row =>
  row(method, BINARY, lanes, `${mnemonic} ${THREE}`, c);
export const governed = (
  method: string,
  lanes: readonly Lane[],
  mnemonic: string,
  c: string,
  signature = BINARY,
): Row => row(method, signature, lanes, `${mnemonic} ${GOVERNED}`, `${c}_m`);
export const unary = (method: string, lanes: readonly Lane[], mnemonic: string, c: string, signature = UNARY): Row =>
  row(method, signature, lanes, `${mnemonic} ${MERGING}`, `${c}_m`, IN_PLACE);

/** A unary instruction whose result has other lanes, so that its twin cannot merge into its source. */
const changing = (method: string, lanes: readonly Lane[], mnemonic: string, c: string, signature: string): Row =>
  row(method, signature, lanes, `${mnemonic} ${MERGING}`, `${c}_x(${ALL_LANES}, value)`, IN_PLACE);
const across = (method: string, lanes: readonly Lane[], mnemonic: string, c: string): Row =>
  row(method, UNARY, lanes, `${mnemonic} {e}, p, {z}`, `${c}(${ALL_LANES}, value)`);
const logical = (method: string, mnemonic: string): Row =>
  row(method, BINARY, INTEGER_LANES, `${mnemonic} z.d, z.d, z.d`, `sv${mnemonic}_m`);

const arithmetic = (): Row[] => [
  row("add", BINARY, LANES, `{f}add ${THREE}`, "svadd_m"),
  row("subtract", BINARY, LANES, `{f}sub ${THREE}`, "svsub_m"),
  row("multiply", BINARY, FLOATS, `fmul ${THREE}`, "svmul_m"),
  governed("multiply", INTEGER_LANES, "mul", "svmul"),
  governed("divide", atLeast(32, LANES), "{s}div", "svdiv"),
  binary("addSaturate", INTEGER_LANES, "{s}qadd", "svqadd"),
  binary("subtractSaturate", INTEGER_LANES, "{s}qsub", "svqsub"),
  governed("absoluteDifference", LANES, "{s}abd", "svabd"),
  unary("abs", [...SIGNED, ...FLOATS], "{f}abs", "svabs"),
  unary("negate", [...SIGNED, ...FLOATS], "{f}neg", "svneg"),
  governed("multiplyAdd", INTEGER_LANES, "mla", "svmla", ACCUMULATE),
  governed("multiplySubtract", INTEGER_LANES, "mls", "svmls", ACCUMULATE),
  row(
    "dotProduct",
    "(addend: V, left: V<{quarter}>, right: V<{quarter}>): V",
    atLeast(32, INTEGER_LANES),
    "{s}dot {z}, {zq}, {zq}",
    "svdot",
  ),
  ...["max", "min"].flatMap((name) => [
    governed(name, LANES, `{s}${name}`, `sv${name}`),
    governed(`${name}Number`, FLOATS, `f${name}nm`, `sv${name}nm`),
    across(`${name}Across`, LANES, `{s}${name}v`, `sv${name}v`),
    across(`${name}NumberAcross`, FLOATS, `f${name}nmv`, `sv${name}nmv`),
  ]),
  across("addAcross", FLOATS, "faddv", "svaddv"),
  row("addAcross", "(value: V): V<i64>", SIGNED.slice(0, 3), "saddv d, p, {z}", `svaddv(${ALL_LANES}, value)`),
  row("addAcross", "(value: V): V<u64>", UNSIGNED, "uaddv d, p, {z}", `svaddv(${ALL_LANES}, value)`),
  across("addAcross", ["i64"], "uaddv", "svaddv"),
  row(
    "addSequentialAcross",
    "(initial: V, value: V): V",
    FLOATS,
    "fadda {e}, p, {e}, {z}",
    `svadda(${ALL_LANES}, svlasta(svpfalse(), initial), value)`,
  ),
  ...[0, 1, 2, 3].flatMap((shift) =>
    ["{signed}", "T"].map((index) =>
      row(
        `compute${8 << shift}BitAddresses`,
        `(bases: V, indices: V<${index}>): V`,
        ["u32", "u64"],
        "adr {z}, [{z}, {z}, lsl #]",
        shift === 0 ? "svadrb_offset" : `svadr${"bhwd"[shift]}_index`,
        { immediate: shift },
      ),
    ),
  ),
];

const floats = (): Row[] => [
  governed("fusedMultiplyAdd", FLOATS, "fmla", "svmla", ACCUMULATE),
  governed("fusedMultiplySubtract", FLOATS, "fmls", "svmls", ACCUMULATE),
  governed("fusedMultiplyAddNegated", FLOATS, "fnmla", "svnmla", ACCUMULATE),
  governed("fusedMultiplySubtractNegated", FLOATS, "fnmls", "svnmls", ACCUMULATE),
  governed("multiplyExtended", FLOATS, "fmulx", "svmulx"),
  governed("scale", FLOATS, "fscale", "svscale", "(left: V, right: V<{signed}>): V"),
  unary("sqrt", FLOATS, "fsqrt", "svsqrt"),
  unary("reciprocalExponent", FLOATS, "frecpx", "svrecpx"),
  row("reciprocalEstimate", UNARY, FLOATS, "frecpe {z}, {z}", "svrecpe"),
  row("reciprocalSqrtEstimate", UNARY, FLOATS, "frsqrte {z}, {z}", "svrsqrte"),
  binary("reciprocalStep", FLOATS, "frecps", "svrecps"),
  binary("reciprocalSqrtStep", FLOATS, "frsqrts", "svrsqrts"),
  ...Object.entries({
    AwayFromZero: "a",
    ToNearest: "n",
    ToNegativeInfinity: "m",
    ToPositiveInfinity: "p",
    ToZero: "z",
  }).map(([name, mode]) => unary(`round${name}`, FLOATS, `frint${mode}`, `svrint${mode}`)),
  ...FLOATS.flatMap((float) => [
    ...[true, false].flatMap((signed) => {
      const [lane, s] = [integerLane(bitsOf(float), signed), signed ? "s" : "u"];
      return [
        changing(`convertTo${DOTNET_NAMES[float]}`, [lane], `${s}cvtf`, "svcvt_f{B}", `(value: V): V<${float}>`),
        changing(`convertTo${DOTNET_NAMES[lane]}`, [float], `fcvtz${s}`, `svcvt_${s}{B}`, `(value: V): V<${lane}>`),
      ];
    }),
    row("floatingPointExponentialAccelerator", "(value: V<{unsigned}>): V", [float], "fexpa {z}, {z}", "svexpa"),
  ]),
  row("convertToDouble", "(value: V): V<f64>", F32, "fcvt z.d, p/m, z.s", `svcvt_f64_x(${ALL_LANES}, value)`, IN_PLACE),
  row("convertToSingle", "(value: V): V<f32>", F64, "fcvt z.s, p/m, z.d", `svcvt_f32_x(${ALL_LANES}, value)`, IN_PLACE),
  row("trigonometricStartingValue", "(value: V, sign: V<{unsigned}>): V", FLOATS, `ftsmul ${THREE}`, "svtsmul"),
  row("trigonometricSelectCoefficient", "(value: V, selector: V<{unsigned}>): V", FLOATS, `ftssel ${THREE}`, "svtssel"),
  row(
    "trigonometricMultiplyAddCoefficient",
    "(left: V, right: V, control: 0..7): V",
    FLOATS,
    `ftmad ${THREE}, #`,
    "svtmad",
  ),
];

const BY_LANE = "(left: V, right: V<{unsigned}>): V";

const bits = (): Row[] => [
  logical("and", "and"),
  logical("or", "orr"),
  logical("xor", "eor"),
  logical("bitwiseClear", "bic"),
  unary("not", INTEGER_LANES, "not", "svnot"),
  unary("booleanNot", INTEGER_LANES, "cnot", "svcnot"),
  across("andAcross", INTEGER_LANES, "andv", "svandv"),
  across("orAcross", INTEGER_LANES, "orv", "svorv"),
  across("xorAcross", INTEGER_LANES, "eorv", "sveorv"),
  changing("leadingSignCount", SIGNED, "cls", "svcls", TO_UNSIGNED),
  changing("leadingZeroCount", INTEGER_LANES, "clz", "svclz", TO_UNSIGNED),
  changing("popCount", LANES, "cnt", "svcnt", TO_UNSIGNED),
  unary("reverseBits", INTEGER_LANES, "rbit", "svrbit"),
  governed("shiftLeftLogical", INTEGER_LANES, "lsl", "svlsl", BY_LANE),
  governed("shiftRightArithmetic", SIGNED, "asr", "svasr", BY_LANE),
  governed("shiftRightLogical", UNSIGNED, "lsr", "svlsr", BY_LANE),
  row("shiftRightArithmeticForDivide", "(value: V, control: 1..{B}): V", SIGNED, `asrd ${MERGING}, #`, "svasrd_m"),
  ...[..."bhw"].flatMap((letter, log) => [
    unary(`reverseElement${8 << log}`, atLeast(16 << log, INTEGER_LANES), `rev${letter}`, `svrev${letter}`),
    unary(`signExtend${8 << log}`, atLeast(16 << log, SIGNED), `sxt${letter}`, `svext${letter}`),
    unary(`zeroExtend${8 << log}`, atLeast(16 << log, UNSIGNED), `uxt${letter}`, `svext${letter}`),
  ]),
  ...Object.entries({ sign: SIGNED, zero: UNSIGNED }).flatMap(([kind, lanes]) =>
    Object.entries({ Lower: "lo", Upper: "hi" }).map(([half, suffix]) =>
      row(
        `${kind}ExtendWidening${half}`,
        "(value: V): V<{wide}>",
        lanes.slice(0, 3),
        `{s}unpk${suffix} {zw}, {z}`,
        `svunpk${suffix}`,
      ),
    ),
  ),
];

const ZIPS = {
  zipLow: "zip1",
  zipHigh: "zip2",
  unzipEven: "uzp1",
  unzipOdd: "uzp2",
  transposeEven: "trn1",
  transposeOdd: "trn2",
};
const CHOOSE = "(mask: M, left: V, right: V): V";

const permutations = (): Row[] => [
  ...Object.entries(ZIPS).map(([method, mnemonic]) => binary(method, LANES, mnemonic, `sv${mnemonic}`)),
  row("reverseElement", UNARY, LANES, "rev {z}, {z}", "svrev"),
  row("vectorTableLookup", "(data: V, indices: V<{unsigned}>): V", LANES, "tbl {z}, {{z}}, {z}", "svtbl"),
  row("duplicateSelectedScalarToVector", "(data: V, lane: 0..{DUP}): V", LANES, "dup {z}, {z}[#]", "svdup_lane"),
  row("extractVector", "(upper: V, lower: V, lane: 0..{EXT}): V", LANES, "ext z.b, z.b, z.b, #", "svext", {
    countsBytes: true,
  }),
  row("insertIntoShiftedVector", "(left: V, right: T): V", INTEGER_LANES, "insr {z}, {r}", "svinsr"),
  row("insertIntoShiftedVector", "(left: V, right: T): V", FLOATS, "insr {z}, {e}", "svinsr"),
  row("conditionalSelect", CHOOSE, LANES, "sel {z}, p, {z}, {z}", "svsel"),
  row("splice", CHOOSE, LANES, "splice {z}, p, {z}, {z}", "svsplice"),
  row("compact", "(mask: M, value: V): V", atLeast(32, LANES), "compact {z}, p, {z}", "svcompact"),
  ...Object.entries({ AfterLast: "a", Last: "b" }).flatMap(([which, letter]) => [
    ...Object.entries({ "": "V", Scalar: "T" }).map(([suffix, result]) =>
      row(
        `extract${which}ActiveElement${suffix}`,
        `(mask: M, data: V): ${result}`,
        LANES,
        `last${letter} {e}, p, {z}`,
        `svlast${letter}`,
      ),
    ),
    row(
      `conditionalExtract${which}ActiveElementAndReplicate`,
      "(mask: M, defaultValues: V, data: V): V",
      LANES,
      `clast${letter} {z}, p, {z}, {z}`,
      `svclast${letter}`,
    ),
  ]),
];

const compare = (method: string, lanes: readonly Lane[], mnemonic: string, c: string, options?: RowOptions): Row =>
  row(
    method,
    "(left: V, right: V): M",
    lanes,
    `${mnemonic} p.{e}, p/z, {z}, {z}`,
    `${c}(${ALL_LANES}, left, right)`,
    options,
  );

const PATTERN = "pattern: 0..31";
const EVERY_LANE: RowOptions = { immediate: 31 };

const predicates = (): Row[] => [
  compare("compareEqual", LANES, "{cm}eq", "svcmpeq"),
  compare("compareNotEqualTo", LANES, "{cm}ne", "svcmpne"),
  compare("compareUnordered", FLOATS, "fcmuo", "svcmpuo"),
  ...Object.entries({ "": "t", OrEqual: "e" }).flatMap(([orEqual, t]) => [
    compare(`compareGreaterThan${orEqual}`, LANES, `{g${t}}`, `svcmpg${t}`),
    compare(`compareLessThan${orEqual}`, LANES, `{g${t}}`, `svcmpl${t}`, SWAPPED),
    compare(`absoluteCompareGreaterThan${orEqual}`, FLOATS, `facg${t}`, `svacg${t}`),
    compare(`absoluteCompareLessThan${orEqual}`, FLOATS, `facg${t}`, `svacl${t}`, SWAPPED),
    ...(["int", "i32", "i64", "u32", "u64"] as const).map((bound) =>
      row(
        `createWhileLessThan${orEqual}Mask{B}Bit`,
        `(left: ${bound}, right: ${bound}): M`,
        UNSIGNED,
        `whilel${bound[0] === "i" ? t : orEqual ? "s" : "o"} p.{e}, ${bound.endsWith("32") ? "w, w" : "x, x"}`,
        `svwhilel${t}_b{B}`,
      ),
    ),
  ]),
  ...LANES.flatMap((lane) => [
    row(`createTrueMask${DOTNET_NAMES[lane]}`, "(): M", [lane], "ptrue p.{e}, #", "svptrue_b{B}", EVERY_LANE),
    row(`createTrueMask${DOTNET_NAMES[lane]}`, `(${PATTERN}): M`, [lane], "ptrue p.{e}, #", "svptrue_pat_b{B}"),
    row(`createFalseMask${DOTNET_NAMES[lane]}`, "(): M", [lane], "pfalse p.b", "svpfalse"),
  ]),
  row("count{B}BitElements", "(): u64", UNSIGNED, "cnt{m} x, #", "svcnt{m}", EVERY_LANE),
  row("count{B}BitElements", `(${PATTERN}): u64`, UNSIGNED, "cnt{m} x, #", "svcnt{m}_pat"),
  row("getActiveElementCount", "(mask: M, from: M): u64", LANES, "cntp x, p, p.{e}", "svcntp_b{B}"),
  ...Object.entries({ After: "a", Before: "b" }).flatMap(([when, letter]) => [
    row(
      `createBreak${when}Mask`,
      "(mask: M, from: M): M",
      INTEGER_LANES,
      `brk${letter} p.b, p/z, p.b`,
      `svbrk${letter}_z`,
    ),
    row(
      `createBreak${when}PropagateMask`,
      "(mask: M, left: M, right: M): M",
      INTEGER_LANES,
      `brkp${letter} p.b, p/z, p.b, p.b`,
      `svbrkp${letter}_z`,
    ),
  ]),
  row("createMaskForFirstActiveElement", "(mask: M, from: M): M", INTEGER_LANES, "pfirst p.b, p, p.b", "svpfirst"),
  row("createMaskForNextActiveElement", "(mask: M, from: M): M", UNSIGNED, "pnext p.{e}, p, p.{e}", "svpnext_b{B}"),
  ...(
    [
      ["Any", "ne"],
      ["First", "mi"],
      ["Last", "lo"],
    ] as const
  ).map(([which, armCondition]) =>
    row(
      `test${which}True`,
      "(mask: M, from: M): boolean",
      INTEGER_LANES,
      "ptest p, p.b",
      `svptest_${which.toLowerCase()}`,
      {
        shape: "flags",
        armCondition,
      },
    ),
  ),
];

const load = (method: string, lanes: readonly Lane[], from: string, mnemonic: string, c: string): Row =>
  row(method, `(mask: M, array: ${from}[]): V`, lanes, `${mnemonic} {{z}}, p/z`, c, { shape: "maskedLoad" });
const store = (method: string, lanes: readonly Lane[], to: string, mnemonic: string, c: string): Row =>
  row(method, `(mask: M, array: mut ${to}[], data: V): void`, lanes, `${mnemonic} {{z}}, p`, c, {
    shape: "maskedStore",
  });

const memory = (): Row[] => [
  row(
    "gatherVector",
    "(mask: M, array: T[], indices: V<{signed}>): V",
    atLeast(32, LANES),
    "ld1{m} {{z}}, p/z, {indexed}",
    "svld1_gather_index",
    { shape: "gather" },
  ),
  row(
    "scatter",
    "(mask: M, array: mut T[], indices: V<{signed}>, data: V): void",
    atLeast(32, LANES),
    "st1{m} {{z}}, p, {indexed}",
    "svst1_scatter_index",
    { shape: "scatter" },
  ),
  load("loadVector", LANES, "T", "ld1{m}", "svld1"),
  load("loadVectorNonTemporal", LANES, "T", "ldnt1{m}", "svldnt1"),
  store("storeAndZip", LANES, "T", "st1{m}", "svst1"),
  store("storeNonTemporal", LANES, "T", "stnt1{m}", "svstnt1"),
  ...INTEGER_LANES.flatMap((narrow) =>
    atLeast(2 * bitsOf(narrow), INTEGER_LANES).flatMap((lane) => {
      const size = "bhw"[Math.log2(bytesOf(narrow))];
      const [kind, s, c] = isSigned(narrow) ? ["Sign", "s", "s"] : ["Zero", "", "u"];
      const method = `loadVector${DOTNET_NAMES[narrow]}${kind}ExtendTo${DOTNET_NAMES[lane]}`;
      const extending = load(method, [lane], narrow, `ld1${s}${size}`, `svld1${c}${size}_{t}`);
      if (isSigned(narrow) !== isSigned(lane)) return [extending];
      return [extending, store("storeNarrowing", [lane], narrow, `st1${size}`, `svst1${size}`)];
    }),
  ),
];

export const sveRows = (): Row[] =>
  [arithmetic, floats, bits, permutations, predicates, memory].flatMap((rows) => rows());
