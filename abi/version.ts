/**
 * Names this folder's contract together with the calling convention between methods. The loader runs an image's bodies
 * and thunks only if they have this very version, and otherwise compiles their IL.
 *
 * Raise it when code from an earlier release must not run any more: the contract or the convention has changed, that
 * release compiled something wrongly, or an `…Estimate` or `…Native` operation gives other bits than it did.
 */
export const CODE_VERSION = 1;
