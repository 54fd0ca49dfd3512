import type { Route } from "../../../core/model/routes/route.js";
import { routesUnder } from "../../../core/model/routes/tree.js";
import { orDefault } from "./names.js";
import { canRunBare, TaskRequest } from "./request.js";

/**
 * The tasks whose names fit a pattern, in the order declared: `*` stands for any text within one part of a name, and `**`
 * for any at all. As a name is, it is tried in a task's own namespace and then outward. A path fits none.
 *
 * @param asker Is never among them.
 * @param hasArguments Without any, the tasks that need some are left out, as hidden ones are.
 */
export async function expand(pattern: string, asker: Route, hasArguments: boolean): Promise<Route[]> {
  if (!pattern.includes("*") || pattern.includes("/")) return [];
  const own = pattern.replace(/^:/, "");
  const [fits, fitsFirst] = [regExpOf(own), regExpOf(own.split(":")[0] ?? "")];
  for (const scope of pattern.startsWith(":") ? [asker.root] : asker.trail.toReversed()) {
    // A file that could not be loaded is not listed, and must not be passed over if it might have such a task.
    for (const [name, entry] of scope.subcommands) if (fitsFirst.test(name)) await scope.enter(entry);
    const found = new Set<Route>();
    for (const route of (await routesUnder(scope, { lazy: true })).slice(1)) {
      if (route.hidden || !fits.test(route.path.slice(scope.path.length).join(":"))) continue;
      const task = await orDefault(route);
      if (task !== asker && task.spec.body !== undefined && (hasArguments || canRunBare(new TaskRequest(task))))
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
