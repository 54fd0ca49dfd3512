import type { Env } from "../../support/system/env.js";
import type { Parameter } from "../model/specs/spec.js";

/** The environment and the working folder that values are resolved in. */
export interface Surroundings {
  readonly env: Env;
  readonly cwd: string;
  /** The variables of `env` that came from the root's `envFile`. */
  readonly envFile?: { readonly file: string; readonly variables: ReadonlyMap<string, string> };
}

/** Makes a path absolute. A relative path starts from the folder of `file` if there is one, or else from `cwd`. */
export function absolute(path: string, { cwd, env }: Surroundings, file?: string): string {
  if (path === "-") return path;
  const { resolve, dirname, sep } = process.getBuiltinModule("node:path");
  if (path[0] !== "~" || !["/", sep].includes(path[1] ?? "/")) return resolve(file ? dirname(file) : cwd, path);
  return resolve(env.HOME || env.USERPROFILE || process.getBuiltinModule("node:os").homedir(), `.${path.slice(1)}`);
}

/** Prepares a value from the author, such as a default, for a run. It is not converted, but a path is made absolute. */
export function finalValue({ settings }: Parameter, value: unknown, surroundings: Surroundings): unknown {
  if (settings.type !== "path") return value;
  const resolve = (path: unknown) => (path && typeof path === "string" ? absolute(path, surroundings) : path);
  return Array.isArray(value) ? value.map(resolve) : resolve(value);
}

/** Returns why an absolute path is not what the `exists` setting asks for, or `undefined` if it is. */
export function pathProblem({ settings: { exists, secret } }: Parameter, path: unknown): string | undefined {
  if (!exists || typeof path !== "string") return undefined;
  if (path === "-") return exists === "file" ? undefined : 'Expected a directory, and "-" stands for a stream.';
  const shown = secret ? "that path" : path;
  try {
    // A pipe or a device counts as a file, so that `<(command)` and /dev/stdin work.
    const isDirectory = process.getBuiltinModule("node:fs").statSync(path).isDirectory();
    return isDirectory === (exists === "directory")
      ? undefined
      : `Expected a ${exists}, but ${shown} is ${isDirectory ? "a directory" : "a file"}.`;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === "ENOENT" || code === "ENOTDIR"
      ? `There is no ${exists} at ${shown}.`
      : `Cannot look up ${shown} (${code}).`;
  }
}
