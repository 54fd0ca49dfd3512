import type { Env } from "../model/settings.js";
import { path } from "./node.js";

/** A folder and each above it, the nearest first. */
export function foldersUp(start: string): string[] {
  const folder = path.resolve(start);
  return folder === path.dirname(folder) ? [folder] : [folder, ...foldersUp(path.dirname(folder))];
}

/** The user's config folder. It comes from the run's environment alone, so a test never reads the developer's own. */
export function configFolder({ XDG_CONFIG_HOME, APPDATA, HOME }: Env): string | undefined {
  if (XDG_CONFIG_HOME && path.isAbsolute(XDG_CONFIG_HOME)) return XDG_CONFIG_HOME;
  if (APPDATA && (process.platform === "win32" || !HOME)) return APPDATA;
  return HOME ? path.join(HOME, ".config") : undefined;
}
