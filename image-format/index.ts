export { ImageError } from "./codec.js";
export type * from "./contents.js";
export { signatureProblem } from "./contents.js";
export { type ExportEntry, ImageFile, type ImageMethod } from "./reader.js";
export { FORMAT_VERSION } from "./seal.js";
export { thunkName, writeImage } from "./writer.js";
