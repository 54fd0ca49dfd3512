import type { DefinitionError } from "../../errors/index.js";
import { mistake, placeOf } from "../specs/mistakes.js";
import { isMounted } from "./mounted.js";
import type { Route } from "./route.js";

/**
 * Returns the error for a command with neither a body nor subcommands. That is a mistake only once the command is run.
 */
export function nothingToRun(route: Route): DefinitionError | undefined {
  const { spec } = route;
  // The caller has already had the finder list its commands, so `subcommands` is complete.
  const hasCommands = route.finder?.inherited ? route.subcommands.size > 0 : route.hasCommands;
  if (spec.body !== undefined || hasCommands || isMounted(route)) return undefined;
  return mistake(placeOf(spec.blueprint.type), "it has nothing to run. Give it a method run(), or subcommands.");
}
