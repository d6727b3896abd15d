// The notation of the instruction tables. A row is a line of assembly and its 32 bits, as the manual has them:
//
//   form("add Vd.<T>, Vn.<T>, Vm.<T>", "0 <Q> 0 01110 <size> 1 Rm 10000 1 Rn Rd", arrangements("8B 16B 4S"))
//
// It stands for one form per variant, which fills in each `<name>`.
//
// Operands
//   Wn Xn Bn Hn Sn Dn Qn Vn Zn Pn   A register: its class, then its field. `d` and `d2` are written, `dn` and `da` are
//                                   read and written, and all others are read. A field named twice is one operand.
//   Xn|SP                           Register 31 is the stack pointer.
//   {Vd.4S*3}                       Three consecutive registers.
//   #i  #signed(i)*8                An immediate: perhaps its encoding (see immediates.ts), its field, perhaps a scale.
//   Vm.S[#i]                        A lane.
//   Anything else, such as `.4S`, `/M` or `lsl #2`, is plain text.
//
// Bits, from the highest down
//   0101   Themselves.        Rn     The five bits of field `n`.
//   g:3    A field's bits.    i[2]   One bit of a field, or with `i[1:0]` a run of them.
//
// A form's name is its assembly in lower case without fields: `add v.4s, v.4s, v.4s`, `ldr x, [x, #]`,
// `fmla v.4s, v.4s, v.s[#]`, `ld2 {v.4s*2}, [x]`, `add z.s, p/m, z.s, z.s`.

import type { Arm64Set } from "../../../../isa/sets.js";

export type Variant = Readonly<Record<string, string | number>>;

export interface Row {
  readonly syntax: string;
  readonly pattern: string;
  readonly variants: readonly Variant[];
  readonly needs: Arm64Set;
}

export const form = (
  syntax: string,
  pattern: string,
  variants: readonly Variant[] = [{}],
  needs: Arm64Set = "neon",
): Row => ({ syntax, pattern, variants, needs });

/** Each of the first variants with each of the second. */
export const cross = (first: readonly Variant[], second: readonly Variant[]): Variant[] =>
  first.flatMap((one) => second.map((other) => ({ ...one, ...other })));

/** Variants that differ in `<op>`, the mnemonic, and in the named bits: `mnemonics("U opcode", { add: "0 10000" })`. */
export function mnemonics(names: string, rows: Readonly<Record<string, string>>): Variant[] {
  const keys = names.split(" ");
  return Object.entries(rows).map(([op, bits]) => ({
    op,
    ...Object.fromEntries(bits.split(" ").map((value, slot) => [keys[slot], value])),
  }));
}

const LETTERS = "BHSDQ";

/** General registers. `<R>` is their class and `<shift>` the bits of a shift count `i`. */
export const W: Variant = { R: "W", sf: 0, bits: 32, shift: "0 i:5" };
export const X: Variant = { R: "X", sf: 1, bits: 64, shift: "i:6" };
export const WX = [W, X];

/** What depends on the size of an element, given as the logarithm of its bytes. */
function element(size: number): Variant {
  return {
    /** Its letter, and that of twice its size. */
    E: LETTERS[size],
    Ew: LETTERS[size + 1],
    /** The whole vector of those wider elements. */
    Tw: `${8 >> size}${LETTERS[size + 1]}`,
    /** The general register that holds one. */
    R: size === 3 ? "X" : "W",
    size: size.toString(2).padStart(2, "0"),
    /** The size of a float. */
    sz: size & 1,
    /** `immh:immb`, with a shift count `i`. */
    immhb: `${"0".repeat(3 - size)}1 i:${3 + size}`,
    /** `imm5` with a lane `i`, the same with no lane, and `imm4` with a lane `j`. */
    imm5: `i:${4 - size} 1${"0".repeat(size)}`,
    imm5Size: `${"0".repeat(4 - size)}1${"0".repeat(size)}`,
    imm4: `j:${4 - size} ${"0".repeat(size)}`,
    /** `L:M:Rm` and `H` of an instruction by element, with a lane `i`. */
    LMRm: ["", "i[1:0] m:4", "i[0] Rm", "0 Rm"][size],
    H: `i[${3 - size}]`,
  };
}

/** Scalars or SVE elements: `elements("S D")`. */
export const elements = (letters: string): Variant[] =>
  letters.split(" ").map((letter) => element(LETTERS.indexOf(letter)));

/** `<T>`, `<Q>`, the `<2>` of an instruction on upper halves, and all that the element gives: `arrangements("4H 8H")`. */
export const arrangements = (names: string): Variant[] =>
  names.split(" ").map((name) => {
    const size = LETTERS.indexOf(name.slice(-1));
    const isWhole = Number.parseInt(name, 10) << size === 16;
    // An instruction that narrows into the upper half keeps the lower one, so `<d>` is then read too.
    return { ...element(size), T: name, Q: Number(isWhole), 2: isWhole ? "2" : "", d: isWhole ? "da" : "d" };
  });

export const BYTES = arrangements("8B 16B");
export const BHS = arrangements("8B 16B 4H 8H 2S 4S");
export const BHSD = arrangements("8B 16B 4H 8H 2S 4S 2D");
export const HS = arrangements("4H 8H 2S 4S");
export const SD = arrangements("2S 4S 2D");

export type Mnemonics = Readonly<Record<string, string>>;

/** An encoding class: its assembly, its bits, and the names of those that tell its instructions apart. */
export const encodingClass =
  (syntax: string, pattern: string, names: string) =>
  (sizes: readonly Variant[], rows: Mnemonics, needs?: Row["needs"]): Row =>
    form(syntax, pattern, cross(mnemonics(names, rows), sizes), needs);

export const byOpcode = (syntax: string, pattern: string) => encodingClass(syntax, pattern, "U opcode");
export const ofFloats = (syntax: string, pattern: string) => encodingClass(syntax, pattern, "U a opcode");
