import { ImageError } from "../image-format/codec.js";
import { ImageFile } from "../image-format/reader.js";
import type { Cpu } from "../isa/cpu.js";
import { contentsOf, fileSystem, pathAt, pathBeside } from "./builtins.js";
import { block } from "./call-block.js";
import type { Engine, Entry, Link, MethodStatus } from "./engine.js";
import { emptyOnChange, renewOnChange } from "./environment.js";
import { faultIn } from "./faults.js";
import { nativeHost } from "./host.js";
import { installation, locationByStack } from "./installation.js";
import { interpreterEngine } from "./interpreter-engine.js";
import { NativeEngine } from "./native-engine.js";
import { warnOnce } from "./reporting.js";
import { interpreterCpu, type LoadOptions, resolveSettings, restrictCpu, type Settings } from "./settings.js";
import { crc32, hostSystem } from "./system.js";
import { type Kernel, makeKernel } from "./wrapper.js";

/** What a generated wrapper passes: the name of the image's file, and the same image in base64. */
interface WrappedImage {
  readonly file: string;
  readonly copy: string;
}

/** A path, a `file:` URL, or the bytes of an image. */
export type ImageSource = string | URL | ArrayBufferView | ArrayBufferLike | WrappedImage;

export interface Image<Exports = Record<string, Kernel>> {
  /** The exported functions. Each is bound by its first call. */
  readonly exports: Exports;
  /** The CPU that kernels see, after `disable` and `maxVectorBits`. The interpreter's has no sets. */
  readonly cpu: Cpu;
  /** Binds an export or another method if need be, and says where its code came from. */
  status(name: string): MethodStatus;
  /** Frees the image's code, at once unless asynchronous calls still need it. Later calls throw. */
  dispose(): void;
}

/** A copy, because most of an image is decoded long after its checksum was checked. */
function copyOf(source: ArrayBufferView | ArrayBufferLike): Uint8Array {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength).slice();
  if (process.getBuiltinModule("node:util").types.isAnyArrayBuffer(source)) return new Uint8Array(source).slice();
  throw new TypeError("load takes a path, a file URL or the bytes of an image");
}

const isWrapped = (source: ImageSource): source is WrappedImage => typeof (source as WrappedImage)?.copy === "string";

/** The file counts only while the wrapper is still itself. Beside a bundle, one of that name may be anyone's. */
function openWrapped({ file, copy }: WrappedImage, caller: string | undefined): ImageFile {
  const path = pathBeside(caller, file);
  const contents = caller && path && pathAt(caller).startsWith(`${path}.`) && contentsOf(path);
  return contents ? openContents(contents, path) : new ImageFile(Buffer.from(copy, "base64"), crc32);
}

function openContents(contents: Buffer, source: string | URL): ImageFile {
  try {
    return new ImageFile(contents, crc32);
  } catch (error) {
    throw error instanceof ImageError ? new ImageError(`${source}: ${error.message}`) : error;
  }
}

function openFile(source: Exclude<ImageSource, WrappedImage>): ImageFile {
  if (typeof source !== "string" && !(source instanceof URL)) return new ImageFile(copyOf(source), crc32);
  const location = typeof source === "string" && source.startsWith("file://") ? new URL(source) : source;
  return openContents(fileSystem().readFileSync(location), source);
}

function startEngine(file: ImageFile, settings: Settings): { engine: Engine; cpu: Cpu } {
  const { mode } = settings;
  const interpret = (reason: string) => {
    const cpu = interpreterCpu();
    return { engine: interpreterEngine(file, cpu, reason), cpu };
  };
  const fallBack = (cause: string) => {
    if (mode === "image") throw new Error(`the mode "image" needs native code, which cannot run here: ${cause}`);
    warnOnce("LANEGEN_INTERPRETER", `kernels will run in the slow interpreter, because ${cause}`);
    return interpret(`native code cannot run here: ${cause}`);
  };
  if (mode === "interpreter") return interpret('the mode is "interpreter"');
  const host = nativeHost();
  if ("cause" in host) return fallBack(host.cause);
  const cpu = restrictCpu(host.cpu, settings);
  if (cpu.sets.size === 0) return fallBack("every instruction set is disabled");
  return { engine: new NativeEngine(file, host.system, cpu, mode, settings.recompile), cpu };
}

/** An object whose properties are made when first read, so that an export costs next to nothing until it is used. */
function lazyRecord<Value>(names: readonly string[], make: (index: number) => Value): Record<string, Value> {
  // V8 keeps the first kind of object as a hash table: quicker to fill, but a few nanoseconds slower to read.
  const record: Record<string, Value> = names.length > 100 ? Object.create(null) : Object.setPrototypeOf({}, null);
  for (let index = 0; index < names.length; index++) {
    let value: Value | undefined;
    const get = (): Value => {
      value ??= make(index);
      // This fails harmlessly if the user has frozen the object.
      Reflect.defineProperty(record, names[index], { value });
      return value;
    };
    Object.defineProperty(record, names[index], { get, enumerable: true, configurable: true });
  }
  return record;
}

function functionFinder(file: ImageFile): (name: string) => number {
  let indexes: Map<string, number> | undefined;
  return (name) => {
    const exportIndex = file.exportNames.indexOf(name);
    if (exportIndex >= 0) return file.exportAt(exportIndex).function;
    indexes ??= new Map(Array.from(file.names, (known, index) => [known, index]));
    const index = indexes.get(name);
    if (index === undefined) throw new RangeError(`the image has no method named ${JSON.stringify(name)}`);
    return index;
  };
}

/** Opens an image. It runs and compiles nothing until a method is used. */
export function load<Exports = Record<string, Kernel>>(source: ImageSource, options: LoadOptions = {}): Image<Exports> {
  const settings = resolveSettings(options);
  // The checksum is quicker once the system is open.
  if (settings.mode !== "interpreter") hostSystem();
  const file = isWrapped(source) ? openWrapped(source, locationByStack(load)) : openFile(source);
  const given = { ...options };
  const current = renewOnChange(startEngine(file, settings), (stale) => {
    stale.engine.release();
    return startEngine(file, resolveSettings(given));
  });
  const findFunction = functionFinder(file);
  const links: Link[] = [];
  let disposed = false;

  const refuseIfDisposed = (name: string): void => {
    if (disposed) throw new Error(`${name} cannot be used: its image has been disposed of`);
  };
  const kernelAt = (exportIndex: number): Kernel => {
    const { name, signature } = file.exportAt(exportIndex);
    const link: Link = { entry: null };
    links.push(link);
    emptyOnChange(link);
    const bind = (): Entry => {
      refuseIfDisposed(name);
      const entry = current().engine.enter(exportIndex, link);
      refuseIfDisposed(name);
      link.entry = entry;
      installation.onBound?.();
      return entry;
    };
    return makeKernel(name, signature, {
      link,
      bind,
      fault: (slots = block) => faultIn(file, slots),
      start(slots, arrays) {
        refuseIfDisposed(name);
        return current().engine.start(exportIndex, slots, arrays);
      },
      addressOf: (array) => current().engine.addressOf(array),
    });
  };

  return {
    exports: lazyRecord(file.exportNames, kernelAt) as Exports,
    get cpu() {
      const { cpu } = current();
      return { ...cpu, sets: new Set(cpu.sets) };
    },
    status(name) {
      refuseIfDisposed(name);
      const { source, missing, conflicting, reason } = current().engine.status(findFunction(name));
      return { source, missing: [...missing], conflicting: [...conflicting], reason };
    },
    dispose() {
      disposed = true;
      for (const link of links) link.entry = null;
      current().engine.release();
    },
  };
}
