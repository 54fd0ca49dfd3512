import type { Step } from "../model/declared/declarations.js";
import type { FileSettings, Need } from "./types.js";

export interface FileTrait extends FileSettings {
  readonly kind: "file" | "rule";
  readonly target: string;
  readonly sources: readonly string[];
  readonly site: string | undefined;
}

/** What one task decorator says. */
export type Trait =
  | { readonly kind: "needs"; readonly needs: readonly (Need | ((task: never) => unknown))[] }
  | { readonly kind: "upToDate"; readonly check: (task: never) => unknown }
  | FileTrait;

export interface TaskStep extends Step {
  readonly trait: Trait;
}

/** The traits of these kinds among a command's steps, a base's first. */
export function traitsOf<Kind extends Trait["kind"]>(
  steps: readonly Step[],
  ...kinds: Kind[]
): (Trait & { kind: Kind })[] {
  const traits = steps.map((step) => (step as Partial<TaskStep>).trait);
  return traits.filter((trait): trait is Trait & { kind: Kind } => kinds.includes(trait?.kind as Kind));
}
