// What a run loads when it is to be repeated.
import { Modules } from "../fingerprint/modules.js";
import type { Project } from "../project.js";

export { Watchlist } from "../../engine/index.js";

/** A project's task files, and the local files that those import. */
export function modulesOf({ taskFiles = [] }: Project): string[] {
  const modules = new Modules(taskFiles.flatMap(({ compiled }) => compiled));
  const sources = new Set(taskFiles.map(({ source }) => source));
  for (const source of sources) {
    const module = modules.read(source);
    for (const [file] of modules.importsOf(module, module.text)) sources.add(file);
  }
  return [...sources];
}
