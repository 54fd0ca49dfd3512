import type { CommandSpec } from "../specs/spec.js";

/** A command on a path. */
interface PathEntry {
  readonly spec: CommandSpec;
}

/**
 * Returns the position on a path of the class whose instance a command runs on. For a class, that is its own position.
 */
export function depthOf(trail: readonly PathEntry[], position = trail.length - 1): number {
  const { blueprint: classInfo } = (trail[position] as PathEntry).spec;
  let depth = position;
  while (depth > 0 && (trail[depth]?.spec.isMethod || trail[depth]?.spec.blueprint !== classInfo)) depth--;
  return depth;
}

/**
 * Returns the instance for each position on a path. The last is the instance that the command runs on. A method or an
 * implicit group repeats the instance of its class, except at the end of the path if that instance is already last.
 */
export function instancesOn<Step extends PathEntry>(
  trail: readonly Step[],
  make: (step: Step, depth: number) => object,
) {
  const instances: object[] = [];
  for (const step of trail) {
    const position = instances.length;
    const instance = step.spec.isMethod ? (instances[depthOf(trail, position)] as object) : make(step, position);
    if (!step.spec.isMethod || position < trail.length - 1 || instance !== instances.at(-1)) instances.push(instance);
  }
  return instances;
}
