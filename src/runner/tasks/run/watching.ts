// The modules that only `--watch` loads.
import { Modules } from "../fingerprint/modules.js";
import type { Project } from "../project.js";

export { Watchlist } from "../../engine/index.js";

/** Returns a project's task files, and the local files that they import. */
export function modulesOf({ taskFiles = [] }: Project): string[] {
  const modules = new Modules(taskFiles.flatMap(({ compiled }) => compiled));
  const sources = new Set(taskFiles.map(({ source }) => source));
  for (const source of sources) {
    const module = modules.read(source);
    for (const [file] of modules.importsOf(module, module.text)) sources.add(file);
  }
  return [...sources];
}
