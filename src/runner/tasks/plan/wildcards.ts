import type { Route } from "../../../core/model/routes/route.js";
import { routesUnder } from "../../../core/model/routes/tree.js";
import { orDefault } from "./names.js";
import { canRunBare, TaskRequest } from "./request.js";

/**
 * Returns the tasks whose names match a pattern, in the order declared. `*` matches any text within one part of a name,
 * and `**` matches across parts. Like a name, the pattern is tried in the requester's namespace and then in the
 * enclosing namespaces. A pattern with a slash is a path, and matches no task.
 *
 * @param requester The task that has the pattern. It is never in the result.
 * @param hasArguments If false, tasks that require arguments are left out. Hidden tasks always are.
 */
export async function expand(pattern: string, requester: Route, hasArguments: boolean): Promise<Route[]> {
  if (!pattern.includes("*") || pattern.includes("/")) return [];
  const relative = pattern.replace(/^:/, "");
  const [fullName, firstPart] = [regExpOf(relative), regExpOf(relative.split(":")[0] ?? "")];
  for (const scope of pattern.startsWith(":") ? [requester.root] : requester.trail.toReversed()) {
    // A task file that failed to load is not listed. Entering it throws its error, in case it has a matching task.
    for (const [name, entry] of scope.subcommands) if (firstPart.test(name)) await scope.enter(entry);
    const found = new Set<Route>();
    for (const route of (await routesUnder(scope, { lazy: true })).slice(1)) {
      if (route.hidden || !fullName.test(route.path.slice(scope.path.length).join(":"))) continue;
      const task = await orDefault(route);
      if (task !== requester && task.spec.body !== undefined && (hasArguments || canRunBare(new TaskRequest(task))))
        found.add(task);
    }
    if (found.size) return [...found];
  }
  return [];
}

function regExpOf(pattern: string): RegExp {
  const literal = pattern.replace(/[^\w*]/g, "\\$&");
  return new RegExp(`^${literal.replace(/\*+/g, (stars) => (stars.length > 1 ? ".*" : "[^:]*"))}$`, "s");
}
