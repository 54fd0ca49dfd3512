import type { DefinitionError } from "../../core/errors/index.js";
import type { Route } from "../../core/model/routes/route.js";
import { mistake, placeOf } from "../../core/model/specs/mistakes.js";

/** The longest name that the protocol allows. */
const MAX_NAME_LENGTH = 128;

/** Returns the commands that are tools, by tool name, and reports any that cannot be one. */
export function toolsAmong(routes: readonly Route[], report: (mistake: DefinitionError) => void): Map<string, Route> {
  const tools = new Map<string, Route>();
  for (const route of routes.filter(({ spec }) => spec.settings.tool)) {
    const { spec, path } = route;
    const name = path
      .slice(route.parent ? 1 : 0)
      .join("_")
      .replace(/[^\w.-]/gu, "_");
    const existing = tools.get(name)?.path.join(" ");
    const reportProblem = (problem: string) =>
      report(mistake(placeOf(spec.blueprint.type, spec.isMethod ? spec.body : undefined), problem));
    if (spec.body === undefined) reportProblem("a group cannot be a tool. Give the setting to its subcommands.");
    else if (existing)
      reportProblem(`"${existing}" and "${path.join(" ")}" would both be the tool "${name}". Rename one.`);
    else if (name.length > MAX_NAME_LENGTH)
      reportProblem(`the name of its tool is over ${MAX_NAME_LENGTH} characters. Shorten it.`);
    else tools.set(name, route);
  }
  return tools;
}
