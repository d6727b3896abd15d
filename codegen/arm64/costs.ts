// What exists on Arm64, and what it costs where that is not one instruction. lower/ and sve/ have the sequences.

import { bitsOf, isFloat } from "../../intrinsics/types.js";
import { ABSENT } from "../ssa/operations.js";
import type { Costs } from "../target/backend.js";
import type { TargetQueries } from "../target/queries.js";

export function arm64Costs(target: TargetQueries): Costs {
  const hasSve = target.opportunistically("sve");
  const nativeBits = hasSve ? target.opportunisticVectorBits : 128;
  const only = (isThere: boolean, cost = 1): number => (isThere ? cost : ABSENT);

  const special: Costs["special"] = (op, { lane, bits, kind }, from) => {
    const [laneBits, given] = [bitsOf(lane), bitsOf(from.lane)];
    switch (op) {
      case "convert":
      case "resizeMask": {
        const steps = from.count === 1 ? 0 : Math.abs(Math.log2(laneBits / given));
        if (isFloat(lane) === isFloat(from.lane)) return Math.max(steps, 1);
        return isFloat(lane) ? only(steps === 0 || given < laneBits, 1 + steps) : steps > 0 ? 3 + steps : 1;
      }
      case "multiply":
        return kind === "integerLanes" && laneBits === 64 && !hasSve ? 8 : 1;
      case "multiplyHighSigned":
      case "multiplyHighUnsigned":
        return bits > 128 ? 1 : only(laneBits < 64, 3);
      case "leadingZeros":
        return only(bits > 128 || laneBits < 64);
      case "popCount":
        return bits > 128 ? 1 : Math.log2(laneBits) - 2;
      case "lookUp":
        return laneBits === 8 ? 1 : 5;
      case "addSaturate":
      case "subtractSaturate":
        return only(kind === "integerLanes");
      case "narrowSaturate":
        return only(kind === "integerLanes" && bits <= 128, 2);
      case "fusedMultiplyAdd":
        return only(kind === "floatLanes");
      case "loadMasked":
      case "storeMasked":
        return only(hasSve);
      default:
        return undefined;
    }
  };

  return {
    nativeBits,
    loopBits: nativeBits,
    pairsAccesses: true,
    special,
    isAccelerated: (bits, at, cause) => bits <= 128 || bits <= target.vectorBits(at, cause),
    fusesEstimates: () => true,
  };
}
