// Runs a CommonJS file that requires nothing with V8's code cache, which spares parsing it and compiling its functions
// to bytecode. Node.js 20 has no such cache for modules, so it is run as a script.
//
// The cache lies beside the script, so whoever can change one could already change the other. V8 checks little of a
// cache and crashes on a wrong one. So each build of Node.js has a file of its own, which starts with a checksum of
// the script and of the data that follows. Any failure only means doing without.

import type { Script } from "node:vm";
import { fileSystem } from "./builtins.js";
import { isOn } from "./settings.js";
import { crc32 } from "./system.js";

/** The checksum takes half of these. V8 copies data that is not aligned to eight bytes. */
const HEADER_BYTES = 8;
const [OPENING, CLOSING] = ["(function (module) {", "\n})"];

export interface CachedModule {
  readonly exports: unknown;
  /** Saves the functions that have run so far, unless there is a valid cache already. */
  save(): void;
}

const checksumOf = (source: Buffer, data: Buffer): number => crc32(data, crc32(source, 0));

/** The file as a function, read into place: touching fresh memory for each copy of it would cost milliseconds. */
function readWrapped(filename: string): Buffer {
  const { openSync, fstatSync, readSync, closeSync } = fileSystem();
  const descriptor = openSync(filename, "r");
  try {
    const source = Buffer.allocUnsafe(OPENING.length + fstatSync(descriptor).size + CLOSING.length);
    let end = source.write(OPENING);
    for (let count = 1; count > 0; end += count) {
      count = readSync(descriptor, source, end, source.length - CLOSING.length - end, null);
    }
    return source.subarray(0, end + source.write(CLOSING, end));
  } finally {
    closeSync(descriptor);
  }
}

function readCache(path: string, source: Buffer): Buffer | undefined {
  try {
    const file = fileSystem().readFileSync(path);
    const data = file.subarray(HEADER_BYTES);
    return file.readUInt32LE(0) === checksumOf(source, data) ? data : undefined;
  } catch {
    return undefined;
  }
}

/** Readers see the old file or the new one, never a part. */
function writeCache(path: string, source: Buffer, script: Script): void {
  const { accessSync, constants, writeFileSync, renameSync, rmSync } = fileSystem();
  accessSync(process.getBuiltinModule("node:path").dirname(path), constants.W_OK);
  const data = script.createCachedData();
  const file = Buffer.concat([Buffer.alloc(HEADER_BYTES), data]);
  file.writeUInt32LE(checksumOf(source, data));
  const temporary = `${path}.${Math.random().toString(36).slice(2)}`;
  try {
    writeFileSync(temporary, file, { flag: "wx", mode: 0o644 });
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Two builds of one version may lay out V8's heap differently. The executable's size tells them apart. */
function cachePathFor(filename: string): string | undefined {
  const { version, versions, platform, arch, execPath } = process;
  try {
    return `${filename}.${version}-${versions.v8}-${platform}-${arch}-${fileSystem().statSync(execPath).size}.cache`;
  } catch {
    return undefined;
  }
}

export function requireWithCodeCache(location: URL): CachedModule {
  const filename = process.getBuiltinModule("node:url").fileURLToPath(location);
  const path = isOn("LANEGEN_CODE_CACHE", true) ? cachePathFor(filename) : undefined;
  const source = readWrapped(filename);
  const cachedData = path ? readCache(path, source) : undefined;
  const vm = process.getBuiltinModule("node:vm");
  const script = new vm.Script(source.toString(), { filename, ...(cachedData && { cachedData }) });
  // V8 also refuses a cache that was made under other flags.
  let isWanted = !cachedData || script.cachedDataRejected;
  const module = { exports: undefined };
  script.runInThisContext()(module);
  return {
    exports: module.exports,
    save() {
      if (!path || !isWanted) return;
      isWanted = false;
      try {
        writeCache(path, source, script);
      } catch {
        // Many installations are read-only.
      }
    },
  };
}
