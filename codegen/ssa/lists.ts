// List operations for the paths that every method takes, where V8's own are several times slower: `flat` and `flatMap`
// call into the runtime for each item, and a typed array of more than 64 bytes costs a `malloc`.

/** A table by dense id. */
export const filled = <Item>(length: number, item: Item): Item[] => new Array<Item>(length).fill(item);

export function flatMap<Item, Part>(
  items: readonly Item[],
  partsOf: (item: Item, index: number) => readonly Part[],
): Part[] {
  const all: Part[] = [];
  for (let index = 0; index < items.length; index++) {
    const parts = partsOf(items[index], index);
    for (let slot = 0; slot < parts.length; slot++) all.push(parts[slot]);
  }
  return all;
}

const itself = <Item>(item: Item): Item => item;

export const flat = <Part>(lists: readonly (readonly Part[])[]): Part[] => flatMap(lists, itself);
