import type { Invocation } from "../dispatch/invocation.js";
import { CommandError } from "../errors/index.js";
import type { Route } from "../model/routes/route.js";
import type { FileTrait } from "./traits.js";

/** A file that some `@file` or `@rule` can build. */
export interface Target {
  readonly path: string;
  readonly trait: FileTrait;
  readonly stem?: string;
}

export type Result = { readonly ok: true; readonly value: unknown } | { readonly ok: false; readonly error: unknown };

/** One node of a run's graph. */
export interface Task {
  readonly name: string;
  invocation: Invocation;
  /** Whether `invocation` is only a like task's, until this one turns out to have work to do. */
  borrowed?: boolean;
  readonly target: Target | undefined;
  /** The task that first asked for it. */
  readonly neededBy: Task | undefined;
  readonly prerequisites: Task[];
  /** Whether the run fails with it. One that only code invokes fails its caller, which may catch that. */
  essential: boolean;
  /** The tasks that its body has invoked. */
  invoked?: Task[];
  result?: Promise<Result>;
  finished?: boolean;
  /** Whether its body ran, or in a dry run would have. */
  ran?: boolean;
}

/** `db:migrate`. */
export function taskName(route: Route): string {
  return route.path.slice(1).join(":") || route.listing.name;
}

/** From the task that was named down to this one. */
export function chainTo(task: Task): Task[] {
  const chain: Task[] = [];
  for (let link: Task | undefined = task; link; link = link.neededBy) chain.push(link);
  return chain.reverse();
}

/** @param loop Each needs the next, and the last needs the first. */
export function cycleError(loop: readonly Task[]): CommandError {
  return new CommandError(
    `tasks need each other in a cycle: ${[...loop, ...loop.slice(0, 1)].map((task) => task.name).join(" -> ")}`,
  );
}
