// Makes a failing program smaller: tries each simplification in place, and undoes it unless the failure remains.

import { type Block, type Code, type Part, textOf } from "./syntax.js";
import { zeroOf } from "./values.js";

function* descendants(part: Part): Generator<Code | Block> {
  if (typeof part !== "object") return;
  for (const child of "lines" in part ? part.lines : part.parts) {
    if (typeof child === "object") yield child;
    yield* descendants(child);
  }
}

/** Most deletions remove a declaration that is still needed, and this sees that far sooner than the compiler. */
function declaresItsNames(text: string): boolean {
  const names = (within: string) => within.match(/\b(?:[avcjT]|helper|view|cursor|loop|block)\d+\b/g) ?? [];
  const declared = new Set(names(text.match(/(?:let|const|function) (?:\w+|\[.*?\])|\w+:/g)?.join() ?? ""));
  return names(text).every((name) => declared.has(name));
}

export async function shrink(root: Block, stillFails: () => Promise<boolean>, deadline = Infinity): Promise<void> {
  async function attempt<Node, Key extends keyof Node>(node: Node, key: Key, replacement: Node[Key]): Promise<boolean> {
    if (Date.now() >= deadline) return false;
    const original = node[key];
    node[key] = replacement;
    if (declaresItsNames(textOf(root)) && (await stillFails())) return true;
    node[key] = original;
    return false;
  }

  // Later lines go first, because they hold the uses of what earlier ones declare.
  async function shrinkLines(block: Block): Promise<void> {
    for (let size = block.lines.length; size > 0; size >>= 1) {
      for (let end = block.lines.length; end > 0; end -= size) {
        await attempt(block, "lines", block.lines.toSpliced(Math.max(0, end - size), Math.min(size, end)));
      }
    }
    for (let position = block.lines.length - 1; position >= 0; position--) {
      for (const inner of descendants(block.lines[position])) {
        if (block === root || !("lines" in inner)) continue;
        if (await attempt(block, "lines", block.lines.toSpliced(position, 1, ...inner.lines))) break;
      }
    }
  }

  async function shrinkExpression(node: Code): Promise<void> {
    if (!node.type) return;
    const alike = [...descendants(node)].filter((inner): inner is Code => "parts" in inner && inner.type === node.type);
    for (const parts of [[zeroOf(node.type)], ...alike.slice(0, 6).map((inner) => inner.parts)]) {
      const isSimpler = textOf({ parts }).length < textOf(node).length || /^[vc]\d+$/.test(textOf(node));
      if (isSimpler && (await attempt(node, "parts", parts))) return;
    }
  }

  // Its walk reads a node's children only after the node has been shrunk.
  for (let before = ""; before !== textOf(root); ) {
    before = textOf(root);
    await shrinkLines(root);
    for (const node of descendants(root)) if ("lines" in node) await shrinkLines(node);
    for (const node of descendants(root)) if ("parts" in node) await shrinkExpression(node);
  }
}
