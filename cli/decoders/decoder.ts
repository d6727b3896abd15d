import type { Code } from "../../abi/body.js";
import type { InstructionSet } from "../../isa/sets.js";

export interface DecodedInstruction {
  readonly offset: number;
  readonly length: number;
  readonly text: string;
  /** The offset that a direct jump or call goes to. It is the last word of the text. */
  readonly target: number | undefined;
  /** The constant or cell that it reads, or takes the address of. */
  readonly data: DataReference | undefined;
  /** The sets that it needs, without implied ones, or why that cannot be said. */
  readonly needs: readonly InstructionSet[] | { readonly problem: string };
}

export interface DataReference {
  readonly offset: number;
  /** How many bytes are read. */
  readonly size: number;
  readonly laneBytes: number;
}

/** Reads machine code with a library that shares no table with the compiler. */
export interface Decoder {
  decode(code: Code): DecodedInstruction[];
  /** The text of an instruction, with a name in place of its data's address. */
  nameData(text: string, name: string): string;
  isMnemonic(word: string): boolean;
}

/** A number as both disassemblers write one. */
export function signedText(value: bigint): string {
  if (value < 0n) return `-${signedText(-value)}`;
  return value < 10n ? `${value}` : `0x${value.toString(16)}`;
}
