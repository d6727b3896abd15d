// Deals the cases out among tiers.
import { TYPES } from "../portable/prepare.js";
import { IS_EXHAUSTIVE, jobsFor, share } from "./harness.js";
import { loopCases, overflowCases } from "./loops.js";
import { operandCase, portableRows, scalarRows, withForms } from "./operands.js";
import { accessCase, platformRows, takesArray } from "./platform.js";
import { geometryCases, portableCases } from "./portable.js";

/** Gives each tier its turn of the items. `thinning` leaves out all but one in so many. */
const dealt = (tiers, items, casesOf, thinning = 1) =>
  tiers.flatMap((tier, turn) =>
    jobsFor(
      tier,
      share(items, tiers.length * thinning, turn * thinning).flatMap((item) => casesOf(item, tier)),
    ),
  );

/** Gives each item to the first or the last tier that has its sets, by turns. */
function dealtBySets(tiers, items, setsOf, caseOf) {
  const chosen = items.map((item, turn) => {
    const able = tiers.filter(({ sets }) => setsOf(item).every((set) => sets.includes(set)));
    return share([able[0], able.at(-1)], 2, turn);
  });
  return tiers.flatMap((tier) =>
    jobsFor(
      tier,
      items.filter((_, index) => chosen[index].includes(tier)).map((item) => caseOf(item, tier)),
    ),
  );
}

/** The sign of the lanes makes no difference to memory. */
const ACCESSED_TYPES = TYPES.filter((type) => IS_EXHAUSTIVE || !type.includes("<i"));

/** test/platform/memory.test.ts has the other x64 rows between unmapped pages, with random masks. */
const accessRows = (arch) =>
  platformRows(arch)
    .filter(takesArray)
    .filter(({ parameters }) => IS_EXHAUSTIVE || arch !== "x64" || parameters.some(({ type }) => /^i\d+\[/.test(type)));

const itself = (item) => [item];

/** Each makes the jobs for some tiers of one architecture, given from the poorest to the richest. */
export const SUITES = {
  "portable loads and stores": (tiers) => [
    ...dealt(tiers, ACCESSED_TYPES, portableCases),
    ...dealt(tiers, geometryCases(), itself),
  ],
  "platform loads and stores": (tiers) => dealtBySets(tiers, accessRows(tiers[0].arch), ({ sets }) => sets, accessCase),
  "elements, array methods and loops": (tiers) => dealt(tiers, loopCases(), itself, 2),
  "index arithmetic that overflows": (tiers) => dealt(tiers, overflowCases(), itself),
  "operands of scalar operations": (tiers) => dealt(tiers, withForms(scalarRows()), operandCase, 2),
  // Even the exhaustive run has these take turns among the tiers, since there are tens of thousands.
  "operands of portable operations": (tiers) => {
    const items = share(withForms(TYPES.flatMap(portableRows)), 151);
    return tiers.flatMap((tier, turn) =>
      jobsFor(
        tier,
        items.filter((_, index) => index % tiers.length === turn).map((item) => operandCase(item, tier)),
      ),
    );
  },
  "operands of platform intrinsics": (tiers) => {
    const computes = (row) => row.results.length > 0 && row.shape !== "barrier" && !takesArray(row);
    const items = share(withForms(platformRows(tiers[0].arch).filter(computes)), 53);
    return dealtBySets(tiers, items, ({ row }) => row.sets, operandCase);
  },
};
