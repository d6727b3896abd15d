// The entry of the JIT bundle for Arm64.

export { ARM64 as backend } from "../../codegen/arm64/index.js";
export { Jit } from "./index.js";
