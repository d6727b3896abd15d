// One definition serves `Math` and the vector classes, so they agree in every bit, however they are run.
import { expect, test } from "vitest";
import { ELEMENTARY } from "../../intrinsics/portable/recipes/index.js";
import { PORTABLE } from "../../intrinsics/portable/table.js";
import { VECTOR_CLASSES } from "../../intrinsics/types.js";
import { samplesOf } from "../prelude/samples.js";
import { bytesOfLanes, LANE_SOURCES, randomSource } from "./lanes.js";
import { onTiers } from "./support.js";

const COUNT = 512;

const kernel = (name, step, statement) =>
  `export function ${name}(a: Float64Array, b: Float64Array, out: Float64Array): void {
    for (let i = 0; i < out.length; i += ${step}) ${statement};
  }`;

test.for(Object.entries(ELEMENTARY))("%s gives the same bits for a scalar and in each lane", ([name, arity]) => {
  const operands = (read) => ["a", "b"].slice(0, arity).map(read).join(", ");
  const forms = [kernel("scalar", 1, `out[i] = Math.${name}(${operands((array) => `${array}[i]`)})`)];
  for (const owner of name in PORTABLE ? VECTOR_CLASSES : []) {
    const loaded = operands((array) => `${owner}.load(${array}, i)`);
    const step = `${owner}.laneCount<f64>()`;
    forms.push(kernel(`in${owner}`, step, `${owner}.${name}(${loaded}).store(out, i)`));
    if (owner === "Vector" && ["sin", "cos"].includes(name))
      forms.push(kernel("paired", step, `{ const [sin, cos] = Vector.sinCos(${loaded}); ${name}.store(out, i); }`));
  }

  // Usual and special values are mixed, so that a lane's neighbours take other paths than it does.
  const random = randomSource(arity);
  const samples = samplesOf(name, COUNT);
  const special = () => random.of(LANE_SOURCES)(random, "f64");
  const [a, b] = [0, 1].map((position) => {
    const lanes = samples.map((args) => (random.below(4) ? (args[position] ?? 0) : special()));
    return new Float64Array(bytesOfLanes("f64", lanes).buffer);
  });
  const run = (form) => {
    const out = new Float64Array(COUNT);
    form(a, b, out);
    return out;
  };

  const { interpreter, ...tiers } = onTiers(forms.join("\n"), ["sse2", "avx2", "avx512", "neon"]);
  const expected = run(interpreter.scalar);
  for (const kernels of [interpreter, ...Object.values(tiers)]) {
    for (const [form, compute] of Object.entries(kernels)) expect([...run(compute)], form).toEqual([...expected]);
  }
  // Which NaN comes out is up to the architecture, but not to the tier or the form.
  const bits = Object.values(tiers).flatMap((kernels) =>
    Object.values(kernels).map((compute) => new BigUint64Array(run(compute).buffer)),
  );
  for (const other of bits) expect(other).toEqual(bits[0]);
});
