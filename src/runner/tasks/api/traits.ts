import type { Step } from "../../../core/model/declared/declarations.js";
import { type DeclaredFiles, normalize } from "../../engine/index.js";
import type { ShSettings } from "../../shell/index.js";
import type { CacheSettings, FileSettings, InputSettings, Need, OutputSettings, ServiceSettings } from "./types.js";

export interface FileTrait extends FileSettings {
  readonly kind: "file" | "rule";
  readonly target: string;
  readonly sources: readonly string[];
  readonly site: string | undefined;
  /** The folder of the task's package, from which the body's own paths start. */
  readonly folder?: string;
}

/** The data that one task decorator declares. */
export type Trait =
  | { readonly kind: "needs"; readonly needs: readonly (Need | ((task: never) => unknown))[] }
  | { readonly kind: "upToDate"; readonly check: (task: never) => unknown }
  | ({ readonly kind: "inputs"; readonly paths: readonly string[] } & InputSettings)
  | ({ readonly kind: "outputs"; readonly paths: readonly string[]; readonly mayMakeNothing?: true } & OutputSettings)
  | { readonly kind: "cache"; readonly settings: CacheSettings | false }
  | { readonly kind: "shell"; readonly settings: ShSettings }
  | { readonly kind: "service"; readonly settings: ServiceSettings }
  | FileTrait;

export interface TaskStep extends Step {
  readonly trait: Trait;
}

/** Returns a step that only carries a trait. */
export function settingStep(trait: Trait): TaskStep {
  return { run: (_invocation, next) => next(), trait };
}

/** Returns the traits of these kinds among a command's steps, with a base class's traits first. */
export function traitsOf<Kind extends Trait["kind"]>(
  steps: readonly Step[],
  ...kinds: Kind[]
): (Trait & { kind: Kind })[] {
  const traits: Trait[] = [];
  for (const { trait } of steps as readonly Partial<TaskStep>[]) {
    if (trait && kinds.includes(trait.kind as Kind)) traits.push(trait);
  }
  return traits as (Trait & { kind: Kind })[];
}

/** Combines a command's `@inputs` and `@outputs`. Returns `undefined` if it has neither. */
export function declaredBy(steps: readonly Step[], isCached = false): DeclaredFiles | undefined {
  if (!traitsOf(steps, "inputs", "outputs").length) return undefined;
  const [inputs, outputs] = [traitsOf(steps, "inputs"), traitsOf(steps, "outputs")];
  return Object.freeze({
    inputs: inputs.length ? inputs.flatMap(({ paths }) => paths) : undefined,
    inputsWithGitignore: inputs.some(({ gitignore }) => gitignore) ? pathsWithGitignore(inputs) : undefined,
    outputs: outputs.flatMap(({ paths }) => paths),
    clean: outputs.findLast(({ clean }) => clean !== undefined)?.clean || isCached,
    mayMakeNothing: outputs.some(({ mayMakeNothing }) => mayMakeNothing),
    isService: serviceOf(steps) !== undefined,
    alwaysRuns:
      (!inputs.length && !traitsOf(steps, "upToDate", "file", "rule").length) || serviceOf(steps) !== undefined,
  });
}

/** A path that another `@inputs` lists without `gitignore` counts whole. */
function pathsWithGitignore(inputs: readonly (Trait & { kind: "inputs" })[]): string[] {
  const whole = new Set(inputs.flatMap(({ paths, gitignore }) => (gitignore ? [] : paths.map(normalize))));
  return inputs.flatMap(({ paths }) => paths).filter((path) => !whole.has(normalize(path)));
}

/** The settings of a command's nearest `@service`, if it has one. */
export function serviceOf(steps: readonly Step[]): ServiceSettings | undefined {
  return traitsOf(steps, "service").at(-1)?.settings;
}
