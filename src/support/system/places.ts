import type { Env } from "./env.js";
import { path } from "./node.js";

/** A folder and each above it, the nearest first. */
export function* foldersUp(start: string): Generator<string> {
  for (let folder = path.resolve(start), last = ""; folder !== last; last = folder, folder = path.dirname(folder)) {
    yield folder;
  }
}

/** The first path with one of these names that `fits`, from a folder up. */
export function nearest(start: string, names: readonly string[], fits: (file: string) => boolean): string | undefined {
  for (const folder of foldersUp(start)) {
    for (const name of names) if (fits(path.join(folder, name))) return path.join(folder, name);
  }
  return undefined;
}

/** The user's config folder. It comes from the run's environment alone, so a test never reads the developer's own. */
export function configFolder({ XDG_CONFIG_HOME, APPDATA, HOME }: Env): string | undefined {
  if (XDG_CONFIG_HOME && path.isAbsolute(XDG_CONFIG_HOME)) return XDG_CONFIG_HOME;
  if (APPDATA && (process.platform === "win32" || !HOME)) return APPDATA;
  return HOME ? path.join(HOME, ".config") : undefined;
}
