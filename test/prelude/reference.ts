// The C library's long double functions, which carry 11 more bits than a double, as the measure of error.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DRAWS } from "./samples.js";

function branchFor(name) {
  const call = `${name === "remainder" ? "fmod" : name}l(${DRAWS[name][0]().length === 1 ? "x" : "x, y"})`;
  return `if (!strcmp(name, "${name}")) return ${call};`;
}

const source = () => `
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static long double exact(const char *name, long double x, long double y) {
  ${Object.keys(DRAWS).map(branchFor).join("\n  ")}
  return NAN;
}

int main(int argc, char **argv) {
  for (double row[3]; fread(row, sizeof row, 1, stdin);) {
    long double value = exact(argv[1], row[0], row[1]);
    double rounded = value, error = 0;
    if (isnan(rounded) ? !isnan(row[2]) : rounded != row[2]) error = INFINITY;
    if (isfinite(rounded) && isfinite(row[2])) {
      error = fabsl(row[2] - value) / ldexpl(1, ilogbl(fmaxl(fabsl(value), DBL_MIN)) - 52);
    }
    fwrite(&error, sizeof error, 1, stdout);
  }
}`;

/** Builds the reference in a directory, and returns a function that finds the worst error of `compute`, in ulps. */
export function buildReference(directory) {
  const program = join(directory, "reference");
  writeFileSync(`${program}.c`, source());
  execFileSync("gcc", [`${program}.c`, "-o", program, "-lm"]);
  return (name, samples, compute) => {
    const rows = Float64Array.from(samples.flatMap((args) => [args[0], args[1] ?? 0, compute(...args)]));
    const output = execFileSync(program, [name], { input: rows, maxBuffer: Infinity });
    const errors = new Float64Array(new Uint8Array(output).buffer);
    if (errors.length !== samples.length) throw new Error(`the reference measured only ${errors.length} samples`);
    const worst = errors.reduce((found, error, index) => (error > errors[found] ? index : found), 0);
    return { ulps: errors[worst], args: samples[worst] };
  };
}
