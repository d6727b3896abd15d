// Look-ups over the operation tables. Rows are expanded on first use, because the JIT meets only a few of them.

import { ARM_CLASSES } from "./arm/classes.js";
import type { PlatformClass, PlatformOverload } from "./platform.js";
import { expandPortable, type PortableOverload } from "./portable/expand.js";
import { PORTABLE, type PortableName } from "./portable/table.js";
import { sameTypes, type Type, type VectorClass } from "./types.js";
import { X86_CLASSES } from "./x86/classes.js";

export type { PortableOverload };

export interface OwnedOverload extends PlatformOverload {
  /** The class that declares it. An inherited method needs only this class's sets. */
  readonly owner: PlatformClass;
}

function cached<Key, Value>(cache: Map<Key, Value>, key: Key, compute: () => Value): Value {
  const known = cache.get(key);
  if (known) return known;
  const value = compute();
  cache.set(key, value);
  return value;
}

export const isPortableName = (name: string): name is PortableName => Object.hasOwn(PORTABLE, name);

const portableCache = new Map<string, readonly PortableOverload[]>();

/** Every overload of an operation; none if the class lacks it. */
export function portableOverloads(vectorClass: VectorClass, name: PortableName): readonly PortableOverload[] {
  return cached(portableCache, `${vectorClass}.${name}`, () => expandPortable(PORTABLE[name], vectorClass));
}

export const PLATFORM_CLASSES: readonly PlatformClass[] = [...X86_CLASSES, ...ARM_CLASSES];

const CLASSES_BY_NAME = new Map(PLATFORM_CLASSES.map((entry) => [entry.name, entry]));

export const platformClass = (name: string): PlatformClass | undefined => CLASSES_BY_NAME.get(name);

/** A class, then the classes that it inherits from. */
export function lineage(className: string | undefined): PlatformClass[] {
  const entry = className === undefined ? undefined : platformClass(className);
  return entry ? [entry, ...lineage(entry.inherits)] : [];
}

const takes = (overload: PlatformOverload, types: readonly Type[]): boolean =>
  overload.parameters.length === types.length &&
  overload.parameters.every(({ type }, position) => type === types[position]);

const platformCache = new Map<PlatformClass, Map<string, readonly OwnedOverload[]>>();

/** Every overload of a method, inherited ones last. One with the same parameters as an inherited one hides it. */
export function platformOverloads(className: string, method: string): readonly OwnedOverload[] {
  const owner = platformClass(className);
  if (!owner) return [];
  const byMethod = cached(platformCache, owner, () => new Map<string, readonly OwnedOverload[]>());
  return cached(byMethod, method, () => {
    const own = owner.overloads(method).map((overload) => ({ ...overload, owner }));
    const inherited = platformOverloads(owner.inherits ?? "", method).filter((candidate) => {
      const types = candidate.parameters.map((parameter) => parameter.type);
      return !own.some((overload) => takes(overload, types));
    });
    return [...own, ...inherited];
  });
}

/** The names of a class's methods, inherited ones included. */
export function platformMethods(className: string): readonly string[] {
  return [...new Set(lineage(className).flatMap((entry) => entry.methods()))].sort();
}

/** The overload with exactly these types. */
export function resolvePlatform(
  className: string,
  method: string,
  argTypes: readonly Type[],
  resultTypes: readonly Type[],
): OwnedOverload | undefined {
  return platformOverloads(className, method).find(
    (overload) => takes(overload, argTypes) && sameTypes(overload.results, resultTypes),
  );
}
