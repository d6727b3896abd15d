/** `npm test` takes a sample of the long sweeps and leaves out the slowest cases. CI sets this, and runs them all. */
export const IS_THOROUGH = Boolean(process.env.LANEGEN_THOROUGH || process.env.LANEGEN_EXHAUSTIVE);

/** Every third item. Tables list their lane types in twos, fours, eights and tens, so this meets each of them. */
export const sampleOf = (items) => (IS_THOROUGH ? items : items.filter((_, index) => index % 3 === 0));

export function skipUnlessThorough(context) {
  if (!IS_THOROUGH) context.skip("skipped: slow, and so left to LANEGEN_THOROUGH=1");
}
