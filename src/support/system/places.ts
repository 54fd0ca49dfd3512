import type { Env } from "./env.js";
import { path } from "./node.js";

/** Yields a folder and its ancestors, the nearest first. */
export function* foldersUp(start: string): Generator<string> {
  for (let folder = path.resolve(start), last = ""; folder !== last; last = folder, folder = path.dirname(folder)) {
    yield folder;
  }
}

/** Searches a folder and its ancestors, and returns the first path with one of `names` that `accepts` allows. */
export function nearest(
  start: string,
  names: readonly string[],
  accepts: (file: string) => boolean,
): string | undefined {
  for (const folder of foldersUp(start)) {
    for (const name of names) if (accepts(path.join(folder, name))) return path.join(folder, name);
  }
  return undefined;
}

/** The user's config folder. It depends only on the run's environment, so a test never reads the developer's config. */
export function configFolder({ XDG_CONFIG_HOME, APPDATA, HOME }: Env): string | undefined {
  if (XDG_CONFIG_HOME && path.isAbsolute(XDG_CONFIG_HOME)) return XDG_CONFIG_HOME;
  if (APPDATA && (process.platform === "win32" || !HOME)) return APPDATA;
  return HOME ? path.join(HOME, ".config") : undefined;
}

/** The user's cache folder. Like `configFolder`, it depends only on the environment that it is given. */
export function cacheFolder({ XDG_CACHE_HOME, LOCALAPPDATA, HOME }: Env): string | undefined {
  if (XDG_CACHE_HOME && path.isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === "win32") return LOCALAPPDATA;
  if (!HOME || !path.isAbsolute(HOME)) return undefined;
  return `${HOME}/${process.platform === "darwin" ? "Library/Caches" : ".cache"}`;
}
