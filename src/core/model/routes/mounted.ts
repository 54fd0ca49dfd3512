import type { Route } from "./route.js";

/**
 * Whether this is a root that a tool has listed under a name of its own, as the runner does a task file's class. The
 * words before its subcommands are then the tool's, and it need have nothing to run.
 */
export function isMounted({ parent, listing, spec }: Route): boolean {
  return !parent && listing.settings !== spec.settings;
}
