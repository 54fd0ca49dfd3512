import type { Invocation } from "../../../core/dispatch/invocation.js";
import type { Route } from "../../../core/model/routes/route.js";
import type { Task } from "../../engine/index.js";
import type { CacheSettings } from "../api/types.js";

/** A node of the task graph, with the route of the command that it runs. */
export interface PlannedTask extends Task {
  readonly route: Route;
  /** The settings of `@cache`, if the task is cached. */
  readonly cache: Required<CacheSettings> | undefined;
  /** The invocation that was constructed during planning to validate the task's values. */
  readonly validated: Invocation;
  /**
   * Whether `validated` belongs to another task with the same values. If so, this task gets its own invocation only
   * when it has to run.
   */
  readonly sharesInvocation: boolean;
  /** The first task that needed or invoked this task. */
  readonly neededBy: PlannedTask | undefined;
  /**
   * Whether a failure of this task fails the run. It is false for a task that only code invokes, since the caller may
   * catch the error.
   */
  readonly failsRun: boolean;
}

/** Returns a task's full name, such as `db:migrate`. */
export function taskName({ path, listing }: Route): string {
  return path.length > 2 ? path.slice(1).join(":") : listing.name;
}

/** Returns the chain of `neededBy` links, from the task that the user named down to `task`. */
export function chainTo(task: PlannedTask): PlannedTask[] {
  const chain: PlannedTask[] = [];
  for (let link: PlannedTask | undefined = task; link; link = link.neededBy) chain.push(link);
  return chain.reverse();
}
