import type { DefinitionError } from "../../errors/index.js";
import { mistake, placeOf } from "../specs/draft.js";
import { isMounted } from "./mounted.js";
import type { Route } from "./route.js";

/** The mistake of a command with neither a body nor subcommands. It is none until someone asks for it to run. */
export function nothingToRun(route: Route): DefinitionError | undefined {
  const { spec } = route;
  if (spec.body !== undefined || route.hasCommands || isMounted(route)) return undefined;
  return mistake(placeOf(spec.blueprint.type), "it has nothing to run. Give it a method run(), or subcommands.");
}
