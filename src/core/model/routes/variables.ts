import { dashCase } from "../declared/names.js";
import type { Parameter } from "../specs/spec.js";

/** Returns the environment variables of a parameter, in the order that they are read. */
export function variablesOf({ settings: { env }, kind, name, key }: Parameter, prefix: string | undefined): string[] {
  if (env !== undefined || !prefix || kind === "argument") return env ? [env].flat() : [];
  return [variableName(prefix, name.length > 1 ? name : key)];
}

/** Returns `APP_DRY_RUN` for the prefix `APP` and the name `dry-run`. */
function variableName(prefix: string, name: string): string {
  return `${prefix.replace(/_$/, "")}_${dashCase(name).replace(/\W/g, "_").toUpperCase()}`;
}
