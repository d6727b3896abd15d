// Arm64 in Arm's syntax, by Capstone.

import { setOfArm64Instruction } from "./arm64-features.js";
import { disassembleWords, isArm64Mnemonic } from "./capstone.js";
import { type DataReference, type DecodedInstruction, type Decoder, signedText } from "./decoder.js";

const BRANCH = /^(?:b|bl|b\.\w+|[ct]bn?z) (?:.* )?#(\w+)$/;
const LITERAL = /^(adr|ldr|ldrsw) ([wxsdq])\w+, #(\w+)$/;
const REGISTER_BYTES: Readonly<Record<string, number>> = { w: 4, s: 4, x: 8, d: 8, q: 16 };

/** An address before the code wraps around. */
const offsetFrom = (address: string): number => Number(BigInt.asIntN(64, BigInt(address)));

function dataReference(text: string): DataReference | undefined {
  const [, mnemonic, register, address] = LITERAL.exec(text) ?? [];
  if (!mnemonic) return undefined;
  const size = mnemonic === "adr" ? 0 : mnemonic === "ldrsw" ? 4 : REGISTER_BYTES[register];
  // A load does not say how wide its lanes are.
  return { offset: offsetFrom(address), size, laneBytes: size === 8 ? 8 : 4 };
}

/** SVE's `dup` and `cpy` extend the sign of their immediate to the lane. Capstone leaves out those added bits. */
function withSveSign(text: string, word: number): string {
  const isDuplicate = (word & 0xff3fc000) === 0x2538c000;
  const isCopy = (word & 0xff308000) === 0x05100000;
  const shift = word & 0x2000 ? 8 : 0;
  const value = ((word << 19) >> 24) << shift;
  const laneBits = 8 << ((word >> 22) & 3);
  if (!(isDuplicate || isCopy) || value >= 0 || laneBits === 8 + shift) return text;
  return text.replace(/#.*/, `#${signedText(BigInt(value))}`);
}

/** Capstone negates -2³¹ in 32 bits, which leaves it negative, and then prints 64. */
const withLeastInt32 = (text: string): string => text.replace("#-0xffffffff80000000", "#-0x80000000");

function decodeWord(text: string | null, index: number): DecodedInstruction {
  const place = { offset: 4 * index, length: 4 };
  if (text === null) {
    const needs = { problem: "the bytes are not a valid instruction" };
    return { ...place, text: "(bad)", target: undefined, data: undefined, needs };
  }
  const address = BRANCH.exec(text)?.[1];
  const set = setOfArm64Instruction(text);
  return {
    ...place,
    text,
    target: address === undefined ? undefined : offsetFrom(address),
    data: dataReference(text),
    needs: set ? [set] : { problem: `no instruction set covers \`${text}\`` },
  };
}

export const ARM64_DECODER: Decoder = {
  decode({ bytes, instructionBytes }) {
    const words = new DataView(bytes.buffer, bytes.byteOffset, instructionBytes);
    return disassembleWords(bytes.subarray(0, instructionBytes)).map((text, index) =>
      decodeWord(text && withSveSign(withLeastInt32(text), words.getUint32(4 * index, true)), index),
    );
  },
  nameData: (text, name) => text.replace(/\S+$/, () => name),
  isMnemonic: isArm64Mnemonic,
};
