/** Sources and config files are mostly ASCII, so in UTF-16 every other byte tends to be zero. */
function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  sample.forEach((byte, offset) => {
    if (byte === 0) zeros[offset % 2]++;
  });
  if (Math.max(...zeros) * 16 <= sample.length) return "utf-8";
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** Drops a byte-order mark and ends every line with `\n`. */
export const normalizeText = (text: string): string => text.replace(/^\uFEFF+/, "").replace(/\r\r?\n|\r/g, "\n");

/**
 * The text of a file as an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.
 * A legacy code page is not guessed at: its ASCII survives and its other characters become U+FFFD.
 */
export const decodeText = (bytes: Uint8Array): string =>
  normalizeText(new TextDecoder(encodingOf(bytes)).decode(bytes));

/** Control characters in a file must not reach the terminal. */
export const printable = (text: string): string => text.replace(/(?!\t)[\p{Cc}\u2028\u2029]/gu, "\uFFFD");
