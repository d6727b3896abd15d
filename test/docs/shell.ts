// Where the commands of a page run.

import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { vi } from "vitest";
import { linkPackage, PACKAGE_ROOT } from "../support/run-node.js";

/** `output` has both streams. */
interface Ending {
  readonly status: number | null;
  readonly output: string;
}

export interface Shell {
  readonly folder: string;
  /** Whether to run the commands of npm that make, install or pack a project. Some need the registry. */
  readonly usesNpm: boolean;
  run(command: string): Ending | Promise<Ending>;
}

const CLI = join(PACKAGE_ROOT, "dist/cli.js");

function runBash(command: string, cwd: string, env: NodeJS.ProcessEnv): Ending {
  const script = `set -o pipefail; exec 2>&1; ${command}`;
  const { status, stdout } = spawnSync("bash", ["-c", script], { cwd, env, encoding: "utf8" });
  return { status, output: stdout };
}

let runs = 0;

/** Runs the built command line in this process, where the compiler is warm. A new process takes several times as long. */
async function runLanegen(args: readonly string[], folder: string): Promise<Ending> {
  const [argv, cwd] = [process.argv, process.cwd()];
  let output = "";
  const capture = (text: unknown): boolean => {
    output += text;
    return true;
  };
  const spies = [process.stdout, process.stderr].flatMap((stream) => [
    vi.spyOn(stream, "write").mockImplementation(capture),
    vi.spyOn(stream, "on").mockReturnThis(),
  ]);
  try {
    process.argv = [process.execPath, CLI, ...args];
    process.chdir(folder);
    await import(`${pathToFileURL(CLI)}?run=${runs++}`);
    return { status: Number(process.exitCode ?? 0), output };
  } finally {
    process.argv = argv;
    process.exitCode = undefined;
    process.chdir(cwd);
    for (const spy of spies) spy.mockRestore();
  }
}

/** A user's own shell, with the real npm. */
export const plainShell = (folder: string, env: NodeJS.ProcessEnv): Shell => ({
  folder,
  usesNpm: true,
  run: (command) => runBash(command, folder, env),
});

/** Makes an empty folder a project in which both packages, `lanegen` and `npx` lead to this checkout. */
export function linkedShell(folder: string): Shell {
  linkPackage(folder);
  for (const [name, path] of Object.entries({ "lanegen-loader": "loader", koffi: "node_modules/koffi" })) {
    symlinkSync(join(PACKAGE_ROOT, path), join(folder, "node_modules", name), "junction");
  }
  const commands = join(folder, "node_modules/.bin");
  mkdirSync(commands);
  for (const [name, program] of Object.entries({ lanegen: `node "${CLI}"`, npx: "" })) {
    writeFileSync(join(commands, name), `#!/bin/sh\nexec ${program} "$@"\n`, { mode: 0o755 });
  }
  const paths = [commands, dirname(process.execPath), join(PACKAGE_ROOT, "node_modules/.bin"), process.env.PATH];
  const env = { ...process.env, PATH: paths.join(delimiter) };
  return {
    folder,
    usesNpm: false,
    run(command) {
      const plainWords = /^(?:npx )?lanegen((?: [\w./,-]+| "\*")+)(?: +#.*)?$/.exec(command)?.[1];
      if (plainWords === undefined) return runBash(command, folder, env);
      return runLanegen(plainWords.replaceAll('"', "").trim().split(" "), folder);
    },
  };
}
