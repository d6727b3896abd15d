// The part that holds all of the loader but its JIT.

export * from "../index.js";
export { installation } from "../installation.js";
