// The entry of the JIT bundle for x64, whose interpreter also serves hosts that have no back end.

export { X64 as backend } from "../../codegen/x64/index.js";
export { Jit } from "./index.js";
