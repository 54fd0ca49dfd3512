import type { Route } from "./route.js";

interface Reach {
  /** Whether to load lazy commands too. */
  readonly lazy: boolean;
  /** Hears of a command that cannot be loaded. By default, the error is thrown. */
  readonly onError?: (error: unknown, parent: Route, name: string) => void;
}

/** A route and all below it, parents first. A command that is its own ancestor is listed but not entered again. */
export async function routesUnder(route: Route, reach: Reach, found: Route[] = []): Promise<Route[]> {
  found.push(route);
  if (route.parent?.trail.some((ancestor) => ancestor.spec === route.spec)) return found;
  for (const subcommand of route.listed) {
    if ("load" in subcommand && !reach.lazy) continue;
    try {
      await routesUnder(await route.enter(subcommand), reach, found);
    } catch (error) {
      if (!reach.onError) throw error;
      reach.onError(error, route, subcommand.name);
    }
  }
  return found;
}
