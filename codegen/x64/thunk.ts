// Entry thunks: from a C calling convention and the call block (abi/entry.ts) to the convention of registers.ts.

import type { Thunk } from "../../abi/body.js";
import {
  CallBlock,
  type EntrySignature,
  type HostConvention,
  isArrayName,
  RECURSION_BUDGET,
  type ScalarName,
} from "../../abi/entry.js";
import { isFloat } from "../../intrinsics/types.js";
import { newLabel } from "../machine/assembly.js";
import { type ThunkArgument, thunkArguments } from "../machine/thunk-arguments.js";
import { Assembler, at, loadInteger } from "./emit/assembler.js";
import type { Address } from "./encoding/form.js";
import { FormFinder } from "./encoding/forms.js";
import { CONVENTION, R8, R9, RAX, RBP, RBX, RCX, RDI, RDX, RSI, RSP, STATUS } from "./encoding/registers.js";

interface HostRules {
  readonly argumentRegisters: readonly number[];
  /** From the return address to the first argument on the stack. */
  readonly firstStackArgument: number;
  /** What the host expects to be kept and methods do not keep. */
  readonly savedGeneral: readonly number[];
  readonly savedVectors: readonly number[];
}

export const HOST_RULES: Readonly<Record<HostConvention, HostRules>> = {
  sysv: {
    argumentRegisters: [RDI, RSI, RDX, RCX, R8, R9],
    firstStackArgument: 8,
    savedGeneral: [RBX],
    savedVectors: [],
  },
  win64: {
    argumentRegisters: [RCX, RDX, R8, R9],
    firstStackArgument: 40,
    savedGeneral: [RBX, RSI, RDI],
    savedVectors: [6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
  },
};

/** Holds the call block's address throughout. */
const BLOCK = RBX;
/** No argument goes in these. */
const [SPARE_GENERAL, SPARE_VECTOR] = [STATUS, 8];

const slot = (index: number): Address => at(BLOCK, 8 * index);

export function compileThunk(signature: EntrySignature, host: HostConvention): Thunk {
  return new ThunkWriter(signature, HOST_RULES[host]).write();
}

class ThunkWriter {
  private readonly assembler = new Assembler(new FormFinder((set) => set === "sse2"));
  /** The bytes below rbp, on the host's stack, that are in use. */
  private hostBytes = 0;

  constructor(
    private readonly signature: EntrySignature,
    private readonly host: HostRules,
  ) {}

  write(): Thunk {
    const { assembler, host, signature } = this;
    const arrayCount = signature.parameters.filter(({ type }) => isArrayName(type)).length;
    const reserve = (bytes: number): Address => {
      this.hostBytes += bytes;
      return at(RBP, -this.hostBytes);
    };
    const generals = host.savedGeneral.map((register) => [register, reserve(8)] as const);
    const vectors = host.savedVectors.map((register) => [register, reserve(16)] as const);
    const arrayRegisters = host.argumentRegisters
      .slice(1, 1 + arrayCount)
      .map((register) => [register, reserve(8)] as const);
    const arrays = Array.from(
      { length: arrayCount },
      (_, index) =>
        arrayRegisters[index]?.[1] ?? at(RBP, 8 + host.firstStackArgument + 8 * (index - arrayRegisters.length)),
    );

    assembler.emit("push", null, [["g64", RBP]]);
    assembler.emit("mov", ["g64", RBP], [["g64", RSP]]);
    this.growStack(this.hostBytes);
    for (const [register, place] of [...generals, ...arrayRegisters]) this.store(place, register);
    for (const [register, place] of vectors) this.storeVector("movups", 16, place, register);
    assembler.emit("mov", ["g64", BLOCK], [["g64", host.argumentRegisters[0]]]);
    this.load(RSP, slot(CallBlock.stackTop));
    this.passArguments(arrays);
    assembler.emit("call", null, [["m8", assembler.cell("method", 0)]]);

    const [failed, done] = [newLabel(), newLabel()];
    assembler.emit("cmp", null, [["g32", STATUS]], 0n);
    assembler.jump(failed, "ne");
    if (signature.result !== "void") this.storeResult(signature.result);
    loadInteger(assembler, RAX, 0n, false);
    assembler.bind(done);
    for (const [register, place] of generals) this.load(register, place);
    for (const [register, place] of vectors) assembler.emit("movups", ["v128", register], [["m16", place]]);
    assembler.emit("mov", ["g64", RSP], [["g64", RBP]]);
    assembler.emit("pop", ["g64", RBP], []);
    assembler.emit("ret", null, []);

    assembler.bind(failed);
    this.store(slot(CallBlock.faultSite), STATUS);
    this.store(slot(CallBlock.faultFirst), RAX);
    this.store(slot(CallBlock.faultSecond), RDX);
    loadInteger(assembler, RAX, 1n, false);
    assembler.jump(done);

    const { bytes, instructionBytes, cells } = assembler.finish();
    return { bytes, instructionBytes, cellOffset: cells[0].offset };
  }

  private passArguments(arrays: readonly Address[]): void {
    const { args, places, stackBytes } = thunkArguments(this.signature, CONVENTION);
    this.growStack(stackBytes);
    for (const [index, argument] of args.entries()) {
      const place = places[index];
      const spare = isFloat(argument.type) ? SPARE_VECTOR : SPARE_GENERAL;
      this.loadArgument("register" in place ? place.register : spare, argument, arrays);
      if ("register" in place) continue;
      if (isFloat(argument.type)) this.storeVector("movsd", 8, at(RSP, place.offset), spare);
      else this.store(at(RSP, place.offset), spare);
    }
  }

  private loadArgument(register: number, argument: ThunkArgument, arrays: readonly Address[]): void {
    const { assembler } = this;
    if (argument.kind === "budget") return loadInteger(assembler, register, BigInt(RECURSION_BUDGET), false);
    const { kind, type, index } = argument;
    const source = kind === "array" ? arrays[index] : slot(index);
    const vector = ["v128", register] as const;
    if (type === "i64" || type === "u64") this.load(register, source);
    else if (isFloat(type)) assembler.emit("movsd", vector, [["m8", source]]);
    else assembler.emit("cvttsd2si", ["g64", register], [["m8", source]]);
    if (type === "f32") assembler.emit("cvtsd2ss", vector, [vector, vector]);
  }

  private storeResult(type: ScalarName): void {
    const { assembler } = this;
    const xmm0 = ["v128", 0] as const;
    if (type === "i64" || type === "u64") {
      this.store(slot(CallBlock.result), RAX);
      return;
    }
    if (type === "f32") {
      assembler.emit("cvtss2sd", xmm0, [xmm0, xmm0]);
    } else if (type !== "f64") {
      if (type === "u32") assembler.emit("mov", ["g32", RAX], [["g32", RAX]]);
      assembler.emit("xorps", xmm0, [xmm0, xmm0]);
      assembler.emit("cvtsi2sd", xmm0, [xmm0, [type === "u32" || type === "int" ? "g64" : "g32", RAX]]);
    }
    this.storeVector("movsd", 8, slot(CallBlock.result), 0);
  }

  private growStack(bytes: number): void {
    if (bytes > 0) this.assembler.emit("sub", ["g64", RSP], [["g64", RSP]], BigInt(bytes));
  }

  private load(register: number, source: Address): void {
    this.assembler.emit("mov", ["g64", register], [["m8", source]]);
  }

  private store(place: Address, register: number): void {
    this.assembler.emit("mov", null, [
      ["m8", place],
      ["g64", register],
    ]);
  }

  private storeVector(name: string, bytes: number, place: Address, register: number): void {
    this.assembler.emit(name, null, [
      [`m${bytes}`, place],
      ["v128", register],
    ]);
  }
}
