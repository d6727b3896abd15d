// The allocator's moves, transfers and constants of z and p registers.

import { HOME, MASK, type MachineCode, type Move, VECTOR } from "../../machine/code.js";
import { repeatBits } from "../../ssa/constants.js";
import { Assembler, type Observer } from "../emit/assembler.js";
import { Arm64Emitter, loadVector, placed } from "../emit/emitter.js";
import { accepts, type Form } from "../encoding/forms.js";
import { SP, SPARE, SPARE_PREDICATE } from "../encoding/registers.js";
import type { Operation, Transfer } from "../select/instructions.js";
import { firstLanes, p, patternOf, z } from "./nodes.js";

/** Destructive, but closed to a prefix: those that insert bits, look up with a fallback, or narrow into top elements. */
const CLOSED = /^(sli|sri|tbx|\w+nt)$/;

export function takesPrefix({ mnemonic, operands: [first] }: Form): boolean {
  const isDestructive = first?.kind === "register" && first.class === "z" && first.role === "RW";
  return isDestructive && (mnemonic === "cnt" || !CLOSED.test(mnemonic));
}

/**
 * `movprfx` is a copy that a core may fuse with the destructive instruction after it. That one must overwrite `register`
 * and read it nowhere else, or the pair's behaviour is unpredictable.
 */
function mayFollowPrefix(register: number, form: Form, values: readonly (number | bigint)[]): boolean {
  const readsAgain = form.operands.some(
    (operand, slot) =>
      slot > 0 && operand.kind === "register" && !"wxp".includes(operand.class) && values[slot] === register,
  );
  return takesPrefix(form) && values[0] === register && !readsAgain;
}

const LANE_BITS = [8, 16, 32, 64];

export class SveAssembler extends Assembler {
  /** The register that the last instruction wrote, if that was a `movprfx`. */
  private prefixed: number | undefined;

  constructor(
    observe: Observer,
    private readonly registerBytes: number,
  ) {
    super(observe);
  }

  override encode(form: Form, values: readonly (number | bigint)[]): void {
    if (this.prefixed !== undefined && !mayFollowPrefix(this.prefixed, form, values))
      throw new Error(`"${form.syntax}" with ${values.join(", ")} cannot follow a movprfx to z${this.prefixed}`);
    this.prefixed = form.mnemonic === "movprfx" ? Number(values[0]) : undefined;
    super.encode(form, values);
  }

  override transfer(transfer: Transfer, register: number, base: number, offset: number): void {
    const [stem, size] = transfer.split(" ");
    if (size !== "p" && size[0] !== "z") return super.transfer(transfer, register, base, offset);
    const whole = `${stem} ${size[0]}, [x, #, mul vl]`;
    const bytes = size === "p" ? undefined : Number(size.slice(1)) / 8;
    if (bytes === this.registerBytes && offset % bytes === 0 && accepts(whole, offset / bytes))
      return this.emit(whole, register, base, offset / bytes);
    this.add(SPARE, base, offset);
    // A predicate's slot holds the longest one, and its address does not depend on the length.
    if (bytes === undefined || bytes === this.registerBytes) return this.emit(whole, register, SPARE, 0);
    this.loadPredicate(SPARE_PREDICATE, firstLanes(8, bytes));
    const governed = stem === "ldr" ? "ld1b {z.b}, p/z" : "st1b {z.b}, p";
    this.emit(`${governed}, [x, #, mul vl]`, register, SPARE_PREDICATE, SPARE, 0);
  }

  loadPredicate(to: number, bits: bigint): void {
    if (bits === 0n) return this.emit("pfalse p.b", to);
    for (const laneBits of LANE_BITS) {
      const count = Math.ceil((8 * bits.toString(2).length) / laneBits);
      const pattern = patternOf(count);
      if (pattern !== undefined && firstLanes(laneBits, count) === bits)
        return this.emit(`ptrue ${p(laneBits)}, #`, to, pattern);
    }
    this.pointAtConstant(bits, 8);
    this.emit("ldr p, [x, #, mul vl]", to, SPARE, 0);
  }

  loadLongVector(to: number, bits: bigint, bytes: number): void {
    const repeats = (width: number): boolean => repeatBits(bits, width, (8 * bytes) / width) === bits;
    for (const laneBits of LANE_BITS.filter(repeats)) {
      const [name, value] = [`dup ${z(laneBits)}, #`, BigInt.asIntN(laneBits, bits)];
      if (accepts(name, value)) return this.emit(name, to, value);
    }
    if (repeats(128)) {
      loadVector(this, to, BigInt.asUintN(128, bits), 16);
      this.emit("dup z.q, z.q[#]", to, to, 0);
    } else {
      this.pointAtConstant(bits, this.registerBytes);
      this.emit("ldr z, [x, #, mul vl]", to, SPARE, 0);
    }
  }
}

/** The copies that come just before an instruction that they may prefix. */
function findPrefixes({ blocks }: MachineCode<Operation>): Set<Move> {
  const prefixes = new Set<Move>();
  for (const { payload, before } of blocks.flatMap(({ instructions }) => instructions)) {
    const last = before.at(-1);
    if (last?.source.file !== VECTOR || last.from === HOME || payload.kind !== "encoded") continue;
    if (mayFollowPrefix(last.to, payload.form, payload.operands.map(placed))) prefixes.add(last);
  }
  return prefixes;
}

export class SveEmitter extends Arm64Emitter<SveAssembler> {
  private readonly prefixes = findPrefixes(this.code);

  protected override move(move: Move): void {
    const { assembler } = this;
    const { source, from, target, to } = move;
    const bytes = Math.min(source.bytes, target.bytes);
    if (this.prefixes.has(move)) assembler.emit("movprfx z, z", to, from);
    else if (source.file === MASK) this.movePredicate(move);
    else if (bytes <= 16 || to === HOME) super.move(move);
    else if (from !== HOME) assembler.emit("orr z.d, z.d, z.d", to, from, from);
    else if (source.constant?.op !== "constant") super.move(move);
    else assembler.loadLongVector(to, BigInt.asUintN(8 * bytes, source.constant.info), bytes);
  }

  private movePredicate({ source, from, target, to }: Move): void {
    const { assembler } = this;
    const { slots } = this.offsets;
    if (to === HOME) assembler.transfer("str p", from, SP, slots + target.slot);
    else if (from !== HOME) assembler.emit("orr p.b, p/z, p.b, p.b", to, from, from, from);
    else if (source.constant?.op === "constant") assembler.loadPredicate(to, BigInt.asUintN(64, source.constant.info));
    else assembler.transfer("ldr p", to, SP, slots + source.slot);
  }
}
