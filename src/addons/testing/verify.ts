import { DefinitionError } from "../../core/errors/index.js";
import type { CommandClass, Create } from "../../core/model/declared/settings.js";
import { depthOf } from "../../core/model/instances/positions.js";
import { withSampleInstances } from "../../core/model/instances/specimens.js";
import { nothingToRun } from "../../core/model/routes/nothing-to-run.js";
import { openRoot } from "../../core/model/routes/root.js";
import type { Route } from "../../core/model/routes/route.js";
import { routesUnder } from "../../core/model/routes/tree.js";
import { defaultOf } from "../../core/model/specs/defaults.js";
import { mistake, placeOf } from "../../core/model/specs/mistakes.js";
import { messageOf } from "../../support/text/escape.js";
import { toolsAmong } from "../mcp/names.js";
import { oversightsAt } from "./oversights.js";
import { warningsAt } from "./warnings.js";

/**
 * Loads and constructs every command of a program, including lazy ones, without running any. A run checks only the
 * commands on its command line, so call this in a test to find mistakes before a user does. It also finds mistakes that
 * a run ignores, such as a misspelt setting.
 *
 * It rejects with one `DefinitionError`, whose `errors` lists every mistake.
 *
 * @param settings `create` replaces the root command's `create`. `warn` receives each warning instead of stderr, for
 * example when two separate options have the same flag. A warning does not make `verify` reject.
 */
export async function verify(
  app: CommandClass,
  settings: { readonly create?: Create; readonly warn?: (message: string) => void } = {},
): Promise<void> {
  // Errors are keyed by message, because a mistake in a base class is found again in each subclass.
  const found = new Map<string, DefinitionError>();
  const report = (error: DefinitionError) => found.set(error.message, error);
  const reportThrown = (error: unknown, place: string, what: string) =>
    report(
      error instanceof DefinitionError ? error : mistake(place, `${what} (${messageOf(error)}). Mend that error.`),
    );

  const routes = await routesUnder(openRoot(app, report), {
    lazy: true,
    onError: (error, parent, name) =>
      reportThrown(error, placeOf(parent.spec.blueprint.type), `${name ? `"${name}"` : "a command"} fails to load`),
  });
  toolsAmong(routes, report);
  // A program in which no command has a body is meant for `parse`, so its commands need nothing to run.
  const hasAnyBody = routes.some((route) => route.spec.body !== undefined);
  for (const route of routes) {
    const { spec } = route;
    let isValid = spec.mistakes.length === 0;
    for (const oversight of oversightsAt(route)) report(oversight);
    const failed = (error: unknown) => {
      isValid = false;
      reportThrown(error, placeOf(spec.blueprint.type), "it cannot be constructed");
    };
    const checkDefaults = ([instance]: readonly object[]) => {
      for (const parameter of spec.parameters) {
        try {
          defaultOf(parameter, instance as object, false);
        } catch (error) {
          failed(error);
        }
      }
    };
    const { program, trail } = route;
    await withSampleInstances({ program, trail: [trail[depthOf(trail)] as Route] }, settings, checkDefaults).catch(
      failed,
    );
    // Report a missing body only if the command has no other mistake, which might be the cause.
    const missingBody = hasAnyBody && isValid && nothingToRun(route);
    if (missingBody) report(missingBody);
  }

  const { warn = (message) => console.warn(`warning: ${message}`) } = settings;
  for (const warning of new Set(routes.flatMap((route) => [...warningsAt(route)]))) warn(warning);

  if (found.size === 0) return;
  const heading =
    found.size === 1 ? "There is a mistake in the definitions" : `There are ${found.size} mistakes in the definitions`;
  throw new DefinitionError([`${heading}:`, ...found.keys()].join("\n  "), [...found.values()]);
}
