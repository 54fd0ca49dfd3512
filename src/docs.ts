import { describeTree } from "./core/docs/program.js";
import type { CommandClass, Create } from "./core/model/declared/settings.js";
import type { ProgramDescription } from "./core/model/descriptions/description.js";
import { rootOf } from "./core/model/routes/root.js";

export { type BreakingChange, breakingChanges } from "./core/docs/breaking.js";
export { toMan } from "./core/docs/man.js";
export { toMarkdown } from "./core/docs/markdown.js";
export type {
  CommandDescription,
  ParameterDescription,
  ProgramDescription,
} from "./core/model/descriptions/description.js";

/**
 * Describes a whole program as plain data, loading its lazy commands and running none. Store it as JSON, or pass it to
 * `toMarkdown`, `toMan` or `breakingChanges`.
 */
export async function describe(
  app: CommandClass,
  { create }: { readonly create?: Create } = {},
): Promise<ProgramDescription> {
  return describeTree(rootOf(app), { create });
}
