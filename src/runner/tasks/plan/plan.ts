import type { CommonOptions } from "./common-options.js";
import type { TaskRequest } from "./request.js";
import type { PlannedTask } from "./task.js";

/** What a command line asks of a project. */
export interface Goals {
  readonly requests: readonly TaskRequest[];
  /** The options after `--`. */
  readonly common?: CommonOptions;
  /** Called before handlers are shown a fault in a task's values, which may only follow from another. */
  readonly beforeFault?: () => Promise<void>;
  /** The tasks to treat as stale. */
  readonly rerun?: readonly TaskRequest[];
  /** The names of the variables that were typed. */
  readonly variables?: readonly string[];
}

/** The tasks of one run. */
export interface Plan {
  /** Those that were asked for. */
  readonly named: readonly PlannedTask[];
  /** Those and all that they need, each after its prerequisites. */
  readonly tasks: readonly PlannedTask[];
  /** Those to treat as stale. */
  readonly rerun: readonly PlannedTask[];
  readonly goals: Goals;
}
