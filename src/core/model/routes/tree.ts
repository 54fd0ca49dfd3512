import type { WarningTarget } from "./finder.js";
import type { Route } from "./route.js";

interface TraversalSettings {
  /** Whether to also load lazy commands, and to search folders and packages. */
  readonly lazy: boolean;
  /** Receives a warning about a found command that cannot be loaded, unless there is an `onError`. */
  readonly host?: WarningTarget;
  /** Called for a command that cannot be loaded. By default, the error is thrown. */
  readonly onError?: (error: unknown, parent: Route, name?: string) => void;
}

/**
 * Returns a route and all the routes below it, parents first. A command that is its own ancestor is listed but not
 * entered again.
 */
export async function routesUnder(route: Route, settings: TraversalSettings, found: Route[] = []): Promise<Route[]> {
  found.push(route);
  if (route.parent?.trail.some((ancestor) => ancestor.spec === route.spec)) return found;
  const { onError, host = process } = settings;
  if (settings.lazy) await route.finder?.list(onError ? (error) => onError(error, route) : host);
  for (const subcommand of route.listed) {
    if ("load" in subcommand && !settings.lazy) continue;
    try {
      await routesUnder(await route.enter(subcommand), settings, found);
    } catch (error) {
      if (onError) onError(error, route, subcommand.name);
      else if (subcommand.found) route.finder?.warn(host, error);
      else throw error;
    }
  }
  return found;
}
