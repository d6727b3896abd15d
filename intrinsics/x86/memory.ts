// Loads, stores and prefetches.

import { FLOAT_LANES as FLOATS, INTEGER_LANES as INTEGERS, LANES } from "../types.js";
import {
  at,
  DWORDS,
  F32,
  F64,
  type Family,
  general,
  group,
  LARGE,
  QWORDS,
  type Row,
  type RowOptions,
  row,
  SMALL,
  SSE_FLOATS,
  xmm,
  ymm,
  zmm,
} from "./row.js";

const LOAD = "(array: T[], index: int): V";
const LOAD_LOW = "(upper: V, array: T[], index: int): V";
const LOAD_HIGH = "(lower: V, array: T[], index: int): V";
const STORE = "(array: mut T[], index: int, source: V): void";

const ALIGNED: RowOptions = { aligned: true };
const ORDINARY: RowOptions = { ordinary: true };
const ONE_LANE: RowOptions = { touches: "lane" };

const unaligned = (lanes: Row["lanes"], instruction: string, cSuffix: string): Row[] => [
  row("loadVector{W}", LOAD, lanes, instruction, `{mm}_loadu_${cSuffix}`, ORDINARY),
  row("store", STORE, lanes, instruction, `{mm}_storeu_${cSuffix}`, ORDINARY),
];

const aligned = (lanes: Row["lanes"], instruction: string, nonTemporal: string): Row[] => [
  row("loadAlignedVector{W}", LOAD, lanes, instruction, "{mm}_load_{si}", ALIGNED),
  row("storeAligned", STORE, lanes, instruction, "{mm}_store_{si}", ALIGNED),
  row("storeAlignedNonTemporal", STORE, lanes, nonTemporal, "{mm}_stream_{si}", ALIGNED),
];

/** A load of `bits` that fills a wider vector. C broadcasts only from a register. */
function broadcast(bits: number, integers: Row["lanes"], float: "f32" | "f64", shape: string): Row[] {
  const rowFor = (lanes: Row["lanes"], cType: string): Row => {
    const c = `{mm}_broadcast_{i}${shape}(*(__m${bits}${cType}_u *)array)`;
    return row(`broadcastVector${bits}ToVector{W}`, LOAD, lanes, `vbroadcast{i}${shape}`, c, { touches: bits / 8 });
  };
  return [rowFor(integers, "i"), rowFor([float], float === "f64" ? "d" : "")];
}

const prefetch = (method: string, hint: string): Row => {
  const c = `_mm_prefetch(array, _MM_HINT_${hint.toUpperCase()})`;
  return row(method, "(array: T[], index: int): void", LANES, `prefetch${hint}`, c, { shape: "prefetch" });
};

export const MEMORY: Family = () => [
  group(at(xmm("Sse")), [
    ...[0, 1, 2].map((level) => prefetch(`prefetch${level}`, `t${level}`)),
    prefetch("prefetchNonTemporal", "nta"),
  ]),
  group(at(SSE_FLOATS, ymm("Avx"), zmm("Avx512F")), [
    ...unaligned(FLOATS, "movu{ps}", "{ps}"),
    ...aligned(FLOATS, "mova{ps}", "movnt{ps}"),
  ]),
  group(at(xmm("Sse2"), ymm("Avx")), [
    ...unaligned(INTEGERS, "movdqu", "{si}"),
    ...aligned(INTEGERS, "movdqa", "movntdq"),
  ]),
  group(at(zmm("Avx512F")), [
    ...unaligned(INTEGERS, "vmovdqu{32}", "epi{32}"),
    ...aligned(INTEGERS, "vmovdqa{32}", "movntdq"),
  ]),
  group(at(zmm("Avx512BW")), unaligned(SMALL, "vmovdqu{B}", "{epi}")),
  group(at(xmm("Sse3"), ymm("Avx")), [row("loadDquVector{W}", LOAD, INTEGERS, "lddqu", "{mm}_lddqu_{si}")]),
  group(at(xmm("Sse41"), ymm("Avx2"), zmm("Avx512F")), [
    row("loadAlignedVector{W}NonTemporal", LOAD, INTEGERS, "movntdqa", "{mm}_stream_load_{si}", ALIGNED),
  ]),

  group(SSE_FLOATS, [
    row("loadScalarVector128", LOAD, FLOATS, "mov{ss}", "_mm_load_{ss}", ONE_LANE),
    row("storeScalar", STORE, FLOATS, "mov{ss}", "_mm_store_{ss}", ONE_LANE),
    row("loadLow", LOAD_LOW, F32, "movlps", "_mm_loadl_pi", { touches: 8 }),
    row("loadHigh", LOAD_HIGH, F32, "movhps", "_mm_loadh_pi", { touches: 8 }),
    row("loadLow", LOAD_LOW, F64, "movlpd", "_mm_loadl_pd", ONE_LANE),
    row("loadHigh", LOAD_HIGH, F64, "movhpd", "_mm_loadh_pd", ONE_LANE),
    row("storeLow", STORE, F32, "movlps", "_mm_storel_pi", { touches: 8 }),
    row("storeHigh", STORE, F32, "movhps", "_mm_storeh_pi", { touches: 8 }),
    row("storeLow", STORE, F64, "movlpd", "_mm_storel_pd", ONE_LANE),
    row("storeHigh", STORE, F64, "movhpd", "_mm_storeh_pd", ONE_LANE),
  ]),
  group(at(xmm("Sse2")), [
    row("loadScalarVector128", LOAD, LARGE, "mov{b}", "_mm_loadu_si{B}", ONE_LANE),
    row("storeScalar", STORE, LARGE, "mov{b}", "_mm_storeu_si{B}", ONE_LANE),
  ]),
  group(general("Sse2"), [
    row("storeNonTemporal", "(array: mut T[], index: int, value: T): void", LARGE, "movnti", "_mm_stream_si{B}"),
  ]),

  group(at(xmm("Sse3")), [row("loadAndDuplicateToVector128", LOAD, F64, "movddup", "_mm_loaddup_pd", ONE_LANE)]),
  group(at(xmm("Avx", F32), ymm("Avx")), [
    row("broadcastScalarToVector{W}", LOAD, FLOATS, "vbroadcast{ss}", "{mm}_broadcast_{ss}", ONE_LANE),
  ]),
  group(at(xmm("Avx2"), ymm("Avx2")), [
    row(
      "broadcastScalarToVector{W}",
      LOAD,
      INTEGERS,
      "vpbroadcast{b}",
      "{mm}_broadcast{b}_{epi}(*(__m128i_u *)array)",
      ONE_LANE,
    ),
  ]),
  group(at(ymm("Avx")), [
    row("broadcastVector128ToVector256", LOAD, FLOATS, "vbroadcastf128", "_mm256_broadcast_{ps}", { touches: 16 }),
  ]),
  group(at(ymm("Avx2")), [
    row(
      "broadcastVector128ToVector256",
      LOAD,
      INTEGERS,
      "vbroadcasti128",
      "_mm256_broadcastsi128_si256(*(__m128i_u *)array)",
      { touches: 16 },
    ),
  ]),
  group(at(zmm("Avx512F")), [...broadcast(128, DWORDS, "f32", "32x4"), ...broadcast(256, QWORDS, "f64", "64x4")]),
  group(at(zmm("Avx512DQ")), [...broadcast(128, QWORDS, "f64", "64x2"), ...broadcast(256, DWORDS, "f32", "32x8")]),
];
