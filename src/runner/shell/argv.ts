import { dashCase } from "../../core/model/declared/names.js";
import type { Flags } from "./types.js";

/**
 * Turns options into words. `true` is a bare flag, an array repeats it, and `false`, `null` and `undefined`
 * leave it out.
 *
 * @example toArgv({ l: true, maxDepth: 2, color: false })  // ["-l", "--max-depth=2"]
 */
export function toArgv(options: Flags): string[] {
  return Object.entries(options).flatMap(([key, values]) => {
    const flag = key.startsWith("-") ? key : key.length === 1 ? `-${key}` : `--${dashCase(key)}`;
    return [values].flat().flatMap((value) => {
      if (value === false || value === null || value === undefined) return [];
      if (value === true) return [flag];
      return flag.startsWith("--") ? [`${flag}=${value}`] : [flag, String(value)];
    });
  });
}
