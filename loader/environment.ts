// Lets lanegen/testing change the LANEGEN_ variables under images that are already loaded, and that it cannot name.
//
// A change empties every link, so each export binds again at its next call, and its image then sees that its engine is
// out of date. Calls cost nothing more. A thread may hold several copies of the loader, of any version, so they meet in
// a global set of functions. Its key and its form must never change.

import type { Link } from "./engine.js";

const LISTENERS = Symbol.for("lanegen.environmentListeners");

function listeners(): Set<() => void> {
  const all: Set<() => void> = Reflect.get(globalThis, LISTENERS) ?? new Set();
  Reflect.defineProperty(globalThis, LISTENERS, { value: all });
  return all;
}

let changeCount = 0;
const links = new Set<WeakRef<Link>>();
const collected = new FinalizationRegistry<WeakRef<Link>>((reference) => links.delete(reference));

function noteChange(): void {
  changeCount++;
  for (const reference of links) {
    const link = reference.deref();
    if (link) link.entry = null;
  }
}

/** Tells every copy of the loader in this thread that the variables have changed. */
export function announceChange(): void {
  for (const listener of listeners()) listener();
}

export function emptyOnChange(link: Link): void {
  const reference = new WeakRef(link);
  links.add(reference);
  collected.register(link, reference);
}

/** Returns a function that gives `first`, or after a change whatever `replace` makes in its place. */
export function renewOnChange<Value>(first: Value, replace: (stale: Value) => Value): () => Value {
  listeners().add(noteChange);
  let value = first;
  let seen = changeCount;
  return () => {
    if (seen !== changeCount) value = replace(value);
    seen = changeCount;
    return value;
  };
}
