import type { Env } from "../../support/system/env.js";
import { path } from "../../support/system/node.js";
import { foldersUp } from "../../support/system/places.js";
import type { Output } from "../../support/system/streams.js";
import { colourLevel } from "../../support/text/colour.js";

/** Where programs are looked for without a `PATH`. */
const USUAL_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

/** Later variables replace earlier ones. To Windows, `Path` and `PATH` are one. */
export function merge(...layers: readonly Env[]): Record<string, string | undefined> {
  if (process.platform !== "win32") return Object.assign({}, ...layers);
  const entries = layers.flatMap((layer) => Object.entries(layer));
  return Object.fromEntries(new Map(entries.map((entry) => [entry[0].toUpperCase(), entry])).values());
}

export function variable(env: Env, name: string): string | undefined {
  if (process.platform !== "win32") return env[name];
  return Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
}

/** The folders where npm installs programs for a project, whether or not they exist yet. */
export function installedPrograms(project: string): string[] {
  const folders = [...foldersUp(project)].map((folder) => path.join(folder, "node_modules", ".bin"));
  // Such a folder would be read as two, one of them relative.
  return folders.filter((folder) => !folder.includes(path.delimiter));
}

/** The `PATH` of an environment, with these folders first. */
export function leadPath(folders: readonly string[], env: Env): Env {
  return folders.length ? { PATH: [...folders, variable(env, "PATH") || USUAL_PATH].join(path.delimiter) } : {};
}

/**
 * Variables that keep a child's colours on a terminal, though it writes to a pipe.
 *
 * @param screen Where its output ends up, if it goes there through the runner.
 * @param shown Whether all of it goes there, and none into a file, a variable or another program.
 */
export function colours(screen: Output | undefined, shown: boolean, env: Env): Env {
  // A runner that another has started must not let that one's colours into what it keeps.
  const lent = env.THRUD_COLOR !== undefined && env.THRUD_COLOR === env.FORCE_COLOR;
  if (!shown) return lent ? { FORCE_COLOR: undefined, THRUD_COLOR: undefined } : {};
  const level = screen && env.FORCE_COLOR === undefined ? colourLevel(screen, env) : 0;
  return level ? { FORCE_COLOR: `${level}`, THRUD_COLOR: `${level}` } : {};
}
