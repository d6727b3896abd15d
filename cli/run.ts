// Runs a command line to its end, and turns every failure into a message and an exit code.

import { type Command, CommanderError } from "commander";
import { BuildError } from "../aot/options.js";
import { InstructionSetError } from "../isa/names.js";
import manifest from "../package.json" with { type: "json" };
import { normalizeArguments } from "./arguments.js";
import { ExitCode, UsageError } from "./failure.js";
import { errorLines, print } from "./terminal.js";

/** Prints an error, and gives the exit code for it. */
export function report(error: unknown): ExitCode {
  const say = (...parts: Parameters<typeof errorLines>): void => print(errorLines(...parts), process.stderr);
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.success : ExitCode.usage;
  if (error instanceof UsageError) say(error.message, error.hint, error.where);
  else if (error instanceof BuildError) say(error.message, error.hint);
  else if (error instanceof InstructionSetError) say(error.message, "`lanegen build --help` lists the sets and groups");
  else {
    if (process.env.LANEGEN_DEBUG) console.error(error);
    say(`internal error: ${error}`, "please report this bug, with the output under LANEGEN_DEBUG=1");
    return ExitCode.internal;
  }
  return ExitCode.usage;
}

/** A reader that stops early, as `head` does, is no failure, and does not change the command's answer. */
function watchOutput(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.exit(report(new UsageError(`cannot write the output: ${error.message}`)));
  });
}

export async function run(program: Command): Promise<void> {
  watchOutput();
  program.version(manifest.version);
  for (const command of [program, ...program.commands]) {
    command.exitOverride().configureOutput({ outputError: (text, write) => write(`lanegen: ${text}`) });
  }
  try {
    await program.parseAsync(normalizeArguments(program, process.argv.slice(2)), { from: "user" });
  } catch (error) {
    process.exitCode = report(error);
  }
}
