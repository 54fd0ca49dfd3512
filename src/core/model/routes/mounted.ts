import type { Route } from "./route.js";

/**
 * Whether a route is a root that a tool has listed under the tool's own name, as the runner does with a task file's
 * class. The words before the subcommands then belong to the tool, and the root may have nothing to run.
 */
export function isMounted({ parent, listing, spec }: Route): boolean {
  return !parent && listing.settings !== spec.settings;
}
