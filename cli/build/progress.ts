// One line on the terminal that a long build keeps up to date. Logs and pipes never see it.

import type { Progress } from "../../index.js";
import { plainText } from "../terminal.js";

const SILENT_MILLISECONDS = 700;
const ERASE_LINE = "\r\x1b[K";

export function withProgress<Result>(
  run: (onProgress: (progress: Progress) => void) => Result,
  terminal: NodeJS.WriteStream = process.stderr,
): Result {
  const start = Date.now();
  let isShown = false;
  const show = ({ arch, method, done, total }: Progress): void => {
    if (!terminal.isTTY || process.env.TERM === "dumb" || Date.now() - start < SILENT_MILLISECONDS) return;
    isShown = true;
    // A line that wrapped could not be erased.
    const text = plainText(`compiling ${done + 1}/${total} for ${arch}: ${method}`);
    terminal.write(ERASE_LINE + text.slice(0, (terminal.columns || 80) - 1));
  };
  try {
    return run(show);
  } finally {
    if (isShown) terminal.write(ERASE_LINE);
  }
}
