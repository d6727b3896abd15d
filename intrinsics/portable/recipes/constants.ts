// The constants and tables of the elementary functions. They are worked out on first use, in fixed point, which takes less
// room than their digits would and owes nothing to the engine's `Math`.

/** The bits after the point: enough for a sum of two doubles, and for π enough to reduce the largest angle. */
const PRECISION = 160n;
const PI_PRECISION = 1320n;
const ONE = 1n << PRECISION;

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

/** The arc tangent of a ratio that is well below 1, or with a `sign` of 1 its hyperbolic one. */
function arcTangent(numerator: bigint, denominator: bigint, sign: 1n | -1n, precision = PRECISION): bigint {
  let sum = 0n;
  let power = (numerator << precision) / denominator;
  for (let odd = 1n; power !== 0n; odd += 2n) {
    sum += power / odd;
    power = (power * sign * numerator * numerator) / (denominator * denominator);
  }
  return sum;
}

const logarithm = (numerator: bigint, denominator = 1n): bigint =>
  2n * arcTangent(numerator - denominator, numerator + denominator, 1n);

/** The sum of `x ** n / n!`, each times a factor from a cycle. */
function taylor(x: bigint, cycle: readonly bigint[]): bigint {
  let sum = 0n;
  for (let power = 0n, term = ONE; term !== 0n; term = (term * x) / (++power << PRECISION)) {
    sum += term * cycle[Number(power) % cycle.length];
  }
  return sum;
}

const times = (left: bigint, right: bigint): bigint => (left * right) / ONE;
const toDouble = (value: bigint): number => Number(value) / Number(ONE);

/** A number as a sum of doubles. Each but the last ends so many bits after the point, so that its products are exact. */
function parts(value: bigint, ends: readonly number[], rounding: "nearest" | "down" = "nearest"): number[] {
  let rest = value;
  const heads = ends.map((end) => {
    const dropped = PRECISION - BigInt(end);
    const head = ((rounding === "down" ? rest : rest + (1n << (dropped - 1n))) >> dropped) << dropped;
    rest -= head;
    return toDouble(head);
  });
  return [...heads, toDouble(rest)];
}

const ln2 = once(() => logarithm(2n));
/** 2π, by Machin's formula. */
const longTurn = once(() => 32n * arcTangent(1n, 5n, -1n, PI_PRECISION) - 8n * arcTangent(1n, 239n, -1n, PI_PRECISION));
const turn = (): bigint => longTurn() >> (PI_PRECISION - PRECISION);

/** The `parts` of ln 2 / `divisor`, of 2π / `divisor`, and of 1 / ln `base`. Positive ones keep the sign of a zero angle. */
export const ln2Parts = (divisor: number, ...ends: number[]): number[] => parts(ln2() / BigInt(divisor), ends);
export const turnParts = (divisor: number, ...ends: number[]): number[] =>
  parts(turn() / BigInt(divisor), ends, "down");
export const logOfEParts = (base: 2 | 10, ...ends: number[]): number[] =>
  parts((ONE * ONE) / (base === 2 ? ln2() : 3n * ln2() + logarithm(5n, 4n)), ends);

export const STEPS_PER_DOUBLING = 128;
export const STEPS_PER_TURN = 64;
export const DIGIT_BITS = 26;
/** The heads of ln 2 and of the table's logarithms end here, so that any exponent leaves their sum exact. */
export const LOGARITHM_END = 42;

/**
 * Row j: 2^(j/128) as a double, and the relative amount by which that falls short. The double has j taken from the top
 * of its fraction, so that one integer addition of the steps puts back j and sets the exponent.
 */
function powersOfTwo(): Float64Array {
  const step = taylor(ln2() / BigInt(STEPS_PER_DOUBLING), [1n]);
  const table = new Float64Array(2 * STEPS_PER_DOUBLING);
  const bits = new BigUint64Array(table.buffer);
  for (let row = 0, power = ONE; row < STEPS_PER_DOUBLING; row++, power = times(power, step)) {
    const [head, tail] = parts(power, [52]);
    table.set([head, tail / head], 2 * row);
    bits[2 * row] -= (BigInt(row) << 52n) / BigInt(STEPS_PER_DOUBLING);
  }
  return table;
}

/**
 * A row for each of the 128 numbers from 0.75 up to 1.5 that have 8 significant bits: its reciprocal, rounded to 8
 * significant bits; minus the logarithm of that, as a head and a tail; and a zero.
 */
function logarithms(): Float64Array {
  const table = new Float64Array(4 * 128);
  for (let row = 0; row < 128; row++) {
    const [centre, unit] = row < 64 ? [(192 + row) / 256, 128] : [(64 + row) / 128, 256];
    const reciprocal = Math.round(unit / centre);
    table.set([reciprocal / unit, ...parts(logarithm(BigInt(unit), BigInt(reciprocal)), [LOGARITHM_END])], 4 * row);
  }
  return table;
}

/** Row j: the sine and the cosine of j/64 of a turn, each as a head of at most 26 bits and a tail. */
function sines(): Float64Array {
  const quarter = STEPS_PER_TURN / 4;
  const rising = Array.from({ length: quarter }, (_, step) =>
    parts(taylor((turn() * BigInt(step)) / BigInt(STEPS_PER_TURN), [0n, 1n, 0n, -1n]), [26]),
  );
  const half = [...rising, [1, 0], ...rising.slice(1).reverse()];
  const whole = [...half, ...half.map((pair) => pair.map((part) => -part))];
  return Float64Array.from(whole.flatMap((sine, step) => [...sine, ...whole[(step + quarter) % STEPS_PER_TURN]]));
}

/** The digits of 1/2π in base 2^26, after two zeros. Past those that the largest double needs come zeros again. */
function turnsPerRadian(): Float64Array {
  const inverse = (1n << (2n * PI_PRECISION)) / longTurn();
  const digitAt = (index: number): number =>
    Number(BigInt.asUintN(DIGIT_BITS, inverse >> (PI_PRECISION - BigInt(DIGIT_BITS * (index - 1)))));
  return Float64Array.from({ length: 72 }, (_, index) => (index < 48 ? digitAt(index) : 0));
}

/** What the primitive `lookUp` reads. It names a table by its place here. Each fills whole cache lines. */
export const TABLES = {
  powersOfTwo: once(powersOfTwo),
  logarithms: once(logarithms),
  sines: once(sines),
  turnsPerRadian: once(turnsPerRadian),
} as const;

export type TableName = keyof typeof TABLES;

export const TABLE_NAMES = Object.keys(TABLES) as readonly TableName[];
