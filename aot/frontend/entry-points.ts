// Decides which exported functions JavaScript can call.

import type { EntryParameter, EntrySignature } from "../../abi/entry.js";
import { isScalar } from "../../intrinsics/types.js";
import type { Checker } from "./check/checker.js";
import type { SourceFile } from "./files.js";
import type { Declaration } from "./scope.js";
import { calleesOf, type Instance } from "./tree.js";
import { isArrayType } from "./types.js";

export interface EntryPoint {
  readonly name: string;
  readonly instance: Instance;
  readonly signature: Omit<EntrySignature, "takesBudget">;
}

type Obstacle = readonly [reason: string, hint: string];

function signatureOf({ typeArguments, parameters, result }: Instance): EntryPoint["signature"] | Obstacle {
  if (typeArguments.length > 0) return ["it is generic", "export a function that calls it with one lane type"];
  const unfit = parameters.find(({ type }) => !isScalar(type) && !isArrayType(type));
  if (unfit) return [`JavaScript cannot pass ${unfit.type} for \`${unfit.name}\``, "take scalars and typed arrays"];
  if (result !== "void" && !(result && isScalar(result))) {
    return [`it cannot return ${result} to JavaScript`, "return a scalar, or store the results in an array parameter"];
  }
  return { parameters: parameters as readonly EntryParameter[], result };
}

/** The entry points, in the order of their files and exports. Says why an export that serves nothing else is not one. */
export function findEntryPoints(checker: Checker, entries: readonly SourceFile[]): EntryPoint[] {
  const { modules, reporter } = checker;
  const called = new Set(
    checker.checked.flatMap((caller) =>
      [...calleesOf(caller)]
        .map((callee) => callee.declaration)
        .filter((callee) => callee.file !== caller.declaration.file),
    ),
  );
  const found = new Map<string, EntryPoint>();
  const obstacles = new Map<Declaration, Obstacle>();
  for (const file of entries) {
    for (const name of modules.exportedNames(file)) {
      const exported = modules.exported(file, name)?.value;
      const binding = exported?.kind === "late" ? exported.binding : exported;
      const [instance] = binding?.kind === "function" ? checker.instancesOf(binding.declaration) : [];
      if (!instance || instance.result === "invalid" || instance.parameters.some(({ type }) => type === "invalid"))
        continue;
      const { declaration } = instance;
      const signature = signatureOf(instance);
      const rival = found.get(name)?.instance.declaration ?? declaration;
      if (!("parameters" in signature)) obstacles.set(declaration, signature);
      else if (rival === declaration) found.set(name, { name, instance, signature });
      else
        reporter.error(
          declaration.file,
          declaration.span,
          `${rival.file.shownPath} also exports \`${name}\``,
          "rename one of them",
        );
    }
  }
  for (const [declaration, [reason, hint]] of obstacles) {
    if (called.has(declaration) && found.size > 0) continue;
    reporter.warning(
      "not-entry-point",
      declaration.file,
      declaration.span,
      `\`${declaration.name}\` is not an entry point: ${reason}`,
      hint,
    );
  }
  if (found.size === 0 && !reporter.failed) {
    reporter.error(entries[0], {}, "there is no entry point", "export a function that takes scalars and typed arrays");
  }
  return [...found.values()];
}
