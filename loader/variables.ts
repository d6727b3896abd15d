interface DenoGlobal {
  readonly permissions: { querySync(descriptor: { name: "env"; variable: string }): { state: string } };
}

const deno = (globalThis as { Deno?: DenoGlobal }).Deno;

/** A variable of the environment, unless it is unset or blank, or Deno would ask for permission to read it. */
export function variable(name: string): string | undefined {
  if (deno && deno.permissions.querySync({ name: "env", variable: name }).state !== "granted") return undefined;
  return process.env[name]?.trim() || undefined;
}

export function isOn(name: string, byDefault = false): boolean {
  const value = variable(name);
  return value === undefined ? byDefault : value !== "0" && value !== "false";
}
