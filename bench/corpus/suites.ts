// Plain kernels that nobody tuned for, against C, on each tier. Those set aside show only as a geomean and a worst ratio.
import { C_COMPILERS, installedCompilers } from "../harness/c-compilers.mjs";
import { atMost, largest, OURS, ratiosOf, rowAgainstFastest } from "../harness/rows.mjs";
import { geomean, least } from "../harness/statistics.mjs";
import { sampleTimes } from "../harness/timing.mjs";
import {
  agreeingContenders,
  builtCheckout,
  type Checkout,
  hostTiers,
  type Kernel,
  OPEN,
  SET_ASIDE,
  THIS_CHECKOUT,
  type Tier,
} from "./contenders.js";

interface Options {
  readonly quick?: boolean;
  /** The root of another checkout, already built. */
  readonly base?: string;
  readonly reveal?: boolean;
  readonly tier?: string;
}

interface Measured {
  readonly ratio?: number;
  readonly figures: Readonly<Record<string, { value: number; unit: string } | null>>;
}

interface NamedRow extends Measured {
  readonly name: string;
}

interface Verdict {
  readonly measure: string;
  readonly value: number | null;
  readonly target: string;
  readonly met: boolean | null;
}

interface Suite {
  readonly title: string;
  readonly ratio: string;
  readonly cases: readonly { name: string; measure: () => Measured }[];
  readonly verdicts: (rows: readonly NamedRow[]) => Verdict[];
  readonly hidesRows: boolean;
}

const BASE = "base";
const BASE_RATIO = "Base over C";

/** However busy the machine, a minimum is taken over this many samples. */
const LEAST_ROUNDS = 15;

function measure(kernel: Kernel, tier: Tier, checkouts: readonly Checkout[], { quick }: Options): Measured {
  const contenders = agreeingContenders(kernel, tier, checkouts, installedCompilers());
  const samples = sampleTimes(contenders, { quick, leastRounds: LEAST_ROUNDS });
  const row: Measured = rowAgainstFastest(samples, C_COMPILERS, least);
  if (!samples[BASE] || row.ratio === undefined) return row;
  const value = (row.ratio * least(samples[BASE])) / least(samples[OURS]);
  return { ...row, figures: { ...row.figures, [BASE_RATIO]: { value, unit: "ratio" } } };
}

interface Targets {
  readonly mean: number;
  readonly worst: number;
}

function verdictsFor(subject: string, ratios: readonly number[], { mean, worst }: Targets): Verdict[] {
  if (ratios.length === 0) return [];
  return [
    atMost(mean, `${subject}: time over C, geomean of ${ratios.length}`, ratios, geomean),
    atMost(worst, `${subject}: time over C, worst`, ratios, largest),
  ];
}

async function suiteOf(title: string, kernels: readonly Kernel[], targets: Targets, options: Options) {
  const checkouts = options.base ? [THIS_CHECKOUT, await builtCheckout(BASE, options.base)] : [THIS_CHECKOUT];
  const tiers = hostTiers().filter(({ name }) => name === (options.tier ?? name));
  return {
    title: `${title} against C, by their least times`,
    ratio: "Time over the faster C",
    cases: tiers.flatMap((tier) =>
      kernels.map((kernel) => ({
        name: `${kernel.name}/${tier.name}`,
        measure: () => measure(kernel, tier, checkouts, options),
      })),
    ),
    verdicts: (rows: readonly NamedRow[]) =>
      tiers.flatMap((tier) => {
        const ofTier = rows.filter(({ name }) => name.endsWith(`/${tier.name}`));
        const ofBase = ofTier.flatMap(({ figures }) => figures[BASE_RATIO]?.value ?? []);
        return [
          ...verdictsFor(`${title}, ${tier.name}`, ratiosOf(ofTier), targets),
          ...verdictsFor(`${title}, ${tier.name}, by the base`, ofBase, targets),
        ];
      }),
  };
}

export async function corpus(options: Options): Promise<Suite> {
  return { ...(await suiteOf("Open kernels", OPEN, { mean: 0.95, worst: 1.5 }, options)), hidesRows: false };
}

export async function setAside(options: Options): Promise<Suite> {
  const suite = await suiteOf("Kernels set aside", SET_ASIDE, { mean: 1, worst: 2 }, options);
  return { ...suite, hidesRows: !options.reveal };
}
