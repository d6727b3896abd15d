// Draws the headline results as an SVG: for each rival, how many times faster we are.
//
// The scale is logarithmic, so that twice as fast and half as fast lie equally far from parity. A bar is the geometric
// mean, and each dot a case. The background is clear, and every colour has enough contrast on both white and black.

import { ratiosOf } from "./rows.mjs";
import { geomean } from "./statistics.mjs";

const WIDTH = 720;
const PLOT = { left: 250, right: 640, top: 40, rowHeight: 30 };
const TEXT = "#768390";
const BAR = "#2f81f7";

const inverse = (ratio) => 1 / ratio;
const isCached = ({ name }) => /\/L[12](\/|$)/.test(name);
const against = (peer) => (row) => isCached(row) && peer.test(row.name);

/** `[label, suite, which rows, from a row's ratio to a speed-up]`. */
const RIVALS = [
  ["Plain JavaScript", "javascript", ({ note }) => note !== "scalar", Number],
  ["WebAssembly SIMD, no copy", "webassembly", isCached, Number],
  ["Buffer: base64, UTF-8", "packages", against(/\/Buffer$/), inverse],
  ["@node-rs/crc32", "packages", against(/\/@node-rs\/crc32$/), inverse],
  ["simsimd", "packages", against(/\/simsimd$/), inverse],
  ["C at -O3: library kernels, all sizes", "library", Boolean, inverse],
];

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

const label = (x, y, anchor, text, style = "") =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}"${style}>${escaped(text)}</text>`;

export function chart({ machine, suites }) {
  const bars = RIVALS.map(([name, suite, isWanted, toSpeedUp]) => {
    const rows = suites.find((each) => each.name === suite)?.rows ?? [];
    return { name, speedUps: ratiosOf(rows.filter(isWanted)).map(toSpeedUp) };
  }).filter(({ speedUps }) => speedUps.length > 0);
  if (bars.length === 0) throw new Error("these results have no suite that the chart shows");

  const exponents = bars.flatMap(({ speedUps }) => speedUps.map(Math.log2));
  const [least, most] = [Math.floor(Math.min(-1, ...exponents)), Math.ceil(Math.max(1, ...exponents))];
  const xOf = (speedUp) =>
    Math.round(PLOT.left + ((Math.log2(speedUp) - least) / (most - least)) * (PLOT.right - PLOT.left));
  const bottom = PLOT.top + bars.length * PLOT.rowHeight;

  const grid = Array.from({ length: most - least + 1 }, (_, step) => 2 ** (least + step)).flatMap((tick) => [
    `<path d="M${xOf(tick)} ${PLOT.top}V${bottom}" stroke="${TEXT}" opacity="${tick === 1 ? 1 : 0.2}"/>`,
    label(xOf(tick), bottom + 16, "middle", tick < 1 ? `1/${1 / tick}` : String(tick), ' font-size="11"'),
  ]);
  const rows = bars.flatMap(({ name, speedUps }, index) => {
    const y = PLOT.top + (index + 0.5) * PLOT.rowHeight;
    const mean = geomean(speedUps);
    return [
      label(PLOT.left - 14, y + 4, "end", name),
      `<path d="M${xOf(1)} ${y}H${xOf(mean)}" stroke="${BAR}" stroke-width="16" opacity="0.45"/>`,
      `<path d="M${xOf(mean)} ${y - 10}v20" stroke="${BAR}" stroke-width="3"/>`,
      ...speedUps.map((speedUp) => `<circle cx="${xOf(speedUp)}" cy="${y}" r="2" opacity="0.6"/>`),
      label(WIDTH - 10, y + 5, "end", `${mean.toFixed(mean < 10 ? 2 : 1)}×`, ` fill="${BAR}" font-weight="600"`),
    ];
  });
  const title = "Lanegen's speed, as a multiple of each rival's";
  const caption = `Bars are geometric means and dots are cases, on cached data unless stated. ${machine.cpu}, ${machine.vectorBits}-bit vectors.`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 48}" width="${WIDTH}" role="img" fill="${TEXT}" font-family="system-ui, sans-serif" font-size="13">`,
    `<title>${title}</title>`,
    label(WIDTH / 2, 22, "middle", title, ' font-size="15" font-weight="600"'),
    ...grid,
    ...rows,
    label(WIDTH / 2, bottom + 40, "middle", caption, ' font-size="11"'),
    "</svg>\n",
  ].join("\n");
}
