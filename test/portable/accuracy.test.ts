// The stated error bounds, against the C library in extended precision, and software fused multiply-add against exact
// arithmetic. LANEGEN_SAMPLES sets how many arguments of each kind are tried, and has the errors printed.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { TYPED_ARRAYS } from "../../il/typed-arrays.js";
import { PORTABLE } from "../../intrinsics/portable/table.js";
import { bitsOf } from "../../intrinsics/types.js";
import { needsCommands } from "../support/needs.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { bytesOfLanes, LANE_SOURCES, lanesOf, randomSource } from "./lanes.js";
import { fused } from "./reference.js";
import { bytesIn, onTiers } from "./support.js";

const SAMPLES = 16 * Math.ceil(Number(process.env.LANEGEN_SAMPLES ?? 5000) / 16);
const ARITIES = { exp: 1, log: 1, log2: 1, sin: 1, cos: 1, hypot: 2, fusedMultiplyAdd: 3 };

/** The arguments that come nearest to a multiple of π/2. */
const NEAR_QUARTER_TURNS = {
  f32: [16367173 * 2 ** 72, 252.89820861816406, 2.199338496e10],
  f64: [6381956970095103 * 2 ** 797, 45.553093477052, 321307.9594422229, 1e22],
};

describe.each(["f32", "f64"])("%s", (lane) => {
  const Floats = TYPED_ARRAYS[lane];
  const source = Object.entries(ARITIES).map(
    ([
      name,
      arity,
    ]) => `export function ${name}(a: ${Floats.name}, b: ${Floats.name}, c: ${Floats.name}, out: ${Floats.name}): void {
      for (let i = 0; i < out.length; i += Vector.laneCount<${lane}>())
        Vector.${name}(${[..."abc".slice(0, arity)].map((array) => `Vector.load(${array}, i)`)}).store(out, i);
    }`,
  );
  const { interpreter: _, ...tiers } = onTiers(source.join("\n"), ["sse2", "avx2", "avx512"]);
  const random = randomSource(bitsOf(lane));
  const floats = (count, make) => new Floats(bytesOfLanes(lane, Array.from({ length: count }, make)).buffer);

  /** Runs on every tier, which must agree. */
  function run(name, first, second = first, third = first) {
    const [result, ...others] = Object.values(tiers).map((kernels) => {
      const out = new Floats(first.length);
      kernels[name](first, second, third, out);
      return out;
    });
    for (const other of others) expect(bytesIn(other).equals(bytesIn(result))).toBe(true);
    return result;
  }

  const kinds = [
    ...LANE_SOURCES.map((make) => () => make(random, lane)),
    () => 1 + (random.next() - 0.5) * 2 ** -random.below(20),
    () => (Math.PI / 2) * random.below(2 ** random.below(24)),
    () => random.of(NEAR_QUARTER_TURNS[lane]),
  ];
  const samples = () => floats(SAMPLES * kinds.length, (_, index) => kinds[index % kinds.length]());
  const [first, second] = [samples(), samples()];

  test.for(["exp", "log", "log2", "sin", "cos", "hypot"])("%s is within its stated bound", (name, context) => {
    needsCommands(context, "gcc");
    const program = join(temporaryFolder(context), "errors");
    execFileSync("gcc", ["-O1", "-o", program, fileURLToPath(new URL("errors.c", import.meta.url)), "-lm"]);
    const result = run(name, first, second);
    const triples = Float64Array.from(
      { length: 3 * first.length },
      (_, at) => [first, second, result][at % 3][Math.floor(at / 3)],
    );
    const report = execFileSync(program, [name, lane], { input: bytesIn(triples), encoding: "utf8" });
    if (process.env.LANEGEN_SAMPLES) console.log(lane, name, report);
    expect(Number.parseFloat(report), report).toBeLessThanOrEqual(
      Number(new RegExp(`([\\d.]+) ulp for .${lane}`).exec(PORTABLE[name].doc)[1]),
    );
  });

  test("log2 is exact for powers of two", () => {
    const [least, count] = lane === "f32" ? [-149, 277] : [-1074, 2098];
    const exponents = floats(2112, (_, index) => least + (index % count));
    expect(
      run(
        "log2",
        exponents.map((exponent) => 2 ** exponent),
      ),
    ).toEqual(exponents);
  });

  test("fusedMultiplyAdd rounds once, near ties, cancellation, underflow and overflow", () => {
    const [precision, range] = lane === "f32" ? [24, 127] : [53, 1023];
    const sparse = () =>
      random.of([1, -1]) *
      (1 + random.of([0, 1, -1, 3]) * 2 ** -random.below(precision) + random.of([0, 2]) * 2 ** -precision);
    const mantissa = () => (random.below(3) ? sparse() : 1 + random.next() + random.next() * 2 ** -32);
    const operands = Array.from({ length: SAMPLES }, () => {
      const scale = random.of([0, range, 1 - range - random.below(precision + 4)]);
      const half = (scale >> 1) + random.below(range / 2);
      const [left, right] = lanesOf(
        lane,
        bytesOfLanes(lane, [mantissa() * 2 ** half, mantissa() * 2 ** (scale - half)]),
      );
      const distance = random.of([0, precision, -precision, random.below(500) - 250]) + random.below(5) - 2;
      return [left, right, random.below(4) ? mantissa() * 2 ** (scale + distance) : -left * right];
    });
    const [left, right, addend] = [0, 1, 2].map((position) => floats(SAMPLES, (_, index) => operands[index][position]));
    const result = run("fusedMultiplyAdd", left, right, addend);
    const wrong = [...result.keys()].filter(
      (at) => !Object.is(result[at], Floats.of(fused(lane, left[at], right[at], addend[at]))[0]),
    );
    expect(wrong.slice(0, 5).map((at) => [left[at], right[at], addend[at], result[at]])).toEqual([]);
  });
});
