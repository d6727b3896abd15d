// The inexact functions of `Math` on literals. JavaScript engines differ in the last bits of theirs, which would make an image
// depend on the Node.js that built it, and `Math.exp(1)` differ from `Math.exp(x)` for an `x` of 1.

import { Interpreter } from "../../../il/interpreter/index.js";
import { type Module, programOf } from "../../../il/module.js";
import { evaluateScalar } from "../../../il/scalar-semantics.js";
import { isElementary } from "../../../intrinsics/portable/recipes/index.js";
import { preludePath } from "../files.js";
import { compileSources } from "../index.js";

let prelude: { readonly module: Module; readonly interpreter: Interpreter } | undefined;

export function mathValue(name: string, args: readonly number[]): number {
  if (isElementary(name)) return evaluateScalar(name, "f64", "f64", args) as number;
  if (!prelude) {
    const module = compileSources([preludePath()]).module as Module;
    prelude = { module, interpreter: new Interpreter(programOf(module), { arch: "x64", vectorBits: 128 }) };
  }
  const entry = prelude.module.exports.find((each) => each.name === name);
  const outcome = entry && prelude.interpreter.run(entry.function, args);
  if (!outcome || "fault" in outcome) throw new Error(`the prelude has no value for ${name}(${args})`);
  return outcome.results[0] as number;
}

/** Past this, a power of an integer is infinite. */
const MAX_EXPONENT = 1024;

/** A whole power that needs no rounding is worked out here. Any other must be rounded as it is at run time. */
export function power(base: number, exponent: number): number {
  if (Number.isInteger(base) && base !== 0 && Number.isInteger(exponent) && Math.abs(exponent) < MAX_EXPONENT) {
    const exact = BigInt(base) ** BigInt(Math.abs(exponent));
    const whole = Number(exact);
    if (exponent >= 0 && (!Number.isFinite(whole) || BigInt(whole) === exact)) return whole;
    if (base === 2) return 1 / whole;
  }
  return mathValue("pow", [base, exponent]);
}
