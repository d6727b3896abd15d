// Transfers and constants of z and p registers.

import { repeatBits } from "../../ssa/constants.js";
import { Assembler, type Observer } from "../emit/assembler.js";
import { loadVector } from "../emit/moves.js";
import type { Form } from "../encoding/form.js";
import { accepts } from "../encoding/forms.js";
import type { Transfer } from "../operations.js";
import { SPARE, SPARE_PREDICATE } from "../registers.js";
import { mayFollowPrefix } from "./prefix.js";
import { firstLanes, p, patternOf, z } from "./registers.js";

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
