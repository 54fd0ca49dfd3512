import type { Env } from "../../support/system/env.js";
import { path } from "../../support/system/node.js";
import { foldersUp } from "../../support/system/places.js";
import type { Output } from "../../support/system/streams.js";
import { colourLevel } from "../../support/text/colour.js";

/** The search path to use when `PATH` is unset. */
const DEFAULT_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

/** Merges environments, with later values winning. On Windows, names are case-insensitive. */
export function mergeEnv(...layers: readonly Env[]): Record<string, string | undefined> {
  if (process.platform !== "win32") return Object.assign({}, ...layers);
  const entries = layers.flatMap((layer) => Object.entries(layer));
  return Object.fromEntries(new Map(entries.map((entry) => [entry[0].toUpperCase(), entry])).values());
}

export function getVariable(env: Env, name: string): string | undefined {
  if (process.platform !== "win32") return env[name];
  return Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
}

/** The `node_modules/.bin` folders of a project and its ancestors, whether or not they exist yet. */
export function binFoldersOf(project: string): string[] {
  const folders = [...foldersUp(project)].map((folder) => path.join(folder, "node_modules", ".bin"));
  // In `PATH`, a folder whose name contains the delimiter would be read as two folders, one of them relative.
  return folders.filter((folder) => !folder.includes(path.delimiter));
}

/** Returns a `PATH` variable with `folders` in front of the environment's own search path. */
export function prependToPath(folders: readonly string[], env: Env): Env {
  return folders.length ? { PATH: [...folders, getVariable(env, "PATH") || DEFAULT_PATH].join(path.delimiter) } : {};
}

/**
 * Returns the variables that make a child use colour when its output reaches a terminal through a pipe.
 *
 * @param screen The stream that the runner forwards the child's output to, if it forwards it.
 * @param shown Whether all the output is displayed, and none goes to a file, a variable or another program.
 */
export function colourVariables(screen: Output | undefined, shown: boolean, env: Env): Env {
  // THRUD_COLOR marks a FORCE_COLOR that a parent runner set, which must not colour captured or redirected output.
  const setByParentRunner = env.THRUD_COLOR !== undefined && env.THRUD_COLOR === env.FORCE_COLOR;
  if (!shown) return setByParentRunner ? { FORCE_COLOR: undefined, THRUD_COLOR: undefined } : {};
  const level = screen && env.FORCE_COLOR === undefined ? colourLevel(screen, env) : 0;
  return level ? { FORCE_COLOR: `${level}`, THRUD_COLOR: `${level}` } : {};
}
