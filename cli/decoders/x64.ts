// x64 in Intel syntax, by iced-x86.

import iced, { type Formatter, type Instruction } from "iced-x86";
import type { Code } from "../../abi/body.js";
import type { DataReference, DecodedInstruction, Decoder } from "./decoder.js";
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

const formatter = (signedImmediateOperands: boolean): Formatter =>
  Object.assign(new iced.Formatter(iced.FormatterSyntax.Intel), {
    hexPrefix: "0x",
    hexSuffix: "",
    uppercaseHex: false,
    spaceAfterOperandSeparator: true,
    showBranchSize: false,
    branchLeadingZeros: false,
    ripRelativeAddresses: true,
    signedImmediateOperands,
  });

const [SIGNED, UNSIGNED] = [formatter(true), formatter(false)];

const { Immediate64, Immediate8to16, Immediate8to32, Immediate8to64, Immediate32to64 } = iced.OpKind;
const SIGN_EXTENDED = [Immediate8to16, Immediate8to32, Immediate8to64, Immediate32to64];

/** An immediate has a sign only where the CPU extends one. Any other is a pattern of bits. */
function textOf(instruction: Instruction): string {
  const last = instruction.opCount - 1;
  const kind = last >= 0 ? instruction.opKind(last) : undefined;
  const text = (kind !== undefined && SIGN_EXTENDED.includes(kind) ? SIGNED : UNSIGNED).format(instruction);
  if (kind !== Immediate64) return text;
  // In its WebAssembly build, iced prints only the low half of a 64-bit number if that half is a single digit.
  const value = instruction.immediate64;
  return text.replace(/\S+$/, value < 10n ? `${value}` : `0x${value.toString(16)}`);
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
