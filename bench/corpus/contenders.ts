// The corpus's kernels, and each of them built for a tier by every compiler.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { compile } from "lanegen";
import { hostCpu, load } from "lanegen/loader";
import { checkAgreement, withinUlps } from "../harness/agreement.mjs";
import { projectPath } from "../harness/paths.mjs";
import { cArguments, cRepeaters, declarationOf, repeaterImage } from "../harness/repeaters.mjs";
import { OURS } from "../harness/rows.mjs";
import { argumentsFor, type Cases, type Row } from "./inputs.js";
import { CASES as OPEN_CASES } from "./open/cases.js";
import { CASES as SET_ASIDE_CASES } from "./set-aside/cases.js";

export interface Kernel {
  readonly name: string;
  readonly row: Row;
  readonly folder: string;
  readonly kernelFile: string;
  readonly cFile: string;
  /** The kernels of its file, whose twins are built together. */
  readonly siblings: readonly string[];
}

const kernelsIn = (folder: string, cases: Cases): Kernel[] =>
  Object.entries(cases).flatMap(([file, rows]) => {
    const stem = projectPath(`bench/corpus/${folder}/${file}`);
    const shared = { folder, kernelFile: `${stem}.simd.ts`, cFile: `${stem}.c`, siblings: Object.keys(rows) };
    return Object.entries(rows).map(([name, row]) => ({ name, row, ...shared }));
  });

export const OPEN = kernelsIn("open", OPEN_CASES);
export const SET_ASIDE = kernelsIn("set-aside", SET_ASIDE_CASES);

export interface Tier {
  readonly name: "avx512" | "avx2";
  readonly disable: readonly string[];
}

const TIERS: readonly Tier[] = [
  { name: "avx512", disable: [] },
  { name: "avx2", disable: ["avx512"] },
];

export const hostTiers = (): Tier[] => TIERS.filter(({ name }) => hostCpu().sets.has(name));

/** A compiler, and the loader that belongs to it. */
export interface Checkout {
  readonly name: string;
  readonly compile: typeof compile;
  readonly load: typeof load;
}

export const THIS_CHECKOUT: Checkout = { name: OURS, compile, load };

export async function builtCheckout(name: string, root: string): Promise<Checkout> {
  const entry = (file: string) => import(pathToFileURL(resolve(root, "dist", file)).href);
  return { name, compile: (await entry("index.js")).compile, load: (await entry("loader.js")).load };
}

export interface Contender {
  readonly name: string;
  readonly run: (times: number) => unknown;
}

/** Each checkout's code and each C compiler's, on the same arrays. Throws unless they all give the same answer. */
export function agreeingContenders(
  { name, row, folder, kernelFile, cFile, siblings }: Kernel,
  { name: tier, disable }: Tier,
  checkouts: readonly Checkout[],
  cCompilers: readonly string[],
): Contender[] {
  const args = argumentsFor(declarationOf(kernelFile, name), row);
  const flattened = cArguments(args);
  const instructionSet = ["native", ...disable].join(",-");
  const kernels = checkouts.map((checkout): Contender => {
    const savedIn = `${folder}/${checkout.name}-${tier}`;
    const image = repeaterImage(kernelFile, name, { compiler: checkout.compile, instructionSet, savedIn });
    const { repeat } = checkout.load(image, { disable }).exports;
    return { name: checkout.name, run: (times) => repeat(times, ...args) };
  });
  const twins = cCompilers.map((compiler): Contender => {
    const repeat = cRepeaters(compiler, cFile, kernelFile, siblings, { disable })[name];
    return { name: compiler, run: (times) => repeat(times, ...flattened) };
  });
  const contenders = [...kernels, ...twins];
  checkAgreement(contenders, args, row.ulps ? withinUlps(row.ulps) : Object.is);
  return contenders;
}
