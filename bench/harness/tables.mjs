// Renders results as Markdown tables, padded so that they also read well in a terminal.

const TIME_UNITS = [
  [1e9, "s"],
  [1e6, "ms"],
  [1e3, "µs"],
  [0, "ns"],
];

export function formatNumber(value) {
  if (value === 0 || Math.abs(value) >= 100) return Math.round(value).toLocaleString("en-US");
  return value.toFixed(Math.abs(value) >= 10 ? 1 : 2);
}

function formatFigure(figure) {
  if (figure === undefined) return "";
  if (figure === null) return "absent";
  const { value, unit } = figure;
  if (unit === "count") return value.toLocaleString("en-US");
  if (unit === "ratio") return formatNumber(value);
  if (unit === "error") return value.toExponential(1);
  if (unit !== "ns") return `${formatNumber(value)} ${unit}`;
  const [scale, name] = TIME_UNITS.find(([least]) => value >= least);
  return `${formatNumber(value / (scale || 1))} ${name}`;
}

/** `columns` are `[heading, row => text, alignment]`. One that is empty all the way down is left out. */
function table(rows, columns) {
  const rendered = columns
    .map(([heading, text, alignment]) => ({ heading, alignment, cells: rows.map((row) => text(row) ?? "") }))
    .filter(({ cells }) => cells.some(Boolean))
    .map(({ heading, alignment, cells }) => {
      const width = Math.max(3, heading.length, ...cells.map(({ length }) => length));
      const pad = (text) => (alignment === "right" ? text.padStart(width) : text.padEnd(width));
      return [pad(heading), (alignment === "right" ? ":" : "").padStart(width, "-"), ...cells.map(pad)];
    });
  return rendered[0].map((_, line) => `| ${rendered.map((column) => column[line]).join(" | ")} |`).join("\n");
}

export function suiteTable({ title, ratio, rows }) {
  if (rows.length === 0) return `## ${title}\n\nOnly the targets are shown.\n`;
  const headings = new Set(rows.flatMap(({ figures = {} }) => Object.keys(figures)));
  const text = table(rows, [
    ["Case", ({ name }) => name],
    ...[...headings].map((heading) => [heading, ({ figures }) => formatFigure(figures?.[heading]), "right"]),
    [ratio, (row) => row.ratio && formatNumber(row.ratio), "right"],
    ["Spread", ({ spread }) => spread?.map(formatNumber).join(" to "), "right"],
    ["Note", ({ note, error }) => (error ? `FAILED: ${error.split("\n")[0]}` : note)],
  ]);
  return `## ${title}\n\n${text}\n`;
}

export function verdictTable({ suites }) {
  const verdicts = suites.flatMap((suite) => suite.verdicts);
  if (verdicts.length === 0) return "";
  const text = table(verdicts, [
    ["Measure", ({ measure }) => measure],
    ["Measured", ({ value }) => (value === null ? "" : formatNumber(value)), "right"],
    ["Target", ({ target }) => target],
    ["Verdict", ({ met }) => (met === null ? "not measured" : met ? "met" : "not met")],
  ]);
  return `## Targets\n\n${text}\n`;
}

export function preamble({ machine: { cpu, cores, vectorBits, system, tools }, command }) {
  return `\`${command}\` on ${cpu}, ${cores} cores, ${vectorBits}-bit vectors, ${system}; ${tools.join("; ")}.

A time is the 10th percentile of its samples unless a title says otherwise, and a spread the quartiles of a ratio round by round.\n`;
}
