import type { Class } from "../declared/settings.js";
import type { Route } from "./route.js";
import { routesUnder } from "./tree.js";

const known = new WeakMap<Route, Map<Class, Route>>();

/**
 * Where a class is in a program: of several places, the nearest to `from`. One that is nowhere stands below the root.
 * Nothing is loaded if it is among the commands that are there already.
 */
export async function routeTo(type: Class, from: Route): Promise<Route> {
  const routes = known.get(from) ?? new Map<Class, Route>();
  known.set(from, routes);
  const route =
    routes.get(type) ??
    (await search(type, from, false)) ??
    (await search(type, from, true)) ??
    from.root.enterUnlisted(type);
  routes.set(type, route);
  return route;
}

async function search(type: Class, from: Route, lazy: boolean): Promise<Route | undefined> {
  const isIts = ({ spec }: Route) => !spec.isMethod && spec.blueprint.type === type;
  for (const scope of from.trail.toReversed()) {
    // Another command's mistake is no reason to fail. The class's own shows when it is entered as unlisted.
    const found = (await routesUnder(scope, { lazy, onError: () => {} })).find(isIts);
    if (found) return found;
  }
  return undefined;
}
