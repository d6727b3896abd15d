// All of the loader that needs the IL. It is bundled once with each back end, so that a host pays to load only its own.
// A bundle is read only when a body is rejected, and shares no state with the loader's, so it imports only types from it.

import type { Body, Thunk } from "../../abi/body.js";
import type { EntrySignature, HostConvention } from "../../abi/entry.js";
import { runPipeline } from "../../codegen/pipeline.js";
import type { Backend } from "../../codegen/target/backend.js";
import type { Target } from "../../codegen/target/queries.js";
import { Interpreter } from "../../il/interpreter/index.js";
import type { Program } from "../../il/module.js";
import type { ImageFile } from "../../image-format/reader.js";
import type { Cpu } from "../../isa/cpu.js";
import type { Call } from "../bridge.js";
import type { Block } from "../call-block.js";
import { inspected, type Variables } from "./inspection.js";
import { interpretedEntry } from "./interpreted-entry.js";
import { programIn } from "./program.js";
import { compileWithRetry } from "./retry.js";

/** Compiles or interprets the IL of one image for one CPU. */
export class Jit {
  private readonly program: Program;
  private readonly target: Target;
  private interpreter: Interpreter | undefined;

  constructor(
    file: ImageFile,
    { arch, sets, vectorBits }: Cpu,
    private readonly backend: Backend,
  ) {
    this.program = programIn(file);
    this.target = { arch, baseline: sets, available: sets, vectorBits };
  }

  compile(index: number, warn: (message: string) => void, variable: Variables = () => undefined): Body {
    const { program, backend, target } = this;
    return inspected(program.functionAt(index).name, backend, variable, (options) =>
      compileWithRetry((optimize) => runPipeline(program, index, backend, target, { ...options, optimize }), warn),
    );
  }

  thunk(signature: EntrySignature, convention: HostConvention): Thunk {
    return this.backend.thunk(signature, convention);
  }

  interpret(index: number, signature: EntrySignature, block: Block): Call {
    this.interpreter ??= new Interpreter(this.program, this.target);
    return interpretedEntry(this.interpreter, index, signature, block);
  }
}
