import type { CommandSpec } from "../specs/spec.js";

/** A command on a path. */
interface Stop {
  readonly spec: CommandSpec;
}

/** Where on a path the class is whose instance a command runs on. For a class, that is its own position. */
export function depthOf(trail: readonly Stop[], position = trail.length - 1): number {
  const { blueprint } = (trail[position] as Stop).spec;
  let depth = position;
  while (depth > 0 && (trail[depth]?.spec.isMethod || trail[depth]?.spec.blueprint !== blueprint)) depth--;
  return depth;
}

/**
 * The instance for each position on a path, so that the last is the one that the command runs on. A method or a made
 * group repeats its class's, except at the end, where that would say nothing new.
 */
export function instancesOn<Step extends Stop>(trail: readonly Step[], make: (step: Step, depth: number) => object) {
  const instances: object[] = [];
  for (const step of trail) {
    const position = instances.length;
    const instance = step.spec.isMethod ? (instances[depthOf(trail, position)] as object) : make(step, position);
    if (!step.spec.isMethod || position < trail.length - 1 || instance !== instances.at(-1)) instances.push(instance);
  }
  return instances;
}
