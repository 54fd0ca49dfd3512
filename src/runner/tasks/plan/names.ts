import type { Route } from "../../../core/model/routes/route.js";
import { subcommandsNamed } from "../../../core/parse/parse-args.js";

/** Cuts `name[a,b]` into the name and the arguments. `\,` is a comma within one. */
export function splitCall(text: string): { name: string; args?: string[] } {
  const open = text.indexOf("[");
  if (open < 1 || !text.endsWith("]")) return { name: text };
  const inside = text.slice(open + 1, -1);
  const args = inside ? inside.split(/(?<!\\),/).map((arg) => arg.replaceAll("\\,", ",")) : [];
  return { name: text.slice(0, open), args };
}

/** The route that `a:b:c` names below another. A colon may also be part of a command's own name. */
export async function descend(from: Route, name: string, abbreviated = false): Promise<Route | undefined> {
  for (let end = name.length; end > 0; end = name.lastIndexOf(":", end - 1)) {
    const head = name.slice(0, end);
    if (from.finder) await from.finder.seek({ words: [head], at: 0 }, process);
    const [subcommand, rival] = abbreviated ? subcommandsNamed(head, from) : [from.subcommands.get(head)];
    if (!subcommand || rival) continue;
    const route = await from.enter(subcommand);
    const found = end === name.length ? route : await descend(route, name.slice(end + 1), abbreviated);
    if (found) return found;
  }
  return undefined;
}

/**
 * Looks a name up in a task's own namespace, then outward. A leading colon starts at the root.
 *
 * @param avoided A task that the name is to mean only if there is no other.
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

/** The task that a route stands for: itself, or its default. */
export async function orDefault(route: Route): Promise<Route> {
  return route.fallback ? orDefault(await route.enter(route.fallback)) : route;
}
