// Turns a row into concrete forms. Its columns are parsed, by the notation of tables/row.ts, into one template per
// encoding, and each template gives one form per size.

import type { X64Set } from "../../../isa/sets.js";
import { flatMap } from "../../ssa/lists.js";
import type { Form, Layout, OperandSpec, RegisterFile } from "./form.js";
import { type Facts, type Row, TUPLE_BITS } from "./tables/row.js";

interface Opcode {
  readonly encoding: Form["encoding"];
  readonly prefix: number;
  readonly map: number;
  readonly byte: number;
  readonly w: number;
  /** The vector lengths that it names, if any. */
  readonly lengths?: readonly number[];
  /** `L1`: VEX.L is set although there is no vector. */
  readonly l1: boolean;
  /** The `/digit`, if it has one. */
  readonly digit?: number;
  readonly suffix?: number;
  readonly plusRegister: boolean;
}

const PREFIXES = ["", "66", "F3", "F2"];
const MAPS = ["", "0F", "0F38", "0F3A"];

const LEGACY_HEAD = /^(?:(?<prefix>66|F2|F3) )?(?<w>REX\.W )?(?:(?<map>0F(?: 38| 3A)?) )?/;
const VECTOR_HEAD =
  /^(?<encoding>E?VEX)(?:\.(?<lengths>(?:128|256|512|\/)+)|\.(?<l>LIG|LZ|L0|L1))?(?:\.(?<prefix>66|F2|F3))?\.(?<map>0F(?:38|3A)?)(?:\.W0|\.WIG|\.(?<w>W1))? /;
const TAIL = /^(?<byte>[0-9A-F]{2})(?:(?<plus>\+r)| \/r| \/(?<digit>[0-7])| (?<suffix>[0-9A-F]{2}))?(?: ib| \/is4)?$/;

function parseOpcode(text: string): Opcode {
  const match = VECTOR_HEAD.exec(text) ?? LEGACY_HEAD.exec(text);
  const head = match?.groups;
  const tail = TAIL.exec(text.slice(match?.[0].length))?.groups;
  if (!head || !tail) throw new Error(`malformed opcode "${text}"`);
  return {
    encoding: head.encoding === "EVEX" ? "evex" : head.encoding === "VEX" ? "vex" : "legacy",
    prefix: PREFIXES.indexOf(head.prefix ?? ""),
    map: MAPS.indexOf(head.map?.replace(" ", "") ?? ""),
    byte: Number.parseInt(tail.byte, 16),
    w: head.w ? 1 : 0,
    lengths: head.lengths?.split("/").map(Number),
    l1: head.l === "L1",
    digit: tail.digit ? Number(tail.digit) : undefined,
    suffix: tail.suffix ? Number.parseInt(tail.suffix, 16) : undefined,
    plusRegister: tail.plus !== undefined,
  };
}

interface RegisterKind {
  readonly file: RegisterFile;
  /** The bits that it holds: a constant, or else the form's size over `divisor`. */
  readonly bits?: number;
  readonly divisor?: number;
  readonly fixed?: number;
}

const REGISTER_KINDS: Readonly<Record<string, RegisterKind>> = {
  v: { file: "vector" },
  h: { file: "vector", divisor: 2 },
  q: { file: "vector", divisor: 4 },
  o: { file: "vector", divisor: 8 },
  xmm: { file: "vector", bits: 128 },
  ymm: { file: "vector", bits: 256 },
  xmm0: { file: "vector", bits: 128, fixed: 0 },
  k: { file: "mask", bits: 64 },
  r: { file: "general" },
  r8: { file: "general", bits: 8 },
  r16: { file: "general", bits: 16 },
  r32: { file: "general", bits: 32 },
  r64: { file: "general", bits: 64 },
  cl: { file: "general", bits: 8, fixed: 1 },
  eax: { file: "general", bits: 32, fixed: 0 },
  ecx: { file: "general", bits: 32, fixed: 1 },
  edx: { file: "general", bits: 32, fixed: 2 },
  ebx: { file: "general", bits: 32, fixed: 3 },
  rax: { file: "general", fixed: 0 },
  rdx: { file: "general", fixed: 2 },
  rdi: { file: "general", bits: 64, fixed: 7 },
};

/** An operand as a row writes it, before the size is known. */
interface Operand {
  readonly role: OperandSpec["role"];
  readonly register?: RegisterKind;
  /** `bits` is absent where the register or the form gives the width. */
  readonly memory?: { readonly bits?: number; readonly index?: RegisterKind };
  readonly immediate?: { readonly bits?: number; readonly signExtended: boolean };
}

const IMMEDIATE = /^(?<signed>s)?imm(?<bits>\d+)?$/;
const LOCATION = /^(?<role>RW|R|W):(?<register>[^m/][^/]*)?\/?(?<memory>m(?<bits>\d+)?(?:\[(?<index>[vh])\])?)?$/;

function parseOperand(text: string): Operand {
  const immediate = IMMEDIATE.exec(text)?.groups;
  const parts = immediate ?? LOCATION.exec(text)?.groups;
  if (!parts || (parts.register && !REGISTER_KINDS[parts.register])) throw new Error(`malformed operand "${text}"`);
  const bits = parts.bits ? Number(parts.bits) : undefined;
  if (immediate) return { role: "R", immediate: { bits, signExtended: parts.signed !== undefined } };
  return {
    role: parts.role as Operand["role"],
    register: REGISTER_KINDS[parts.register],
    memory: parts.memory ? { bits, index: REGISTER_KINDS[parts.index] } : undefined,
  };
}

/** Most rows have the same operands as many others. */
const parsed = new Map<string, readonly Operand[]>([["", []]]);

function parseOperands(text: string): readonly Operand[] {
  const operands = parsed.get(text) ?? text.split(", ").map(parseOperand);
  parsed.set(text, operands);
  return operands;
}

/** The bits that a register holds in a form of this size, which for a fraction of a vector may be under 128. */
function heldBits(kind: RegisterKind, size: number): number {
  return kind.bits ?? size / (kind.divisor ?? 1);
}

function registerBits(kind: RegisterKind, size: number): number {
  return Math.max(heldBits(kind, size), kind.file === "vector" ? 128 : 0);
}

function operandAtSize({ role, register, memory, immediate }: Operand, size: number): OperandSpec {
  const memoryBits = memory && (memory.bits ?? (register ? heldBits(register, size) : size));
  const immediateBits = immediate && (immediate.bits ?? Math.min(size, 32));
  // Every spec has every field, so that the encoder and the selector see one object shape.
  return {
    role,
    file: register?.file,
    bits: register ? registerBits(register, size) : (immediateBits ?? memoryBits ?? 0),
    memoryBytes: memoryBits === undefined ? undefined : memoryBits / 8,
    indexBits: memory?.index && registerBits(memory.index, size),
    immediate: immediate && true,
    signExtended: immediate && (immediate.signExtended || (immediate.bits === undefined && size === 64)),
    fixed: register?.fixed,
  };
}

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
  const { operands, opcode, facts } = row;
  const written = { mnemonic, operands: parseOperands(operands), opcode: parseOpcode(opcode), facts };
  const first = mnemonic === row.mnemonic ? written : toVex(written);
  const hasEvex = row.promoted && first.opcode.encoding === "vex" && facts.tuple !== undefined;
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
    ...fields,
  };
}

function tupleBits({ tuple, input }: Facts, size: number): number {
  if (tuple === undefined || input === undefined) throw new Error("an EVEX memory operand needs `tuple` and `input`");
  return TUPLE_BITS[tuple](size, input);
}
