import type { Route } from "../../../core/model/routes/route.js";
import { routeJoinedIn } from "../../../core/parse/colons.js";
import { subcommandsNamed } from "../../../core/parse/parse-args.js";

/** An extra property on the listing of a task that only stands for one task of each package. */
export interface Gatherer {
  /** The full names of those tasks. */
  readonly gathers?: readonly string[];
}

/** An extra property on the root route of a workspace. */
export interface HasManifests {
  /** The absolute paths of the files that say which packages there are. */
  readonly manifests?: readonly string[];
}

/** Splits `name[a,b]` into the name and the arguments. `\,` is a literal comma within an argument. */
export function splitCall(text: string): { name: string; args?: string[] } {
  const open = text.indexOf("[");
  if (open < 1 || !text.endsWith("]")) return { name: text };
  const inside = text.slice(open + 1, -1);
  const args = inside ? inside.split(/(?<!\\),/).map((arg) => arg.replaceAll("\\,", ",")) : [];
  return { name: text.slice(0, open), args };
}

/** Finds the route that `a:b:c` names below `from`. A colon may also be part of a command's own name. */
export function descend(from: Route, name: string, abbreviated = false): Promise<Route | undefined> {
  return routeJoinedIn(name, from, process, abbreviated ? subcommandsNamed : undefined);
}

/**
 * Looks a name up in a task's own namespace, then in the enclosing namespaces. A leading colon starts at the root.
 *
 * @param avoided A task to return only if no other task has the name.
 */
export async function lookUp(name: string, from: Route, avoided?: Route): Promise<Route | undefined> {
  if (name.startsWith(":")) return descend(from.root, name.slice(1));
  let lastResort: Route | undefined;
  for (let scope: Route | undefined = from; scope; scope = scope.parent) {
    const found = scope.subcommands.size || scope.finder ? await descend(scope, name) : undefined;
    if (found && found !== avoided) return found;
    lastResort ??= found;
  }
  return lastResort;
}

/** Returns the default task of a namespace, or the route itself if it has no default. */
export async function orDefault(route: Route): Promise<Route> {
  return route.fallback ? orDefault(await route.enter(route.fallback)) : route;
}

/** Returns the tasks that a name stands for, if it names one task of each package. */
export async function gatheredBy(name: string, root: Route): Promise<Route[] | undefined> {
  const { gathers } = (root.subcommands.get(name) ?? {}) as Gatherer;
  return gathers && Promise.all(gathers.map(async (full) => (await lookUp(full, root)) as Route));
}

/** Whether a prerequisite is a function that returns a list of prerequisites, rather than a name or a class. */
export function isComputed(need: unknown): need is (task: object) => unknown {
  return typeof need === "function" && Object.getOwnPropertyDescriptor(need, "prototype")?.writable !== false;
}
