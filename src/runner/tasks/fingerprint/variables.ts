import { type Env, matcherOf } from "../../../support/system/env.js";
import { digest } from "../../engine/index.js";
import { traitsOf } from "../api/traits.js";
import type { PlannedTask } from "../plan/task.js";

const PREFIX = "variable ";
/** Marks a variable that the task does not declare: an invoked task reads it, or the depfile lists it. */
const DISCOVERED = " that it used";

/** Returns the name of the fingerprint entry for a variable, or for a pattern such as `VITE_*`. */
export function variableEntryName(variable: string, isDiscovered: boolean): string {
  return PREFIX + variable + (isDiscovered ? DISCOVERED : "");
}

/** Returns the variable that a fingerprint entry is about, or `undefined` for any other entry. */
export function variableOf(entryName: string): string | undefined {
  if (!entryName.startsWith(PREFIX)) return undefined;
  return entryName.slice(PREFIX.length, isDiscoveredVariableEntry(entryName) ? -DISCOVERED.length : undefined);
}

export function isDiscoveredVariableEntry(entryName: string): boolean {
  return entryName.endsWith(DISCOVERED);
}

/** Returns the variables and patterns that a task names in its `@inputs`. */
export function declaredVariables({ route }: PlannedTask): string[] {
  return traitsOf(route.spec.steps, "inputs").flatMap(({ env }) => env ?? []);
}

/** Returns the variables that can set a task's options. */
export function optionVariables({ route }: PlannedTask): string[] {
  return route.slots.flatMap(({ env, moreEnv = [] }) => (env === undefined ? moreEnv : [env, ...moreEnv]));
}

/**
 * Hashes a variable, or all variables that fit a pattern. Returns `undefined` if none is set.
 *
 * @param portable Removes from a value what depends on the project's location.
 */
export function hashVariable(variable: string, env: Env, portable: (value: string) => string): string | undefined {
  const names = variable.includes("*") ? Object.keys(env).filter(matcherOf([variable])) : [variable];
  const pairs = names.sort().flatMap((name) => {
    const value = env[name];
    return value === undefined ? [] : `${name}=${portable(value)}`;
  });
  return pairs.length ? digest(pairs.join("\0")) : undefined;
}
