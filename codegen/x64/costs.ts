// What exists on x64, and what it costs where that is not one instruction. lower/ has the sequences.

import { bitsOf, isFloat, isSigned } from "../../intrinsics/types.js";
import type { X64Set } from "../../isa/sets.js";
import { ABSENT } from "../ssa/operations.js";
import type { TypeInfo } from "../ssa/types.js";
import type { Costs } from "../target/backend.js";
import type { TargetQueries } from "../target/queries.js";

export function x64Costs(target: TargetQueries): Costs {
  const has = (set: X64Set): boolean => target.opportunistically(set);
  const only = (isThere: boolean, cost = 1): number => (isThere ? cost : ABSENT);

  const conversion = (to: TypeInfo, from: TypeInfo): number => {
    const [wanted, given] = [bitsOf(to.lane), bitsOf(from.lane)];
    if (isFloat(to.lane) === isFloat(from.lane)) {
      return isFloat(to.lane) || has(wanted > given ? "sse4.1" : "avx512")
        ? 1
        : 2 * Math.abs(Math.log2(wanted / given));
    }
    const isDirect = to.count === 1 || has("avx512");
    if (isFloat(from.lane)) return isDirect || (wanted < 64 && (to.lane !== "u32" || given === 32)) ? 5 : 16;
    return isDirect || from.lane === "i32" ? 1 : given < 32 ? 2 : only(given <= wanted, 6);
  };

  const special: Costs["special"] = (op, type, from) => {
    const { lane, kind } = type;
    const laneBits = bitsOf(lane);
    switch (op) {
      case "convert":
      case "resizeMask":
        return conversion(type, from);
      case "floor":
      case "ceiling":
      case "truncate":
      case "round":
        return has("sse4.1") ? 1 : 9;
      case "min":
      case "max":
        return isFloat(lane) ? 3 : laneBits === 64 && !has("avx512") ? 3 : 1;
      case "multiply":
        if (kind !== "integerLanes" || laneBits === 16) return 1;
        return has(laneBits === 64 ? "avx512" : "sse4.1") && laneBits > 8 ? 1 : 7;
      case "multiplyHighSigned":
      case "multiplyHighUnsigned":
        return laneBits === 16 ? 1 : only(laneBits === 32 && (op === "multiplyHighUnsigned" || has("sse4.1")), 5);
      case "shiftLeft":
      case "shiftRightSigned":
      case "shiftRightUnsigned":
        return from.kind === "integer" ? 1 : laneBits >= 32 && has("avx2") ? 2 : 20;
      case "lessThan":
        return bitsOf(from.lane) === 64 && !isFloat(from.lane) && !has("sse4.2") ? 6 : 1;
      case "pick":
        return has("ssse3") ? 1 : 4 * type.count;
      case "lookUp":
        return only(has("ssse3"), 2);
      case "addSaturate":
      case "subtractSaturate":
        return only(laneBits <= 16);
      case "narrowSaturate":
        return only(isSigned(from.lane) && laneBits <= 16 && (lane !== "u16" || has("sse4.1")), 2);
      case "fusedMultiplyAdd":
        return only(has("fma") && kind === "floatLanes");
      case "minNative":
      case "maxNative":
      case "isNaN":
      case "convertNative":
        return only(isFloat(from.lane));
      case "sumDistances":
      case "sumProducts":
        return 1;
      case "rotateLeft":
      case "leadingZeros":
        return only(has("avx512") && laneBits >= 32);
      case "popCount":
        return only(has("avx512vpopcntdq") && laneBits >= 32);
      case "loadMasked":
      case "storeMasked":
        return only(has("avx512"));
      case "storeSelected":
        return only(has("avx") && laneBits >= 32 && type.bits >= 128, 4);
      default:
        return undefined;
    }
  };

  return {
    nativeBits: has("avx512") ? 512 : has("avx") ? 256 : 128,
    // Some processors slow down under 512-bit code, and have a narrower `Vector<T>` for that reason.
    loopBits: has("avx512") && target.opportunisticVectorBits === 512 ? 512 : has("avx2") ? 256 : 128,
    pairsAccesses: false,
    special,
    isAccelerated: (bits, at, cause) =>
      bits <= 128 ? bits === 128 : target.exactly(bits === 256 ? "avx2" : "avx512", at, cause),
    fusesEstimates: (at) => target.exactly("fma", at, "multiplyAddEstimate"),
    useInLoop(bits, at) {
      // Speed alone is no reason to turn away a host that meets the baseline.
      if (bits === 512 && !target.isBaseline("avx512")) target.vectorBits(at, "a vectorised loop");
    },
  };
}
