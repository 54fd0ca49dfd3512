import { DefinitionError } from "../errors/index.js";
import type { CommandClass } from "../model/declared/settings.js";
import { openRoot } from "../model/routes/root.js";
import { routesUnder } from "../model/routes/tree.js";
import { defaultOf } from "../model/specs/defaults.js";
import { mistake, placeOf } from "../model/specs/draft.js";
import { messageOf } from "../text/escape.js";

/**
 * Loads and constructs every command of a program, lazy ones too, and runs none. A run checks only the commands on its
 * line, so this is the test that finds a mistake before a user does.
 *
 * It rejects with one `DefinitionError`, whose `errors` lists every mistake.
 */
export async function verify(app: CommandClass): Promise<void> {
  // A base's mistake is found again in each subclass.
  const found = new Map<string, DefinitionError>();
  const report = (error: DefinitionError) => found.set(error.message, error);
  const reportThrown = (error: unknown, place: string, what: string) =>
    report(
      error instanceof DefinitionError ? error : mistake(place, `${what} (${messageOf(error)}). Mend that error.`),
    );

  const routes = await routesUnder(openRoot(app, report), {
    lazy: true,
    onError: (error, parent, name) =>
      reportThrown(error, placeOf(parent.spec.blueprint.type), `"${name}" fails to load`),
  });
  for (const { spec } of routes) {
    const attempt = <Result>(work: () => Result) => {
      try {
        return work();
      } catch (error) {
        reportThrown(error, placeOf(spec.blueprint.type), "it cannot be constructed");
        return undefined;
      }
    };
    const instance = attempt(spec.blueprint.create);
    if (instance) for (const parameter of spec.parameters) attempt(() => defaultOf(parameter, instance, false));
  }

  if (found.size === 0) return;
  const heading =
    found.size === 1 ? "There is a mistake in the definitions" : `There are ${found.size} mistakes in the definitions`;
  throw new DefinitionError([`${heading}:`, ...found.keys()].join("\n  "), [...found.values()]);
}
