// Runs a part of the loader with V8's code cache, which spares parsing it and compiling its functions to bytecode.
// That is half of the loader's start-up. Node.js 20 has no such cache for modules, so the part is run as a script.
//
// V8 checks little of a cache and crashes on a wrong one. So each build of Node.js has a file of its own, which only
// its owner can write. It holds the script and then V8's data twice over: comparing them finds a stale or damaged
// file, and no checksum is as quick before the bridge is up. Any failure only means doing without.

import type { Script } from "node:vm";
import { contentsOf, fileSystem, withFile } from "./builtins.js";
import { cacheFolders, isOwn, makePrivateFolder } from "./folders.js";
import { isOn } from "./variables.js";

/**
 * A part is the text of a function that returns its exports. Its file is an ES module that exports the text, so that a
 * bundler can take it along, and V8 need not parse it until it is wanted. The text has nothing that needs an escape.
 */
export const [PART_OPENING, PART_CLOSING] = ["export default String.raw`", "`;"];

/** The newest files stay. Each installation has up to two for each build of Node.js. */
const KEPT_FILES = 32;

export interface CachedPart {
  readonly exports: unknown;
  /** Soon saves the functions that have run, unless there is a valid cache already. */
  save(): void;
}

/** V8 copies data that is not aligned to eight bytes. */
const dataOffsetAfter = (source: Uint8Array): number => (source.length + 7) & -8;

function readCache(path: string, source: Buffer): Buffer | undefined {
  const file = withFile(path, (stats, read) => (isOwn(stats) ? read() : undefined));
  if (!file) return undefined;
  const start = dataOffsetAfter(source);
  const middle = (start + file.length) / 2;
  const data = file.subarray(start, middle);
  const isSound = source.equals(file.subarray(0, source.length)) && data.equals(file.subarray(middle));
  return isSound && data.length > 0 ? data : undefined;
}

/** Readers see the old file or the new one, never a part. */
function writeCache(name: string, source: Buffer, script: Script): void {
  const { readdirSync, renameSync, rmSync, statSync, writeFileSync } = fileSystem();
  const folder = cacheFolders().find(makePrivateFolder);
  if (!folder) return;
  const data = script.createCachedData();
  const temporary = `${folder}/${Math.random().toString(36).slice(2)}.tmp`;
  try {
    const contents = Buffer.concat([Buffer.concat([source], dataOffsetAfter(source)), data, data]);
    writeFileSync(temporary, contents, { flag: "wx", mode: 0o600 });
    renameSync(temporary, `${folder}/${name}`);
  } finally {
    rmSync(temporary, { force: true });
  }
  const files = readdirSync(folder).map((file) => ({ file, written: statSync(`${folder}/${file}`).mtimeMs }));
  for (const { file } of files.sort((a, b) => b.written - a.written).slice(KEPT_FILES)) rmSync(`${folder}/${file}`);
}

/**
 * V8's data holds the script's path, for stack traces, so that is part of the name. Two builds of one version may lay
 * out V8's heap differently. The executable's size tells them apart.
 */
function cacheNameFor(filename: string): string | undefined {
  const { version, versions, platform, arch, execPath } = process;
  if (versions.bun || versions.deno || !isOn("LANEGEN_CODE_CACHE", true)) return undefined;
  let hash = 0;
  for (let index = 0; index < filename.length; index++) hash = (31 * hash + filename.charCodeAt(index)) >>> 0;
  return withFile(execPath, ({ size }) => `${hash}-${version}-${versions.v8}-${platform}-${arch}-${size}`);
}

/** Gives `undefined` if the file cannot be read, as when a bundler has left it behind. */
export function readPart(path: string | undefined): Buffer | undefined {
  if (path === undefined) return undefined;
  return contentsOf(path)?.subarray(PART_OPENING.length, -PART_CLOSING.length);
}

export function runPart(filename: string, part: Buffer | string): CachedPart {
  const text = typeof part === "string" ? part : part.toString("latin1");
  const { Script } = process.getBuiltinModule("node:vm");
  // A test runner may give each test a realm of its own, whose classes of errors the loader must throw.
  if (!(Script instanceof Function)) return { exports: new Function(`return ${text}`)()(), save() {} };

  const source = typeof part === "string" ? Buffer.from(part, "latin1") : part;
  let name = cacheNameFor(filename);
  let cachedData: Buffer | undefined;
  if (name) for (const folder of cacheFolders()) cachedData ??= readCache(`${folder}/${name}`, source);
  const script = new Script(text, { filename, cachedData });
  // V8 also refuses a cache that was made under other flags.
  if (cachedData && !script.cachedDataRejected) name = undefined;
  return {
    exports: script.runInThisContext()(),
    save() {
      const wanted = name;
      name = undefined;
      if (!wanted) return;
      setImmediate(() => {
        try {
          writeCache(wanted, source, script);
        } catch {
          // The disk may be full, or read-only.
        }
      });
    },
  };
}
