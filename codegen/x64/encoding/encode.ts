// Encodes one instruction: a legacy, VEX or EVEX head, the opcode, ModRM with its SIB and displacement, an immediate.
//
// A register number is split over those parts. Its low three bits go in ModRM or SIB. Bit 3 goes in the head as R
// (for ModRM.reg), X (the index) or B (ModRM.rm or the base), which is the order of REX. Bit 4 exists only in EVEX:
// R' for ModRM.reg, X for a register in ModRM.rm, and V' for vvvv or for a vector of indices.

import type { Address, Decorations, EncodedOperand, Form, OperandSpec } from "./form.js";
import { RSP } from "./registers.js";

const UNDECORATED: Decorations = {};
const LEGACY_PREFIXES = [0, 0x66, 0xf3, 0xf2];
/** In ModRM.rm, a SIB byte follows. In SIB.index, there is no index. */
const ESCAPE = 4;
/** With mod 0, a 32-bit displacement replaces the base: from rip in ModRM.rm, absolute in SIB.base. */
const NO_BASE = 5;

/**
 * Appends an instruction, or throws with `out` untouched. Returns the index in `out` of the displacement of a
 * rip-relative operand, or -1. The CPU adds that displacement to the address of the instruction's end.
 */
export function encode(
  out: number[],
  form: Form,
  operands: readonly EncodedOperand[],
  decorations: Decorations = UNDECORATED,
): number {
  const problem = objection(form, operands, decorations);
  if (problem) throw new RangeError(`cannot encode ${form.encoding} ${form.mnemonic}: ${problem}`);

  const { layout } = form;
  let { prefix, opcode } = layout;
  let reg = layout.reg < 0 ? layout.digit : (operands[layout.reg] as number);
  let vvvv = layout.vvvv < 0 ? 0 : (operands[layout.vvvv] as number);
  let rm = layout.rm < 0 ? 0 : (operands[layout.rm] as number | Address);
  let scale = 1;

  switch (form.encoding) {
    case "legacy":
      if (layout.inOpcode >= 0) {
        rm = operands[layout.inOpcode] as number;
        opcode |= rm & 7;
      }
      legacyHead(out, form, extensionBits(reg, rm), namesLowByte(form, operands));
      break;
    case "vex":
      // The two-byte prefix has no B, so move a high register out of ModRM.rm where that means the same.
      if (typeof rm === "number" && rm >= 8 && layout.map === 1 && layout.w === 0) {
        const high = rm;
        if (form.commutative && vvvv < 8) {
          rm = vvvv;
          vvvv = high;
        } else if (layout.reversed && reg < 8) {
          rm = reg;
          reg = high;
          ({ prefix, opcode } = layout.reversed);
        }
      }
      vexHead(out, form, extensionBits(reg, rm), vvvv, prefix);
      break;
    case "evex":
      evexHead(out, form, reg, vvvv, rm, decorations);
      scale = decorations.broadcast && form.broadcastBits ? form.broadcastBits / 8 : layout.displacementScale;
      break;
  }
  out.push(opcode);

  let patch = -1;
  if (typeof rm === "object") patch = memoryOperand(out, reg, rm, scale);
  else if (layout.rm >= 0) out.push(fields(3, reg, rm));
  else if (layout.suffix >= 0) out.push(layout.suffix);

  if (layout.is4 >= 0) out.push((operands[layout.is4] as number) << 4);
  if (layout.immediate >= 0) immediate(out, operands[layout.immediate] as bigint, form.operands[layout.immediate].bits);
  return patch;
}

/** R, X and B, as REX orders them. */
function extensionBits(reg: number, rm: number | Address): number {
  const r = (reg & 8) >> 1;
  if (typeof rm === "number") return r | ((rm & 16) >> 3) | ((rm & 8) >> 3);
  return r | (((rm.index ?? 0) & 8) >> 2) | (typeof rm.base === "number" ? rm.base >> 3 : 0);
}

/** Whether an operand is `spl`, `bpl`, `sil` or `dil`, which without REX would be `ah` to `bh`. */
function namesLowByte(form: Form, operands: readonly EncodedOperand[]): boolean {
  for (let i = 0; i < operands.length; i++) {
    const operand = operands[i];
    if (typeof operand === "number" && operand >= 4 && form.operands[i].bits === 8) return true;
  }
  return false;
}

function legacyHead(out: number[], { layout }: Form, rxb: number, forceRex: boolean): void {
  if (layout.word) out.push(0x66);
  if (layout.prefix) out.push(LEGACY_PREFIXES[layout.prefix]);
  if (layout.w || rxb || forceRex) out.push(0x40 | (layout.w << 3) | rxb);
  if (layout.map) out.push(0x0f);
  if (layout.map > 1) out.push(layout.map === 2 ? 0x38 : 0x3a);
}

function vexHead(out: number[], { layout }: Form, rxb: number, vvvv: number, prefix: number): void {
  const last = ((~vvvv & 15) << 3) | (layout.length << 2) | prefix;
  if (layout.map === 1 && layout.w === 0 && (rxb & 3) === 0) out.push(0xc5, ((~rxb & 4) << 5) | last);
  else out.push(0xc4, ((~rxb & 7) << 5) | layout.map, (layout.w << 7) | last);
}

function evexHead(
  out: number[],
  { layout }: Form,
  reg: number,
  vvvv: number,
  rm: number | Address,
  { mask = 0, zeroing, broadcast, rounding, suppressExceptions }: Decorations,
): void {
  const highV = (vvvv | (typeof rm === "object" ? (rm.index ?? 0) : 0)) & 16;
  const length = rounding ?? (suppressExceptions ? 0 : layout.length);
  const b = broadcast || suppressExceptions || rounding !== undefined;
  out.push(
    0x62,
    ((~extensionBits(reg, rm) & 7) << 5) | (~reg & 16) | layout.map,
    (layout.w << 7) | ((~vvvv & 15) << 3) | 4 | layout.prefix,
    (zeroing ? 0x80 : 0) | (length << 5) | (b ? 0x10 : 0) | (highV ? 0 : 8) | mask,
  );
}

/** A ModRM or SIB byte. */
function fields(top: number, middle: number, bottom: number): number {
  return (top << 6) | ((middle & 7) << 3) | (bottom & 7);
}

/** ModRM, SIB and the displacement, whose one-byte form counts in units of `unit`. */
function memoryOperand(out: number[], reg: number, address: Address, unit: number): number {
  const { base, index, displacement } = address;
  if (base === "rip") {
    out.push(fields(0, reg, NO_BASE));
    int32(out, displacement);
    return out.length - 4;
  }
  const scale = index === null ? 0 : 31 - Math.clz32(address.scale);
  if (base === null) {
    out.push(fields(0, reg, ESCAPE), fields(scale, index ?? ESCAPE, NO_BASE));
    int32(out, displacement);
    return -1;
  }
  const units = displacement / unit;
  const mod = displacement === 0 && (base & 7) !== NO_BASE ? 0 : (units << 24) >> 24 === units ? 1 : 2;
  if (index === null && (base & 7) !== ESCAPE) out.push(fields(mod, reg, base));
  else out.push(fields(mod, reg, ESCAPE), fields(scale, index ?? ESCAPE, base));
  if (mod === 1) out.push(units & 0xff);
  else if (mod === 2) int32(out, displacement);
  return -1;
}

function int32(out: number[], value: number): void {
  out.push(value & 0xff, (value >> 8) & 0xff, (value >> 16) & 0xff, value >>> 24);
}

function immediate(out: number[], value: bigint, bits: number): void {
  if (bits === 64) {
    int32(out, Number(BigInt.asIntN(32, value)));
    int32(out, Number(value >> 32n));
    return;
  }
  const number = Number(value);
  for (let shift = 0; shift < bits; shift += 8) out.push((number >> shift) & 0xff);
}

/** The manual's recommended no-ops, by length from 1. */
const NOPS = [
  [0x90],
  [0x66, 0x90],
  [0x0f, 0x1f, 0x00],
  [0x0f, 0x1f, 0x40, 0x00],
  [0x0f, 0x1f, 0x44, 0x00, 0x00],
  [0x66, 0x0f, 0x1f, 0x44, 0x00, 0x00],
  [0x0f, 0x1f, 0x80, 0x00, 0x00, 0x00, 0x00],
  [0x0f, 0x1f, 0x84, 0x00, 0x00, 0x00, 0x00, 0x00],
  [0x66, 0x0f, 0x1f, 0x84, 0x00, 0x00, 0x00, 0x00, 0x00],
];

/** Appends `count` bytes of padding, in as few instructions as it can. */
export function nops(out: number[], count: number): void {
  for (let left = count; left > 0; left -= NOPS.length) out.push(...NOPS[Math.min(left, NOPS.length) - 1]);
}

/** A sign-extended immediate takes signed values only. Any other takes its bits in either reading. */
export function fitsImmediate(spec: OperandSpec, value: bigint): boolean {
  if (!spec.immediate) return false;
  return (
    BigInt.asIntN(spec.bits, value) === value || (!spec.signExtended && BigInt.asUintN(spec.bits, value) === value)
  );
}

/** Why the form cannot encode these operands. Whatever it finds no fault with is an instruction that the CPU accepts. */
function objection(form: Form, operands: readonly EncodedOperand[], decorations: Decorations): string | undefined {
  const specs = form.operands;
  if (operands.length !== specs.length) return `it takes ${specs.length} operands, not ${operands.length}`;
  for (let i = 0; i < specs.length; i++) {
    const problem = operandProblem(form, specs[i], operands[i]);
    if (problem) return `operand ${i + 1} ${problem}`;
  }
  const { rm } = form.layout;
  const operand = rm < 0 ? undefined : operands[rm];
  const address = typeof operand === "object" ? operand : undefined;
  if (address && specs[rm].indexBits) {
    const problem = vectorIndexProblem(form, operands, address, decorations);
    if (problem) return problem;
  }
  return decorationProblem(form, address !== undefined, decorations);
}

const isBelow = (value: number, limit: number): boolean => value >>> 0 === value && value < limit;
const vectorRegisters = (form: Form): number => (form.encoding === "evex" ? 32 : 16);

function operandProblem(form: Form, spec: OperandSpec, operand: EncodedOperand): string | undefined {
  if (typeof operand === "bigint")
    return fitsImmediate(spec, operand) ? undefined : `cannot be the immediate ${operand}`;
  if (typeof operand === "object") return addressProblem(form, spec, operand);
  if (spec.file === undefined) return "cannot be a register";
  const count = spec.file === "vector" ? vectorRegisters(form) : spec.file === "general" ? 16 : 8;
  const fits = spec.fixed === undefined ? isBelow(operand, count) : operand === spec.fixed;
  return fits ? undefined : `cannot be ${spec.file} register ${operand}`;
}

function addressProblem(form: Form, spec: OperandSpec, address: Address): string | undefined {
  const { base, index, scale, displacement } = address;
  if (spec.memoryBytes === undefined) return "cannot be memory";
  if ((displacement | 0) !== displacement) return `cannot have the displacement ${displacement}`;
  if (typeof base === "number" && !isBelow(base, 16)) return `cannot have register ${base} as its base`;
  if (index === null) return spec.indexBits ? "needs a vector of indices" : undefined;
  if (base === "rip") return "cannot have an index beside rip";
  if (scale !== 1 && scale !== 2 && scale !== 4 && scale !== 8) return `cannot have the scale ${scale}`;
  const fits = spec.indexBits ? isBelow(index, vectorRegisters(form)) : isBelow(index, 16) && index !== RSP;
  return fits ? undefined : `cannot have register ${index} as its index`;
}

function vectorIndexProblem(
  form: Form,
  operands: readonly EncodedOperand[],
  { index }: Address,
  { mask, zeroing }: Decorations,
): string | undefined {
  if (form.encoding === "evex" && (mask === undefined || zeroing)) return "it needs a merging mask";
  const [destination, , vectorMask] = operands;
  const gathers = typeof destination === "number";
  const overlaps = destination === index || destination === vectorMask || index === vectorMask;
  return gathers && overlaps ? "its vector registers must all differ" : undefined;
}

function decorationProblem(form: Form, inMemory: boolean, decorations: Decorations): string | undefined {
  const { mask, zeroing, broadcast, rounding, suppressExceptions } = decorations;
  if (mask !== undefined) {
    if (form.maskBits === undefined) return "it takes no mask";
    if (mask === 0 || !isBelow(mask, 8)) return `k${mask} cannot be its mask`;
  }
  if (zeroing) {
    if (mask === undefined) return "zeroing needs a mask";
    if (form.operands[0].file !== "vector" || (inMemory && form.layout.rm === 0))
      return "it cannot zero its destination";
  }
  if (broadcast && !(inMemory && form.broadcastBits)) return "it has no memory operand that can broadcast";
  if (rounding !== undefined && (inMemory || form.control !== "rounding" || !isBelow(rounding, 4))) {
    return `it cannot take rounding mode ${rounding}`;
  }
  if (suppressExceptions && (inMemory || form.control !== "sae")) return "it cannot take {sae}";
  return undefined;
}
