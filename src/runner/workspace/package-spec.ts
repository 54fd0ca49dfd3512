// Rewrites a class's declarations for one package, so that the rest of the runner sees ordinary tasks with ordinary paths.
import type { Annotation, Step } from "../../core/model/declared/declarations.js";
import type { CommandSpec } from "../../core/model/specs/spec.js";
import { path } from "../../support/system/node.js";
import { isComputed, settingStep, type TaskStep, type Trait } from "../tasks/declarations.js";

/** Where a package lies. Paths start from the task file's folder. */
export interface PackagePlace {
  /** The name of the package's namespace. */
  readonly name: string;
  readonly folder: string;
  readonly root: string;
  /** What every task with inputs reads besides them: manifests and lock files. Nested packages are `!` entries. */
  readonly impliedInputs: readonly string[];
  /** Whether a prerequisite names tasks, rather than files. */
  namesTasks(need: string): boolean;
  /** Returns the full names of a task in the packages that this package depends on. */
  tasksOfDependencies(call: string): string[];
}

export function specInPackage(spec: CommandSpec, place: PackagePlace): CommandSpec {
  const annotationsFor = (annotation: Annotation): Annotation[] =>
    annotation.kind === "step"
      ? stepsFor(annotation.step, place).map((step) => ({ kind: "step", step }))
      : [annotation];
  const methods = new Map(
    [...spec.blueprint.methods].map(([member, layers]) => [
      member,
      layers.map((layer) => ({ ...layer, statements: layer.statements.flatMap(annotationsFor) })),
    ]),
  );
  const { name, folder, root } = place;
  const inPackage = settingStep({ kind: "shell", settings: { inPackage: { name, folder, root } } });
  const steps = [inPackage, ...spec.steps.flatMap((step) => stepsFor(step, place))];
  return Object.freeze({ ...spec, blueprint: { ...spec.blueprint, methods }, steps });
}

function stepsFor(step: Step, place: PackagePlace): Step[] {
  const { trait } = step as Partial<TaskStep>;
  const traits = trait && traitsFor(trait, place);
  return traits?.map((moved) => ({ ...step, trait: moved })) ?? [step];
}

/** Returns `undefined` for a trait without paths. */
function traitsFor(trait: Trait, place: PackagePlace): Trait[] | undefined {
  const moved = (pattern: string) => pathFor(pattern, place);
  const implied: Trait = { kind: "inputs", paths: place.impliedInputs };
  switch (trait.kind) {
    case "inputs":
      return [{ ...trait, paths: trait.paths.map(moved) }, implied];
    case "outputs":
      return [{ ...trait, paths: trait.paths.map(moved), mayMakeNothing: true }];
    case "needs":
      return [{ kind: "needs", needs: trait.needs.flatMap((need) => needsFor(need, place)) as typeof trait.needs }];
    case "file":
    case "rule": {
      const { target, sources, depfile } = trait;
      const paths = { target: moved(target), sources: sources.map(moved), depfile: depfile && moved(depfile) };
      return [{ ...trait, ...paths, folder: place.folder }];
    }
    default:
      return undefined;
  }
}

function needsFor(need: unknown, place: PackagePlace): unknown[] {
  if (isComputed(need))
    return [
      async (task: object) => [await Reflect.apply(need, task, [task])].flat().flatMap((one) => needsFor(one, place)),
    ];
  if (typeof need !== "string") return [need];
  if (need.startsWith("^")) return place.tasksOfDependencies(need.slice(1));
  return [place.namesTasks(need) ? need : pathFor(need, place)];
}

/** A pattern starts from the package's folder, or after `//` from the workspace's root. */
function pathFor(pattern: string, { folder, root }: PackagePlace): string {
  const [, mark = "", fromRoot, rest = ""] = /^(!?)(\/\/)?(.*)$/s.exec(pattern) ?? [];
  if (!fromRoot && path.isAbsolute(rest)) return pattern;
  return mark + path.posix.join(fromRoot ? root : folder, rest);
}
