// Loads and stores, of one register or of several.

import { at, type Family, group, type Row, type RowOptions, row } from "../table.js";
import { LANES, type Lane } from "../types.js";
import { A32, A64, d, LONG, q, SHORT, splitAt, vectors } from "./row.js";

const WORDS: readonly Lane[] = ["i32", "u32", "f32"];

const SINGLE: RowOptions = { operands: "{register}, [x, #]", ordinary: true };
const PAIR: RowOptions = { operands: "{register}, {register}, [x, #]" };
const SCALAR_PAIR: RowOptions = { operands: "s, s, [x, #]", touches: "lane" };

const STORE_PAIR = "(array: mut T[], value1: V, value2: V): void";

const lanes = (count: number): Row[] => [
  row(
    "loadAndInsertScalar",
    `(value: mut V*${count}[lane], array: T[]): V*${count}`,
    LANES,
    `ld${count}`,
    `vld${count}{q}_lane_{t}`,
  ),
  row(
    "storeSelectedScalar",
    `(array: mut T[], value: V*${count}[lane]): void`,
    LANES,
    `st${count}`,
    `vst${count}{q}_lane_{t}`,
  ),
];

function lists(count: number): Row[] {
  const [load, store] = [`(array: T[]): V*${count}`, `(array: mut T[], value: V*${count}): void`];
  return [
    row(`load${count}xVector{W}`, load, LANES, "ld1", `vld1{q}_{t}_x${count}`),
    row(`load${count}xVector{W}AndUnzip`, load, LANES, `ld${count}`, `vld${count}{q}_{t}`),
    row(`loadAndReplicateToVector{W}x${count}`, load, LANES, `ld${count}r`, `vld${count}{q}_dup_{t}`, {
      touches: "lane",
    }),
    row("store", store, LANES, "st1", `vst1{q}_{t}_x${count}`),
    row("storeVectorAndZip", store, LANES, `st${count}`, `vst${count}{q}_{t}`),
    ...lanes(count),
  ];
}

/** C has no intrinsic for a pair, so the twins are other accesses of the same bytes. */
function pairs(suffix: string, load: string, store: string): Row[] {
  const loadOne = (offset: number): string => `vld1_lane_{t}(array + ${offset}, vdup_n_{t}(0), 0)`;
  const loadScalars = `({cVector}x2_t){{ ${loadOne(0)}, ${loadOne(4)} }}`;
  const storeBoth = "vst1{q}_{t}_x2(array, (({cVector}x2_t){{ value1, value2 }}))";
  const storeScalars = "(vst1_lane_{t}(array, value1, 0), vst1_lane_{t}(array + 4, value2, 0))";
  return [
    row(`loadPairVector{W}${suffix}`, "(array: T[]): V*2", LANES, load, "vld1{q}_{t}_x2", PAIR),
    row(`storePair${suffix}`, STORE_PAIR, LANES, store, storeBoth, PAIR),
    row(`loadPairScalarVector64${suffix}`, "(array: T[]): V*2", WORDS, load, loadScalars, {
      ...SCALAR_PAIR,
      cName: "vld1_lane_{t}",
    }),
    row(`storePairScalar${suffix}`, STORE_PAIR, WORDS, store, storeScalars, SCALAR_PAIR),
  ];
}

export const MEMORY: Family = () => {
  const allPairs = [...pairs("", "ldp", "stp"), ...pairs("NonTemporal", "ldnp", "stnp")];
  return [
    group(at(d(A32), q(A32)), [
      row("loadVector{W}", "(array: T[]): V", LANES, "ldr", "vld1{q}_{t}", SINGLE),
      row("store", "(array: mut T[], source: V): void", LANES, "str", "vst1{q}_{t}", SINGLE),
    ]),
    group(splitAt(LONG), [
      row("loadAndReplicateToVector{W}", "(array: T[]): V", LANES, "ld1r", "vld1{q}_dup_{t}", {
        operands: "{{vector}}, [x]",
        touches: "lane",
      }),
    ]),
    group(vectors(A32), lanes(1)),
    group(at(d(A32, SHORT), q(A64)), [2, 3, 4].flatMap(lists)),
    group(at(d(A64)), allPairs),
    group(
      at(q(A64)),
      allPairs.filter(({ touches }) => !touches),
    ),
  ];
};
