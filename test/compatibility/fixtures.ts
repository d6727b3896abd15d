import { readdirSync } from "node:fs";
import { join } from "node:path";
import { CODE_VERSION } from "../../abi/version.js";
import { FORMAT_VERSION } from "../../image-format/index.js";
import { PACKAGE_ROOT } from "../support/run-node.js";

const ROOT = join(PACKAGE_ROOT, "test/compatibility/fixtures");

const fixture = (format, code) => {
  const name = `format${format}-code${code}`;
  return { name, folder: join(ROOT, name), format, code };
};

export const CURRENT = fixture(FORMAT_VERSION, CODE_VERSION);

/** Oldest first. */
export const FIXTURES = readdirSync(ROOT)
  .map((name) => fixture(...name.match(/\d+/g).map(Number)))
  .sort((left, right) => left.format - right.format || left.code - right.code);

export const isInput = (path) => /\.simd\.ts$|lanegen\.yaml$/.test(path);
