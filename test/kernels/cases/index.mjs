import { seededRandom } from "../../../examples/random.mjs";
import { dataFrom } from "../support.mjs";
import { ARGUMENT_CASES } from "./arguments.mjs";
import { BYTE_CASES } from "./bytes.mjs";
import { FLOAT_CASES } from "./floats.mjs";
import { RANGE_CASES } from "./range.mjs";
import { SEARCH_CASES } from "./search.mjs";
import { TEXT_CASES } from "./text.mjs";

const ALL = { ...FLOAT_CASES, ...RANGE_CASES, ...SEARCH_CASES, ...BYTE_CASES, ...TEXT_CASES, ...ARGUMENT_CASES };

/** Pairs of a name and a function that checks one tier. */
export const CASES = Object.entries(ALL).map(([name, check]) => [
  name,
  (tier) => check(tier, dataFrom(seededRandom(1))),
]);
