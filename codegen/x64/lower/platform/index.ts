// Platform intrinsics, by the shape that their row names.

import type { Node } from "../../../ssa/graph.js";
import { type Call, valueTypeOf } from "./call.js";
import { bitField, wideProduct, wideQuotient } from "./general.js";
import { gather, scatter } from "./indexed.js";
import { maskedLoad, maskedStore } from "./masked.js";
import { plain, signBits, underMask } from "./registers.js";

export function lowerPlatform(call: Call): readonly Node[] {
  const { nodes, builder, overload, args, instruction: name } = call;
  switch (overload.shape) {
    case "plain":
      return [plain(call)];
    case "rounded":
      return [nodes.typed(call.instruction, call.resultType, call.sources, call.immediate, "rounded")];
    case "flags":
      return [nodes.typed(call.instruction, "i32", call.sources, undefined, `if:${overload.condition}`)];
    case "lowLane":
      return [nodes.op(`mov${overload.instruction.slice(-2)}`, [args[0][0], plain(call)])];
    case "underMask":
      return [underMask(call)];
    case "signBits":
      return [signBits(call)];
    case "bitField":
      return [bitField(call)];
    case "wideProduct":
      return wideProduct(call);
    case "wideQuotient":
      return wideQuotient(call);
    case "barrier":
      return call.effect(call.sources, overload.results.map(valueTypeOf));
    case "load":
      return [
        builder.access(
          "machineLoad",
          { name },
          call.resultType,
          call.address,
          overload.memoryBytes as number,
          call.sources,
        ),
      ];
    case "store":
    case "prefetch":
      builder.access("machineStore", { name }, "none", call.address, overload.memoryBytes ?? 0, call.sources);
      return [];
    case "maskedLoad":
      return maskedLoad(call);
    case "maskedStore":
      return maskedStore(call);
    case "gather":
      return gather(call);
    case "scatter":
      return scatter(call);
  }
}
