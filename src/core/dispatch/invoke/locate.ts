import { declarationsOf, findAnnotation } from "../../model/declared/declarations.js";
import { dashCase } from "../../model/declared/names.js";
import type { Class } from "../../model/declared/settings.js";
import type { Route } from "../../model/routes/route.js";
import { routesUnder } from "../../model/routes/tree.js";

const routeCache = new WeakMap<Route, Map<Class, Route>>();

/**
 * Finds the route to a class. If the class is listed in several places, the one nearest to `from` is used. If it is
 * listed nowhere, it is placed below the root. Lazy commands are loaded only if the class is not among the loaded ones.
 */
export async function routeTo(type: Class, from: Route): Promise<Route> {
  const routes = routeCache.get(from) ?? new Map<Class, Route>();
  routeCache.set(from, routes);
  const route =
    routes.get(type) ??
    (await search(type, from, false)) ??
    (await findByName(type, from)) ??
    (await search(type, from, true)) ??
    from.root.enterUnlisted(type);
  routes.set(type, route);
  return route;
}

function isOf(type: Class, route: Route | undefined): boolean {
  return route?.spec.blueprint.type === type && !route.spec.isMethod;
}

/** Looks for the class under its own name, beside the caller and each parent, so that no other command is loaded. */
async function findByName(type: Class, from: Route): Promise<Route | undefined> {
  const usage = findAnnotation(declarationsOf(type).get(undefined)?.statements ?? [], "command")?.usage;
  const words = (usage ?? dashCase(type.name)).split(" ");
  for (const scope of from.trail.toReversed()) {
    const route = await routeAt(words, scope).catch(() => undefined);
    if (isOf(type, route)) return route;
  }
  return undefined;
}

/** Follows subcommand names from a route, and returns the route that they lead to. */
export async function routeAt([word, ...rest]: readonly string[], route: Route): Promise<Route | undefined> {
  if (word === undefined) return route;
  await route.finder?.seek({ words: [word], at: 0 });
  const subcommand = route.subcommands.get(word);
  return subcommand && routeAt(rest, await route.enter(subcommand));
}

async function search(type: Class, from: Route, lazy: boolean): Promise<Route | undefined> {
  for (const scope of from.trail.toReversed()) {
    // A mistake in another command is ignored. A mistake in this class shows when it is entered as an unlisted command.
    const found = (await routesUnder(scope, { lazy, onError: () => {} })).find((route) => isOf(type, route));
    if (found) return found;
  }
  return undefined;
}
