// Turns a row into concrete forms: first one template per encoding, then one form per size of each template.

import type { X64Set } from "../../../isa/sets.js";
import { flatMap } from "../../ssa/lists.js";
import type { Form, Layout } from "./form.js";
import { heldBits, type Opcode, type Operand, operandAtSize, parseOpcode, parseOperands } from "./notation.js";
import type { Facts, Row } from "./row.js";

interface Template {
  readonly mnemonic: string;
  readonly operands: readonly Operand[];
  readonly opcode: Opcode;
  readonly facts: Facts;
}

/** The part of a layout that is the same at every size. */
type Fields = Pick<Layout, "reversed" | "reg" | "rm" | "vvvv" | "is4" | "inOpcode" | "immediate">;

/** The mnemonic of a legacy row's VEX and EVEX forms, if it has any. */
export function promotedMnemonic(row: Row): string | undefined {
  return row.promoted && !row.opcode.startsWith("VEX") ? `v${row.mnemonic}` : undefined;
}

/** The forms of a row that go by this mnemonic. */
export function expand(row: Row, mnemonic: string): Form[] {
  const written = {
    mnemonic,
    operands: parseOperands(row.operands),
    opcode: parseOpcode(row.opcode),
    facts: row.facts,
  };
  const first = mnemonic === row.mnemonic ? written : toVex(written);
  const hasEvex = row.promoted && first.opcode.encoding === "vex" && row.facts.tuple !== undefined;
  const templates = hasEvex ? [first, toEvex(first)] : [first];
  return flatMap(templates, (template) => {
    const fields = fieldsOf(template);
    return sizesOf(template).map((size) => formAtSize(template, fields, size));
  });
}

const namedSets = ({ needs }: Facts): readonly X64Set[] | undefined => (typeof needs === "string" ? [needs] : needs);

function toVex({ mnemonic, operands, opcode, facts }: Template): Template {
  const [first, ...rest] = operands;
  const kept = (namedSets(facts) ?? []).filter((set) => !/^s?sse/.test(set));
  return {
    mnemonic,
    operands: first.role === "RW" ? [{ ...first, role: "W" }, { ...first, role: "R" }, ...rest] : operands,
    opcode: { ...opcode, encoding: "vex" },
    facts: { ...facts, needs: [...kept, "avx"] },
  };
}

function toEvex({ mnemonic, operands, opcode, facts }: Template): Template {
  const w = usesFile(operands, "general") ? opcode.w : Number(facts.input === 64);
  const lengths = opcode.lengths?.includes(256) ? [...opcode.lengths, 512] : opcode.lengths;
  return { mnemonic, operands, opcode: { ...opcode, encoding: "evex", w, lengths }, facts: { ...facts, needs: [] } };
}

function usesFile(operands: readonly Operand[], file: string): boolean {
  return operands.some(({ register }) => register?.file === file);
}

function followsVectorLength(operands: readonly Operand[]): boolean {
  return operands.some(({ register }) => register?.file === "vector" && register.bits === undefined);
}

const VECTOR_LENGTHS = { legacy: [128], vex: [128, 256], evex: [128, 256, 512] };

function sizesOf({ operands, opcode, facts }: Template): readonly number[] {
  if (facts.size !== undefined) return [facts.size];
  const named = facts.sizes ?? opcode.lengths;
  if (named) return named;
  if (followsVectorLength(operands)) return VECTOR_LENGTHS[opcode.encoding];
  return [usesFile(operands, "vector") ? 128 : (operands[0]?.register?.bits ?? 0)];
}

function formAtSize(template: Template, fields: Fields, size: number): Form {
  const { mnemonic, opcode, facts } = template;
  const operands = template.operands.map((operand) => operandAtSize(operand, size));
  const hasMemory = operands.some((operand) => operand.memoryBytes !== undefined);
  const alignedByDefault = opcode.encoding === "legacy" && operands.some((operand) => operand.memoryBytes === 16);
  const evex = opcode.encoding === "evex";
  const packed = followsVectorLength(template.operands);
  const destination = template.operands[0]?.register;
  const fillsDestination = destination?.file === "vector" && heldBits(destination, size) >= 128;
  return {
    mnemonic,
    encoding: opcode.encoding,
    size,
    operands,
    needs: needsOf(template, size),
    aligned: hasMemory && (facts.aligned ?? alignedByDefault),
    commutative: facts.commutative ?? false,
    maskBits: evex && facts.mask !== "none" ? (facts.output ?? facts.input) : undefined,
    maskSelects: evex && facts.mask === undefined && (packed || facts.tuple !== "scalar") && fillsDestination,
    broadcastBits: evex && hasMemory && (facts.tuple === "full" || facts.tuple === "half") ? facts.input : undefined,
    // The rounding mode takes the place of the vector length, which is then 512.
    control: evex && (size === 512 || !packed) ? facts.control : undefined,
    evexMnemonic: opcode.encoding === "vex" ? facts.evexMnemonic : undefined,
    layout: layoutOf(template, fields, size),
  };
}

function needsOf({ operands, opcode, facts }: Template, size: number): readonly X64Set[] {
  const named = namedSets(facts);
  switch (opcode.encoding) {
    case "legacy":
      return named ?? (usesFile(operands, "vector") ? ["sse2"] : []);
    case "vex":
      return size === 256 && facts.wide ? [facts.wide] : (named ?? ["avx"]);
    case "evex":
      return ["avx512", ...(named ?? [])];
  }
}

/**
 * Gives each operand its field as the manual's operand encodings do. ModRM.rm takes the operand that may be memory, or
 * else the last register. The other registers go, in order, to ModRM.reg (unless a digit is there), VEX.vvvv and /is4.
 */
function fieldsOf({ operands, opcode, facts }: Template): Fields {
  const encoded = (operand: Operand): boolean => operand.register !== undefined && operand.register.fixed === undefined;
  const memory = operands.findIndex((operand) => operand.memory);
  const rm = facts.order ? 0 : memory >= 0 ? memory : operands.findLastIndex(encoded);
  const others = flatMap(operands, (operand, index) => (encoded(operand) && index !== rm ? [index] : []));
  if (facts.order) others.reverse();
  const [reg = -1, vvvv = -1, is4 = -1] = opcode.digit === undefined ? others : [-1, ...others];
  const reversed = facts.reversed === undefined ? undefined : parseOpcode(facts.reversed);
  return {
    reversed: reversed && { prefix: reversed.prefix, opcode: reversed.byte },
    reg,
    rm: opcode.plusRegister ? -1 : rm,
    vvvv,
    is4,
    inOpcode: opcode.plusRegister ? rm : -1,
    immediate: operands.findIndex((operand) => operand.immediate),
  };
}

function layoutOf({ operands, opcode, facts }: Template, fields: Fields, size: number): Layout {
  const { reversed, reg, rm, vvvv, is4, inOpcode, immediate } = fields;
  const isScaled = opcode.encoding === "evex" && operands.some((operand) => operand.memory);
  return {
    prefix: opcode.prefix,
    map: opcode.map,
    opcode: opcode.byte,
    w: facts.sizes && size === 64 ? 1 : opcode.w,
    length: opcode.l1 ? 1 : size >> 8,
    word: facts.sizes !== undefined && size === 16,
    digit: opcode.digit ?? 0,
    suffix: opcode.suffix ?? -1,
    displacementScale: isScaled ? tupleBits(facts, size) / 8 : 1,
    reversed,
    reg,
    rm,
    vvvv,
    is4,
    inOpcode,
    immediate,
  };
}

function tupleBits({ tuple, input }: Facts, size: number): number {
  if (tuple === undefined || input === undefined) throw new Error("an EVEX memory operand needs `tuple` and `input`");
  switch (tuple) {
    case "full":
    case "full-mem":
      return size;
    case "half":
    case "half-mem":
      return size / 2;
    case "quarter-mem":
      return size / 4;
    case "eighth-mem":
      return size / 8;
    case "scalar":
    case "fixed":
      return input;
    case "tuple2":
      return input * 2;
    case "tuple4":
      return input * 4;
    case "tuple8":
      return input * 8;
    case "mem128":
      return 128;
    case "movddup":
      return size === 128 ? 64 : size;
  }
}
