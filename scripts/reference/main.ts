// Writes the intrinsic reference as Markdown, into build/docs or the folder given.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hostCpu } from "lanegen/loader";
import { allPages, type Entry, table } from "./entries.js";
import { type Example, makeExample } from "./example.js";

const fenced = (language: string, lines: readonly string[]): string[] => ["", `\`\`\`${language}`, ...lines, "```"];

const exampleLines = ({ call, values, disassembly, ran }: Example): string[] => [
  ...fenced("text", [call, ...values.map((line) => `  ${line}`)]),
  ...(ran ? [] : ["", "Not run: the machine that made this page lacks the instruction."]),
  ...fenced("asm", disassembly),
];

const entryLines = ({ name, description }: Entry, example: Example | undefined): string[] => [
  "",
  `## ${name}`,
  "",
  ...description,
  ...(example ? exampleLines(example) : []),
];

const [folder = "build/docs"] = process.argv.slice(2);
const write = (name: string, lines: readonly string[]): void =>
  writeFileSync(join(folder, name), `${lines.join("\n")}\n`);

mkdirSync(folder, { recursive: true });
const portableSets = (["sse2", "avx2", "fma"] as const).filter((set) => hostCpu().sets.has(set));
const pages = allPages(portableSets).map(({ name, introduction, entries }) => {
  const examples = entries.map(({ subject }) => subject && makeExample(subject));
  write(`${name}.md`, [
    `# ${name}`,
    "",
    introduction,
    ...entries.flatMap((entry, slot) => entryLines(entry, examples[slot])),
  ]);
  return { name, methods: entries.length, run: examples.filter((example) => example?.ran).length };
});

write("README.md", [
  "# Intrinsic reference",
  "",
  "Each example is a kernel that loads the operands from arrays, makes the call and stores the result. It is",
  "`@unchecked`, so that its disassembly has no bounds checks. Lanes are listed from lane 0, and a NaN by its bits.",
  "",
  ...table(
    ["Class", "Methods", "Examples run"],
    pages.map(({ name, methods, run }) => [`[${name}](${name}.md)`, `${methods}`, `${run}`]),
  ),
]);
const total = (field: "methods" | "run"): number => pages.reduce((sum, page) => sum + page[field], 0);
console.log(`Wrote ${total("methods")} methods to ${folder}; this host ran ${total("run")} of the examples.`);
