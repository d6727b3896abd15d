/**
 * A function that is never called, and makes tracers such as @vercel/nft copy files of dist/ and all that those need.
 * Bundlers see only strings. Tracers follow other export conditions than Node.js does, and cannot see into the parts.
 */
export const tracerHint = (...names) =>
  `function $forTracers() { return [${names.map((name) => `__dirname + "/${name}"`).join(", ")}]; }\n`;
