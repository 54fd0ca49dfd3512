import type { CommonOptions } from "./common-options.js";
import type { TaskRequest } from "./request.js";
import type { PlannedTask } from "./task.js";

/** What a command line asks of a project. */
export interface Goals {
  readonly requests: readonly TaskRequest[];
  /** The options after `--`. */
  readonly common?: CommonOptions;
  /** Called before handlers see an issue in a task's values, which may only be the result of an earlier mistake. */
  readonly beforeIssue?: () => Promise<void>;
  /** The tasks to treat as stale. */
  readonly rerun?: readonly TaskRequest[];
  /** The names of the environment variables that the command line sets. */
  readonly variables?: readonly string[];
}

/** The tasks of one run. */
export interface Plan {
  /** The tasks that the user asked for. */
  readonly named: readonly PlannedTask[];
  /** The named tasks and everything that they need, each after its prerequisites. */
  readonly tasks: readonly PlannedTask[];
  /** The tasks to treat as stale. */
  readonly rerun: readonly PlannedTask[];
  readonly goals: Goals;
}

/** The runner's flags that apply to the goals of a plan. */
export interface GoalFilter {
  /** The git revision that changes are counted from. */
  readonly affected?: string | undefined;
  readonly shard?: readonly [part: number, count: number] | undefined;
}
