import type { DefinitionError } from "../../errors/index.js";
import { mistake, placeOf } from "../specs/mistakes.js";
import { isMounted } from "./mounted.js";
import type { Route } from "./route.js";

/** The mistake of a command with neither a body nor subcommands. It is none until someone asks for it to run. */
export function nothingToRun(route: Route): DefinitionError | undefined {
  const { spec } = route;
  // Whoever asks has had a finder list what there is.
  const hasCommands = route.finder?.inherited ? route.subcommands.size > 0 : route.hasCommands;
  if (spec.body !== undefined || hasCommands || isMounted(route)) return undefined;
  return mistake(placeOf(spec.blueprint.type), "it has nothing to run. Give it a method run(), or subcommands.");
}
