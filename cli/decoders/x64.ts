// x64 in Intel syntax, by iced-x86.

import iced, { type Formatter, type Instruction } from "iced-x86";
import type { Code } from "../../abi/body.js";
import { type DataReference, type DecodedInstruction, type Decoder, signedText } from "./decoder.js";
import { setsOfInstruction } from "./x64-features.js";

/** Maps each instruction. It lives in WebAssembly memory, and only until `visit` returns. */
export function mapInstructions<Result>(
  { bytes, instructionBytes }: Code,
  visit: (instruction: Instruction, offset: number) => Result,
): Result[] {
  const decoder = new iced.Decoder(64, bytes.subarray(0, instructionBytes), iced.DecoderOptions.None);
  const instruction = new iced.Instruction();
  const results: Result[] = [];
  try {
    while (decoder.canDecode) {
      decoder.decodeOut(instruction);
      results.push(visit(instruction, Number(instruction.ip)));
    }
    return results;
  } finally {
    instruction.free();
    decoder.free();
  }
}

const FORMATTER: Formatter = Object.assign(new iced.Formatter(iced.FormatterSyntax.Intel), {
  hexPrefix: "0x",
  hexSuffix: "",
  uppercaseHex: false,
  spaceAfterOperandSeparator: true,
  showBranchSize: false,
  branchLeadingZeros: false,
  ripRelativeAddresses: true,
  signedImmediateOperands: true,
});

/** In its WebAssembly build, iced prints only the low half of a 64-bit number if that half is a single digit. */
function textOf(instruction: Instruction): string {
  const text = FORMATTER.format(instruction);
  if (instruction.code !== iced.Code.Mov_r64_imm64) return text;
  return text.replace(/\S+$/, signedText(BigInt.asIntN(64, instruction.immediate64)));
}

const branchTarget = (instruction: Instruction): number | undefined =>
  instruction.opCount > 0 && instruction.op0Kind === iced.OpKind.NearBranch64
    ? Number(BigInt.asIntN(64, instruction.nearBranchTarget))
    : undefined;

function dataReference(instruction: Instruction): DataReference | undefined {
  if (!instruction.isIpRelMemoryOperand) return undefined;
  return {
    offset: Number(instruction.ipRelMemoryAddress),
    size: iced.MemorySizeExt.size(instruction.memorySize),
    laneBytes: Math.min(iced.MemorySizeExt.elementSize(instruction.memorySize), 8),
  };
}

function needsOf(instruction: Instruction): DecodedInstruction["needs"] {
  try {
    return setsOfInstruction(instruction);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { problem: error.message };
  }
}

export const X64_DECODER: Decoder = {
  decode: (code) =>
    mapInstructions(code, (instruction, offset) => ({
      offset,
      length: instruction.length,
      text: textOf(instruction),
      target: branchTarget(instruction),
      data: dataReference(instruction),
      needs: needsOf(instruction),
    })),
  nameData: (text, name) => text.replace(/\[rip[^\]]*\]/, () => `[rip+${name}]`),
  isMnemonic: (word) => Object.hasOwn(iced.Mnemonic, word.charAt(0).toUpperCase() + word.slice(1)),
};
