import type { Invocation } from "../dispatch/invocation.js";
import { CommandError } from "../errors/index.js";
import type { Route } from "../model/route.js";
import type { Line } from "../parse/line.js";
import { printable } from "../text/escape.js";
import type { FileTrait } from "./traits.js";

/** A file that some `@file` or `@rule` can build. */
export interface Target {
  readonly path: string;
  readonly trait: FileTrait;
  readonly stem?: string;
}

/** A task that someone has asked for, before it is planned. The line holds its arguments and options. */
export interface Wish {
  readonly line: Line;
  readonly target?: Target;
}

export type Result = { readonly ok: true; readonly value: unknown } | { readonly ok: false; readonly error: unknown };

/** One node of a run's graph. */
export interface Task {
  readonly name: string;
  readonly invocation: Invocation;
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

/** What tells one task from another within a run: its file, or its name and arguments. */
export function identityOf({ line, target }: Wish): string {
  return target ? `file ${target.path}` : JSON.stringify([line.route.path, line.positionals]);
}

export function nameOf({ line: { route, positionals }, target }: Wish): string {
  if (target && route.spec.name === undefined) return printable(target.path);
  return printable(taskName(route) + (positionals.length ? `[${positionals.join(",")}]` : ""));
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
