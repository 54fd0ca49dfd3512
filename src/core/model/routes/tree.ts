import type { Warned } from "./finder.js";
import type { Route } from "./route.js";

interface Reach {
  /** Whether to load lazy commands, and look for found ones, too. */
  readonly lazy: boolean;
  /** Is warned of a found command that cannot be had, unless there is `onError`. */
  readonly host?: Warned;
  /** Hears of a command that cannot be loaded. By default, the error is thrown. */
  readonly onError?: (error: unknown, parent: Route, name?: string) => void;
}

/** A route and all below it, parents first. A command that is its own ancestor is listed but not entered again. */
export async function routesUnder(route: Route, reach: Reach, found: Route[] = []): Promise<Route[]> {
  found.push(route);
  if (route.parent?.trail.some((ancestor) => ancestor.spec === route.spec)) return found;
  const { onError, host = process } = reach;
  if (reach.lazy) await route.finder?.list(onError ? (error) => onError(error, route) : host);
  for (const subcommand of route.listed) {
    if ("load" in subcommand && !reach.lazy) continue;
    try {
      await routesUnder(await route.enter(subcommand), reach, found);
    } catch (error) {
      if (onError) onError(error, route, subcommand.name);
      else if (subcommand.found) route.finder?.warn(host, error);
      else throw error;
    }
  }
  return found;
}
