import { dashCase } from "../declared/names.js";
import { isLong } from "../declared/syntax.js";
import { oldFlagsOf, type Parameter } from "../specs/spec.js";

/** Returns the environment variables of a parameter, in the order that they are read. */
export function variablesOf(parameter: Parameter, prefix: string | undefined): string[] {
  const { settings, kind, name, key } = parameter;
  if (settings.env !== undefined || !prefix || kind === "argument") return settings.env ? [settings.env].flat() : [];
  return [variableName(prefix, name.length > 1 ? name : key), ...oldVariablesOf(parameter, prefix)];
}

/** Returns the variables that `envPrefix` gave an option under its `oldFlags`. */
export function oldVariablesOf(parameter: Parameter, prefix: string | undefined): string[] {
  if (!prefix || parameter.settings.env !== undefined) return [];
  const renamed = oldFlagsOf(parameter).filter((flag) => isLong(flag) && !parameter.flags.includes(flag));
  return renamed.map((flag) => variableName(prefix, flag.slice(2)));
}

/** Returns `APP_DRY_RUN` for the prefix `APP` and the name `dry-run`. */
function variableName(prefix: string, name: string): string {
  return `${prefix.replace(/_$/, "")}_${dashCase(name).replace(/\W/g, "_").toUpperCase()}`;
}
