// lanegen/testing. A tier is selected as a user would select it, by the loader's variables, so child processes and new
// workers follow it too, and a failure can say how to repeat it.

import { AsyncLocalStorage } from "node:async_hooks";
import { inspect } from "node:util";
import type { Cpu } from "../../isa/cpu.js";
import { announceChange } from "../environment.js";
import { nativeHost } from "../host.js";
import { resolveSettings, restrictCpu } from "../settings.js";
import { variable } from "../variables.js";
import { type PlannedTier, planTiers, type Tier } from "./tiers.js";

export type { Tier };

interface Failure {
  readonly tier: PlannedTier;
  readonly error: unknown;
}

function nativeCpu(): Cpu | undefined {
  const settings = resolveSettings({});
  if (settings.mode === "interpreter") return undefined;
  const host = nativeHost();
  const cpu = "cause" in host ? undefined : restrictCpu(host.cpu, settings);
  return cpu?.sets.size ? cpu : undefined;
}

/** Returns the values that the variables had. */
function setVariables(values: Readonly<Record<string, string | undefined>>): Record<string, string | undefined> {
  const previous = Object.fromEntries(Object.keys(values).map((name) => [name, process.env[name]]));
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
  announceChange();
  return previous;
}

function reportOn(failures: readonly Failure[], tierCount: number): Error {
  const [{ tier, error }] = failures;
  const settings = Object.entries(tier.variables).map(([name, value]) => `${name}=${value}`);
  const names = failures.map((failure) => failure.tier.name).join(", ");
  // Errors may come from another realm, where `instanceof` fails.
  const message = (error as Partial<Error> | null | undefined)?.message ?? inspect(error);
  const lines = [
    `on ${tier.name}: ${message}`.trimEnd(),
    failures.length === tierCount ? "Every tier fails." : `${failures.length} of ${tierCount} tiers fail: ${names}.`,
    ...(settings.length > 0 ? [`To run a program as on ${tier.name}: ${settings.join(" ")}`] : []),
  ];
  return new Error(lines.join("\n"), { cause: error });
}

async function runOnTiers(test: (tier: Tier) => unknown): Promise<void> {
  const tiers = planTiers(nativeCpu(), variable("LANEGEN_DISABLE"));
  const failures: Failure[] = [];
  for (const tier of tiers) {
    const previous = setVariables(tier.variables);
    try {
      await test({ name: tier.name, cpu: tier.cpu });
    } catch (error) {
      failures.push({ tier, error });
    } finally {
      setVariables(previous);
    }
  }
  if (failures.length > 0) throw reportOn(failures, tiers.length);
}

/** The environment is shared, so concurrent tests take turns. One within another would wait for ever. */
let queue: Promise<unknown> = Promise.resolve();
const enclosing = new AsyncLocalStorage<{ isRunning: boolean }>();

/**
 * Runs `test` once for this machine, once for each older CPU generation that it can stand in for, and once for the
 * interpreter. Meanwhile every kernel in this thread runs as on that tier, however and whenever it was loaded. If
 * `test` throws or rejects on any tier, the promise rejects with an error that names the tiers.
 *
 * @example test("dot", () => onEachTier(() => assert.equal(dot(a, b), 32)));
 */
export async function onEachTier(test: (tier: Tier) => unknown): Promise<void> {
  if (typeof test !== "function") throw new TypeError("onEachTier takes the function to run on each tier");
  if (enclosing.getStore()?.isRunning) throw new Error("onEachTier cannot be called from within onEachTier");
  const state = { isRunning: true };
  const turn = queue.then(() => enclosing.run(state, runOnTiers, test));
  queue = turn.catch(() => {});
  try {
    await turn;
  } finally {
    state.isRunning = false;
  }
}
