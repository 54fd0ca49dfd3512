import type { Env } from "../../support/system/env.js";
import type { Parameter } from "../model/specs/spec.js";

/** What values are drawn from, beside the command line. */
export interface Surroundings {
  readonly env: Env;
  readonly cwd: string;
  /** The variables of `env` that came from the root's `envFile`. */
  readonly envFile?: { readonly file: string; readonly variables: ReadonlyMap<string, string> };
}

/** A path made absolute, from the folder of the file that gave it or else the user's. */
export function absolute(path: string, { cwd, env }: Surroundings, file?: string): string {
  if (path === "-") return path;
  const { resolve, dirname, sep } = process.getBuiltinModule("node:path");
  if (path[0] !== "~" || !["/", sep].includes(path[1] ?? "/")) return resolve(file ? dirname(file) : cwd, path);
  return resolve(env.HOME || env.USERPROFILE || process.getBuiltinModule("node:os").homedir(), `.${path.slice(1)}`);
}

/** An author's value as a run gets it. It is not converted, but a path is made absolute like any other. */
export function finalValue({ settings }: Parameter, value: unknown, surroundings: Surroundings): unknown {
  if (settings.type !== "path") return value;
  const resolve = (path: unknown) => (path && typeof path === "string" ? absolute(path, surroundings) : path);
  return Array.isArray(value) ? value.map(resolve) : resolve(value);
}
