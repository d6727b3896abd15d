// Conversions between lane types, and between vectors and scalars.
//
// .NET names a vector conversion after its result, so those rows are derived from pairs of lanes. The width of a home
// is that of the wider side; the narrower side is never less than 128 bits, of which only the low part then counts.

import { bitsOf, DOTNET_NAMES, FLOAT_LANES as FLOATS, isFloat, isSigned, type Lane } from "../types.js";
import { cSuffix, mnemonicSuffix } from "./expand.js";
import {
  at,
  BYTES,
  DWORDS,
  evex,
  F32,
  F64,
  type Family,
  type Group,
  general,
  group,
  type Home,
  integersFrom,
  LARGE,
  QWORDS,
  type Row,
  row,
  SMALL,
  SSE_FLOATS,
  SWAPPED,
  type Width,
  WORDS,
  withRounding,
  xmm,
  ymm,
  zmm,
} from "./row.js";

type Converter = (from: Lane, to: Lane, width: Width) => Row[];

const sideBits = (lane: Lane, other: Lane, width: Width): number =>
  Math.max(128, width * Math.min(1, bitsOf(lane) / bitsOf(other)));

function conversion(from: Lane, to: Lane, width: Width, instruction: string, c: string, suffix = ""): Row {
  const [source, result] = [sideBits(from, to, width), sideBits(to, from, width)];
  const signature = `(value: Vector${source}<${from}>): Vector${result}<${to}>`;
  return row(`convertToVector${result}${DOTNET_NAMES[to]}${suffix}`, signature, [from], instruction, c);
}

/** The source's sign picks the extension. */
const extend: Converter = (from, to, width) => {
  const instruction = `pmov${isSigned(from) ? "s" : "z"}x{b}${mnemonicSuffix(to)}`;
  return [conversion(from, to, width, instruction, `{mm}_cvt{epu}_${cSuffix(to, true)}`)];
};

const extendOrLoad: Converter = (from, to, width) =>
  extend(from, to, width).flatMap((extension) => [
    extension,
    {
      ...extension,
      signature: `(array: T[], index: int): V<${to}>`,
      c: `${extension.c}(*(__m128i_u *)array)`,
      touches: ((width / 8) * bitsOf(from)) / bitsOf(to),
    },
  ]);

/** By truncation, and between lanes of one signedness also by saturation. */
const narrow: Converter = (from, to, width) => {
  const variant = (infix: string, suffix?: string): Row =>
    conversion(
      from,
      to,
      width,
      `vpmov${infix}{b}${mnemonicSuffix(to)}`,
      `{mm}_cvt${infix}{epi}_${cSuffix(to, true)}`,
      suffix,
    );
  return isSigned(from) === isSigned(to) ? [variant(""), variant("{u}s", "WithSaturation")] : [variant("")];
};

/** A lane in the mnemonic of a numeric conversion: `dq`, `uqq`, `ps`. */
const numericName = (lane: Lane): string =>
  isFloat(lane) ? mnemonicSuffix(lane) : `${isSigned(lane) ? "" : "u"}${mnemonicSuffix(lane)}q`;

/** To or from floats; to integers both by rounding and by truncation. */
const numeric: Converter = (from, to, width) => {
  const prefix = [from, to].every((lane) => isFloat(lane) || lane === "i32") ? "" : "v";
  const variant = (stem: string, suffix?: string): Row =>
    conversion(
      from,
      to,
      width,
      `${prefix}${stem}${numericName(from)}2${numericName(to)}`,
      `{mm}_${stem}{epu}_${cSuffix(to)}`,
      suffix,
    );
  return isFloat(to) ? [variant("cvt")] : [variant("cvt"), variant("cvtt", "WithTruncation")];
};

/** Every conversion from one of `sources` to one of `results`. */
const pairs = (
  homes: readonly Home[],
  converter: Converter,
  sources: readonly Lane[],
  results: readonly Lane[],
): Group[] =>
  homes.map((home) =>
    group(
      at(home),
      sources.flatMap((from) => results.flatMap((to) => converter(from, to, home.width))),
    ),
  );

/** The conversions of lane 0 to and from a general register, which are EVEX-only if it is unsigned. */
function scalars(integer: Lane): Row[] {
  const [v, si, c] = isSigned(integer) ? ["", "si", `si${bitsOf(integer)}`] : ["v", "usi", integer];
  const [method, signature] = [`convertTo${DOTNET_NAMES[integer]}`, `(value: V): ${integer}`];
  const insert = `(upper: V, value: ${integer}): V`;
  return [
    row(method, signature, FLOATS, `${v}cvt{ss}2${si}`, `_mm_cvt{ss}_${c}`),
    row(`${method}WithTruncation`, signature, FLOATS, `${v}cvtt{ss}2${si}`, `_mm_cvtt{ss}_${c}`),
    row("convertScalarToVector128Single", insert, F32, `${v}cvt${si}2ss`, `_mm_cvt${c}_ss`),
    row("convertScalarToVector128Double", insert, F64, `${v}cvt${si}2sd`, `_mm_cvt${c}_sd`),
  ];
}

const moves = (lane: Lane): Row[] => [
  row(`convertTo${DOTNET_NAMES[lane]}`, "(value: V): T", [lane], "mov{b}", "_mm_cvtsi128_si{B}"),
  row(`convertScalarToVector128${DOTNET_NAMES[lane]}`, "(value: T): V", [lane], "mov{b}", "_mm_cvtsi{B}_si128"),
];

/** Half-precision and bfloat16 numbers are held in `u16` lanes. */
const halves = (home: Home): Group => {
  const half = `Vector${sideBits("u16", "f32", home.width)}`;
  return group(at(home), [
    row("convertToVector{W}Single", `(value: ${half}<u16>): V`, F32, "vcvtph2ps", "{mm}_cvtph_ps"),
    row(`convertTo${half}Half`, `(value: V, mode: 0..15): ${half}<u16>`, F32, "vcvtps2ph", "{mm}_cvtps_ph"),
  ]);
};

const bfloats = (home: Home): Group => {
  const half = `Vector${sideBits("u16", "f32", home.width)}`;
  const [pair, c] = ["(lower: V, upper: V): V<u16>", "{mm}_cvtne2ps_pbh(upper, lower)"];
  return group(at(home), [
    row(`convertTo${half}BFloat16`, `(value: V): ${half}<u16>`, F32, "vcvtneps2bf16", "{mm}_cvtneps_pbh"),
    row("convertToVector{W}BFloat16", pair, F32, "vcvtne2ps2bf16", c, SWAPPED),
  ]);
};

/** The rows of a converter that can round, with the direction as a parameter. */
const directed: Converter = (from, to, width) => [withRounding(numeric(from, to, width)[0])];

/** A 32-bit integer always fits a double. */
const directedScalars = (integer: Lane): Row[] =>
  scalars(integer)
    .filter(({ method }) => !method.endsWith("Truncation") && !(method.endsWith("Double") && bitsOf(integer) === 32))
    .map(withRounding);

const NARROW_SCALAR = "(upper: V, value: V<f64>): V";

export const CONVERSIONS: Family = () => {
  const extending = [xmm("Sse41"), ymm("Avx2")];
  const floating = [xmm("Sse2"), ymm("Avx"), zmm("Avx512F")];
  return [
    ...pairs(extending, extendOrLoad, BYTES, ["i16"]),
    ...pairs(extending, extendOrLoad, SMALL, ["i32"]),
    ...pairs(extending, extendOrLoad, [...SMALL, ...DWORDS], ["i64"]),
    ...pairs([zmm("Avx512BW")], extend, BYTES, WORDS),
    ...pairs([zmm("Avx512F")], extend, SMALL, LARGE),
    ...pairs([zmm("Avx512F")], extend, DWORDS, QWORDS),

    ...pairs(evex("Avx512BW"), narrow, WORDS, BYTES),
    ...pairs(evex("Avx512F"), narrow, LARGE, SMALL),
    ...pairs(evex("Avx512F"), narrow, QWORDS, DWORDS),
    group(integersFrom("Sse2"), [
      row("packSignedSaturate", "(left: V, right: V): V<i8>", ["i16"], "packsswb", "{mm}_packs_epi16"),
      row("packUnsignedSaturate", "(left: V, right: V): V<u8>", ["i16"], "packuswb", "{mm}_packus_epi16"),
    ]),
    group(at(xmm("Sse2"), ymm("Avx2"), zmm("Avx512BW")), [
      row("packSignedSaturate", "(left: V, right: V): V<i16>", ["i32"], "packssdw", "{mm}_packs_epi32"),
    ]),
    group(at(extending, zmm("Avx512BW")), [
      row("packUnsignedSaturate", "(left: V, right: V): V<u16>", ["i32"], "packusdw", "{mm}_packus_epi32"),
    ]),

    ...pairs(floating, numeric, ["i32", "f64"], F32),
    ...pairs(floating, numeric, ["i32", "f32"], F64),
    ...pairs(floating, numeric, FLOATS, ["i32"]),
    ...pairs(evex("Avx512F"), numeric, ["u32"], FLOATS),
    ...pairs(evex("Avx512F"), numeric, FLOATS, ["u32"]),
    ...pairs(evex("Avx512DQ"), numeric, QWORDS, FLOATS),
    ...pairs(evex("Avx512DQ"), numeric, FLOATS, QWORDS),
    ...[xmm("F16c"), ymm("F16c"), zmm("F16c.V512")].map(halves),
    ...evex("Avx512Bf16").map(bfloats),

    group(SSE_FLOATS, scalars("i32")),
    group(at(xmm("Sse.X64", F32), xmm("Sse2.X64", F64)), scalars("i64")),
    group(at(xmm("Avx512F")), scalars("u32")),
    group(at(xmm("Avx512F.X64")), scalars("u64")),
    group(
      at(ymm("Avx2")),
      DWORDS.map((lane) =>
        row(`convertTo${DOTNET_NAMES[lane]}`, "(value: V): T", [lane], "movd", "_mm256_cvtsi256_si32"),
      ),
    ),
    group(general("Sse2"), LARGE.flatMap(moves)),
    group(at(xmm("Sse2")), [
      row("convertScalarToVector128Double", "(upper: V, value: V<f32>): V", F64, "cvtss2sd", "_mm_cvtss_sd"),
      row("convertScalarToVector128Single", NARROW_SCALAR, F32, "cvtsd2ss", "_mm_cvtsd_ss"),
    ]),

    ...pairs([zmm("Avx512F")], directed, [...DWORDS, "f64"], F32),
    ...pairs([zmm("Avx512F")], directed, FLOATS, DWORDS),
    ...pairs([zmm("Avx512DQ")], directed, QWORDS, FLOATS),
    ...pairs([zmm("Avx512DQ")], directed, FLOATS, QWORDS),
    group(at(xmm("Avx512F.X64")), QWORDS.flatMap(directedScalars)),
    group(at(xmm("Avx512F")), [
      ...DWORDS.flatMap(directedScalars),
      withRounding(row("convertScalarToVector128Single", NARROW_SCALAR, F32, "cvtsd2ss", "_mm_cvtsd_ss")),
    ]),
  ];
};
