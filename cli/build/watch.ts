// Builds again whenever something that the last build depended on changes.
//
// It polls. A build has few files, and comparing what is at their paths is right for an editor that saves by renaming,
// for folders that come and go, and on mounted and network disks, where change events are not.

import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { matchesOf } from "../../aot/inputs.js";
import type { BuildResult } from "../../index.js";
import { UsageError } from "../failure.js";
import { report } from "../run.js";
import { print, styled } from "../terminal.js";
import { runBuild, settingsFor } from "./index.js";
import { abridged } from "./reports.js";
import { configPaths, type SourcedSettings } from "./settings.js";

const POLL_MILLISECONDS = 150;
/** Where a glob has a large tree to search, the pause is this many times as long as the search. */
const IDLE_RATIO = 30;
/** A save or a checkout may take several steps. */
const SETTLE_MILLISECONDS = 30;

/** For each file that exists, something that changes when it does. */
type Snapshot = ReadonlyMap<string, string>;

const OUTDATED = "outdated";

/** None for a file that is missing, or that has changed since `since`. */
function stampOf(path: string, since = Number.POSITIVE_INFINITY): string | undefined {
  try {
    const { ino, size, mtimeNs, ctimeNs, ctimeMs } = statSync(path, { bigint: true });
    return ctimeMs < since ? `${ino} ${size} ${mtimeNs} ${ctimeNs}` : undefined;
  } catch {
    return undefined;
  }
}

function snapshotOf(paths: Iterable<string>): Snapshot {
  const snapshot = new Map<string, string>();
  for (const path of paths) {
    const stamp = stampOf(path);
    if (stamp) snapshot.set(resolve(path), stamp);
  }
  return snapshot;
}

const differences = (before: Snapshot, after: Snapshot): string[] =>
  [...new Set([...before.keys(), ...after.keys()])].filter((path) => before.get(path) !== after.get(path));

class Watcher {
  private settings: SourcedSettings;
  /** What the last build said that it depends on. */
  private files: readonly string[] = [];
  private isFirst = true;

  constructor(
    private readonly flags: SourcedSettings,
    private readonly config: string | false | undefined,
  ) {
    this.settings = flags;
  }

  async run(): Promise<never> {
    for (;;) {
      const { built, succeeded } = await this.build();
      this.say(`${succeeded ? "built" : "failed"}; watching for changes`);
      const names = (await this.changesFrom(built)).map((path) => relative(".", path));
      this.say(`${abridged(names, 3)} changed`, "");
    }
  }

  private say(text: string, ...before: string[]): void {
    if (!this.settings.quiet) print([...before, styled("faint", `[${new Date().toTimeString().slice(0, 8)}] ${text}`)]);
  }

  private sources(): string[] {
    return [...(this.settings.inputs ?? []).flatMap((input) => matchesOf(input)), ...this.files].map((path) =>
      resolve(path),
    );
  }

  /** `built` shows the files as they were before they were read, so that a save during the build brings another. */
  private async build(): Promise<{ built: Snapshot; succeeded: boolean }> {
    const configs = snapshotOf(configPaths(this.config));
    const isUsable = await this.readSettings();
    const [start, known] = [Date.now(), new Set(this.sources())];
    const before = snapshotOf(known);
    const result = isUsable ? this.tryBuild() : undefined;
    this.files = result?.watchFiles ?? this.files;

    const built = new Map(configs);
    for (const path of this.sources()) {
      // A file that this build was the first to find has no earlier stamp, so its age must tell.
      const stamp = known.has(path) ? before.get(path) : stampOf(path, start);
      if (stamp) built.set(path, stamp);
      else if (result?.inputs.includes(path)) built.set(path, OUTDATED);
    }
    return { built, succeeded: Boolean(result?.image) };
  }

  private async readSettings(): Promise<boolean> {
    try {
      this.settings = await settingsFor(this.flags, this.config);
      return true;
    } catch (error) {
      // A mistake that has no place in a file is in the flags, which no edit can mend.
      if (this.isFirst && !(error instanceof UsageError && error.where)) throw error;
      report(error);
      return false;
    } finally {
      this.isFirst = false;
    }
  }

  private tryBuild(): BuildResult | undefined {
    try {
      return runBuild(this.settings);
    } catch (error) {
      report(error);
      return undefined;
    }
  }

  private async changesFrom(built: Snapshot): Promise<string[]> {
    let previous = built;
    for (;;) {
      const start = performance.now();
      const current = snapshotOf([...configPaths(this.config), ...this.sources()]);
      const changed = differences(built, current);
      if (changed.length > 0 && differences(previous, current).length === 0) return changed;
      previous = current;
      const pause = Math.max(POLL_MILLISECONDS, IDLE_RATIO * (performance.now() - start));
      await sleep(changed.length > 0 ? SETTLE_MILLISECONDS : pause);
    }
  }
}

export const watchBuild = (flags: SourcedSettings, config: string | false | undefined): Promise<never> =>
  new Watcher(flags, config).run();
