// Parses the operand and opcode columns of a row. row.ts describes the notation.

import type { Form, OperandSpec, RegisterFile } from "./form.js";

export interface Opcode {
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

export function parseOpcode(text: string): Opcode {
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
export interface Operand {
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

export function parseOperands(text: string): readonly Operand[] {
  const operands = parsed.get(text) ?? text.split(", ").map(parseOperand);
  parsed.set(text, operands);
  return operands;
}

/** The bits that a register holds in a form of this size, which for a fraction of a vector may be under 128. */
export function heldBits(kind: RegisterKind, size: number): number {
  return kind.bits ?? size / (kind.divisor ?? 1);
}

function registerBits(kind: RegisterKind, size: number): number {
  return Math.max(heldBits(kind, size), kind.file === "vector" ? 128 : 0);
}

export function operandAtSize({ role, register, memory, immediate }: Operand, size: number): OperandSpec {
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
