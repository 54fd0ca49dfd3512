import { declarationsOf, findAnnotation } from "../../model/declared/declarations.js";
import { dashCase } from "../../model/declared/names.js";
import type { Class } from "../../model/declared/settings.js";
import type { Route } from "../../model/routes/route.js";
import { routesUnder } from "../../model/routes/tree.js";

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
    (await guess(type, from)) ??
    (await search(type, from, true)) ??
    from.root.enterUnlisted(type);
  routes.set(type, route);
  return route;
}

function isOf(type: Class, route: Route | undefined): boolean {
  return route?.spec.blueprint.type === type && !route.spec.isMethod;
}

/** Most are where their name says, beside the caller or one of its parents, and then no other has to be loaded. */
async function guess(type: Class, from: Route): Promise<Route | undefined> {
  const usage = findAnnotation(declarationsOf(type).get(undefined)?.statements ?? [], "command")?.usage;
  const words = (usage ?? dashCase(type.name)).split(" ");
  for (const scope of from.trail.toReversed()) {
    const route = await routeAt(words, scope).catch(() => undefined);
    if (isOf(type, route)) return route;
  }
  return undefined;
}

/** The route that these names lead to from another. */
export async function routeAt([word, ...rest]: readonly string[], route: Route): Promise<Route | undefined> {
  if (word === undefined) return route;
  await route.finder?.seek({ words: [word], at: 0 });
  const subcommand = route.subcommands.get(word);
  return subcommand && routeAt(rest, await route.enter(subcommand));
}

async function search(type: Class, from: Route, lazy: boolean): Promise<Route | undefined> {
  for (const scope of from.trail.toReversed()) {
    // Another command's mistake is no reason to fail. The class's own shows when it is entered as unlisted.
    const found = (await routesUnder(scope, { lazy, onError: () => {} })).find((route) => isOf(type, route));
    if (found) return found;
  }
  return undefined;
}
