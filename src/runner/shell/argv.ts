import { dashCase } from "../../core/model/declared/names.js";
import type { Flags } from "./types.js";

/**
 * Converts an options object to command-line arguments. `true` becomes a flag without a value, an array repeats the
 * flag, and `false`, `null` and `undefined` omit it.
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
