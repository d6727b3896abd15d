// A long-lived child process that answers requests, and is replaced after a crash or a hang.

import { type ChildProcess, spawn } from "node:child_process";

export interface Command {
  readonly file: string;
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

export interface Loss {
  readonly lost: "crash" | "hang";
  readonly message: string;
}

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The child's side. */
export function serve<Request, Reply>(answer: (request: Request) => Reply): void {
  process.on("message", (request: Request) => process.send?.({ reply: answer(request), seconds: cpuSeconds() }));
}

export class Sandbox<Request, Reply> {
  /** The CPU time of all its processes, up to their last answers. */
  seconds = 0;
  private child: { readonly process: ChildProcess; readonly startedAt: number } | undefined;

  constructor(
    private readonly command: Command,
    private readonly timeoutSeconds: number,
  ) {}

  /** One request at a time. */
  ask(request: Request): Promise<Reply | Loss> {
    const { file, args, env } = this.command;
    this.child ??= {
      process: spawn(file, args, { env, stdio: ["ignore", "inherit", "inherit", "ipc"], serialization: "advanced" }),
      startedAt: this.seconds,
    };
    const { process: child, startedAt } = this.child;
    return new Promise((resolve, reject) => {
      const settle = () => {
        clearTimeout(timer);
        child.removeAllListeners();
      };
      const lose = (lost: Loss["lost"], message: string) => {
        settle();
        this.close();
        resolve({ lost, message });
      };
      const timer = setTimeout(() => lose("hang", `no answer in ${this.timeoutSeconds} s`), this.timeoutSeconds * 1000);
      child.on("message", ({ reply, seconds }: { reply: Reply; seconds: number }) => {
        settle();
        this.seconds = startedAt + seconds;
        resolve(reply);
      });
      child.on("exit", (status, signal) => lose("crash", `the process ended with ${signal ?? `status ${status}`}`));
      child.on("error", (error) => {
        settle();
        reject(new Error(`cannot run ${file}: ${error.message}`));
      });
      // A message can fail to arrive only if one of the events above follows.
      if (child.connected) child.send(request as object, () => {});
    });
  }

  close(): void {
    this.child?.process.kill("SIGKILL");
    this.child = undefined;
  }
}
