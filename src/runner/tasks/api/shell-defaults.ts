import type { Invocation } from "../../../core/dispatch/invocation.js";
import { HAS_SHELL_DEFAULTS } from "../../../core/dispatch/older-releases.js";
import type { Member, Step } from "../../../core/model/declared/declarations.js";
import type { ClassInfo } from "../../../core/model/specs/spec.js";
import { DefinitionError } from "../../../index.js";
import type { ShSettings } from "../../shell/index.js";
import { traitsOf } from "./traits.js";

const checked = new WeakSet<ClassInfo>();

/** Later settings replace earlier ones, but variables add up. */
export function overlay(under: ShSettings, over: ShSettings): ShSettings {
  return { ...under, ...over, env: { ...under.env, ...over.env } };
}

/** What `@shell` says for one of the commands on a path: on its class, and then on the method that it runs. */
export function shellDefaults({ instances, route }: Invocation, instance: object): ShSettings {
  // A parent's hook runs on the parent's instance.
  const { blueprint, steps } = (route.trail[instances.indexOf(instance)] ?? route).spec;
  checkPlaces(blueprint);
  // The steps of a class include those of its `run`.
  const ofRun = stepsOf(blueprint, "run");
  const ofBody = instance === instances.at(-1) ? stepsOf(blueprint, route.spec.body) : [];
  const said = traitsOf([...steps.filter((step) => !ofRun.includes(step)), ...ofBody], "shell");
  return said.map(({ settings }) => settings).reduce(overlay, { [HAS_SHELL_DEFAULTS]: true } as ShSettings);
}

/** A line's settings, with the defaults of `@shell` if it does not have them yet. */
export function withDefaults(invocation: Invocation, settings: ShSettings): ShSettings {
  return HAS_SHELL_DEFAULTS in settings ? settings : overlay(shellDefaults(invocation, invocation.instance), settings);
}

function statementsOf({ methods }: ClassInfo, member: Member | undefined) {
  return methods.get(member as Member)?.flatMap((layer) => layer.statements) ?? [];
}

function stepsOf(blueprint: ClassInfo, member: Member | undefined): Step[] {
  return statementsOf(blueprint, member).flatMap((one) => (one.kind === "step" ? one.step : []));
}

/** `sh` cannot tell which helper or hook calls it, so settings on one would be lost. */
function checkPlaces(blueprint: ClassInfo): void {
  if (checked.has(blueprint)) return;
  for (const member of blueprint.methods.keys()) {
    const steps = stepsOf(blueprint, member);
    if (member === "run" || !traitsOf(steps, "shell").length || traitsOf(steps, "file", "rule").length) continue;
    if (statementsOf(blueprint, member).some(({ kind }) => kind === "command")) continue;
    const problem = "@shell is on a method that is no task. Put it on the class, or call this.sh(settings).";
    throw new DefinitionError(`${blueprint.type.name}.${String(member)}: ${problem}`);
  }
  checked.add(blueprint);
}
