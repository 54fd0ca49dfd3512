import { depthOf } from "../../../core/model/instances/positions.js";
import type { Route } from "../../../core/model/routes/route.js";
import { mistake, placeOf } from "../../../core/model/specs/mistakes.js";
import { classStepsOf } from "./shell-defaults.js";
import { traitsOf } from "./traits.js";
import type { CacheSettings } from "./types.js";

/** Returns a command's `@cache` settings, if it is cached. The nearest `portable` counts, and the lists of `pass` add up. */
export function cacheSettingsOf({ spec, trail }: Route): Required<CacheSettings> | undefined {
  const { steps } = spec;
  const own = traitsOf(steps, "cache");
  const owner = (trail[depthOf(trail)] as Route).spec;
  const ofClass = spec.isMethod && owner.steps.length ? traitsOf(classStepsOf(owner), "cache") : [];
  if (!own.length && !ofClass.length) return undefined;
  const all = [...ofClass, ...own].map(({ settings }) => settings);
  if (all.at(-1) === false) return undefined;

  const targets = traitsOf(steps, "file", "rule");
  const hasInputs =
    traitsOf(steps, "inputs").length > 0 || targets.some(({ sources, depfile }) => sources.length || depfile);
  const [other] = traitsOf(steps, "service", "upToDate");
  if (own.length && (!hasInputs || other)) {
    const problem = other
      ? `a task with @${other.kind} cannot be restored. Remove @cache.`
      : "@cache needs to know what the task reads. Add @inputs.";
    throw mistake(placeOf(spec.blueprint.type, spec.body), problem);
  }
  if (!own.length && (!hasInputs || other || !(targets.length || traitsOf(steps, "outputs").length))) return undefined;
  const settings = all.filter((one) => one !== false);
  return {
    pass: settings.flatMap(({ pass = [] }) => pass),
    portable: settings.findLast(({ portable }) => portable !== undefined)?.portable ?? false,
  };
}
