// Builds Bochs 3.0 from Debian's source package, once. Debian 12's own binary is built with the debugger and without
// handler chaining, and its version 2.7 has no model with AVX512_BF16.
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { USER_CACHE } from "../cache.mjs";
import { applyCorrections, CORRECTIONS } from "./corrections.mjs";
import { cachedFolder, RunError, runTool } from "./host.mjs";

const SUITE = "trixie";
const CONFIGURE_OPTIONS = [
  ...["x86-64", "avx", "evex", "pci", "all-optimizations"].map((feature) => `--enable-${feature}`),
  ...["debugger", "plugins", "docbook", "readline", "cdrom", "show-ips", "stats", "assert-checks", "large-ramfile"].map(
    (feature) => `--disable-${feature}`,
  ),
  "--with-nogui",
  "CFLAGS=-O2",
  "CXXFLAGS=-O2",
];

/** Uses this system's Debian mirror, but a package list of its own, so that the system's apt is left as it is. */
function downloadSource(folder) {
  const mirrors = runTool("apt-get", ["indextargets", "--format", "$(REPO_URI)", "Label: Debian"]).toString();
  const [mirror] = mirrors.split("\n");
  if (!mirror) throw new RunError("apt knows no Debian mirror: run apt-get update");
  const keyring = "/usr/share/keyrings/debian-archive-keyring.gpg";
  writeFileSync(join(folder, "sources.list"), `deb-src [signed-by=${keyring}] ${mirror} ${SUITE} main\n`);
  mkdirSync(join(folder, "lists/partial"), { recursive: true });
  const options = [
    `-oDir::Etc::SourceList=${folder}/sources.list`,
    "-oDir::Etc::SourceParts=-",
    `-oDir::State::Lists=${folder}/lists`,
    `-oDir::Cache=${folder}`,
  ];
  runTool("apt-get", [...options, "update"]);
  runTool("apt-get", [...options, "source", "--download-only", "--tar-only", "bochs"], { cwd: folder });
  return readdirSync(folder).find((name) => name.includes(".orig.tar"));
}

function build(folder) {
  console.error(`Building Bochs in ${folder}. This takes a few minutes, once.`);
  const source = join(folder, "source");
  mkdirSync(source);
  const run = (command, ...args) => runTool(command, args, { cwd: source });
  run("tar", "--extract", "--strip-components=1", "--file", downloadSource(source));
  applyCorrections(source);
  run("./configure", ...CONFIGURE_OPTIONS);
  run("nice", "make", `--jobs=${availableParallelism()}`, "bochs");
  renameSync(join(source, "bochs"), join(folder, "bochs"));
  rmSync(source, { recursive: true });
}

/** The path of the emulator. */
export function emulator() {
  return join(
    cachedFolder(join(USER_CACHE, "bochs"), [SUITE, ...CONFIGURE_OPTIONS, ...CORRECTIONS.flat()], build),
    "bochs",
  );
}
