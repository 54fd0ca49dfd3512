import type { Invocation } from "../../../core/dispatch/invocation.js";
import { HAS_SHELL_DEFAULTS } from "../../../core/dispatch/older-releases.js";
import type { Member, Step } from "../../../core/model/declared/declarations.js";
import type { ClassInfo, CommandSpec } from "../../../core/model/specs/spec.js";
import { DefinitionError } from "../../../index.js";
import type { ShSettings } from "../../shell/index.js";
import { traitsOf } from "./traits.js";

const checkedClasses = new WeakSet<ClassInfo>();

/** Merges settings. Later settings replace earlier ones, except that the variables of `env` are merged too. */
export function overlay(under: ShSettings, over: ShSettings): ShSettings {
  return { ...under, ...over, env: { ...under.env, ...over.env } };
}

/**
 * Returns the `@shell` defaults for one of an invocation's instances: its class's, overlaid with the running method's.
 */
export function shellDefaults(
  { instances, route }: Pick<Invocation, "instances" | "route">,
  instance: object,
): ShSettings {
  // A parent's hook runs on the parent's instance.
  const { spec } = route.trail[instances.indexOf(instance)] ?? route;
  const { blueprint } = spec;
  checkPlacement(blueprint);
  const ofBody = instance === instances.at(-1) ? stepsOf(blueprint, route.spec.body) : [];
  const traits = traitsOf([...classStepsOf(spec), ...ofBody], "shell");
  return traits.map(({ settings }) => settings).reduce(overlay, { [HAS_SHELL_DEFAULTS]: true } as ShSettings);
}

/** Returns the steps of the decorators on a class itself. Its spec also has those of its `run` method. */
export function classStepsOf({ steps, blueprint }: CommandSpec): Step[] {
  const ofRun = stepsOf(blueprint, "run");
  return steps.filter((step) => !ofRun.includes(step));
}

/** Adds the `@shell` defaults to a shell line's settings, unless the settings already include them. */
export function withDefaults(invocation: Invocation, settings: ShSettings): ShSettings {
  return HAS_SHELL_DEFAULTS in settings ? settings : overlay(shellDefaults(invocation, invocation.instance), settings);
}

function annotationsOf({ methods }: ClassInfo, member: Member | undefined) {
  return methods.get(member as Member)?.flatMap((layer) => layer.statements) ?? [];
}

function stepsOf(classInfo: ClassInfo, member: Member | undefined): Step[] {
  return annotationsOf(classInfo, member).flatMap((annotation) => (annotation.kind === "step" ? annotation.step : []));
}

/**
 * Throws if `@shell` is on a helper or a hook. `sh` cannot tell which method calls it, so the settings would be lost.
 */
function checkPlacement(classInfo: ClassInfo): void {
  if (checkedClasses.has(classInfo)) return;
  for (const member of classInfo.methods.keys()) {
    const steps = stepsOf(classInfo, member);
    if (member === "run" || !traitsOf(steps, "shell").length || traitsOf(steps, "file", "rule").length) continue;
    if (annotationsOf(classInfo, member).some(({ kind }) => kind === "command")) continue;
    const problem = "@shell is on a method that is no task. Put it on the class, or call this.sh(settings).";
    throw new DefinitionError(`${classInfo.type.name}.${String(member)}: ${problem}`);
  }
  checkedClasses.add(classInfo);
}
