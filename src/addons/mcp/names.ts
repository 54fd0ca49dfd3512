import type { DefinitionError } from "../../core/errors/index.js";
import type { Route } from "../../core/model/routes/route.js";
import { mistake, placeOf } from "../../core/model/specs/mistakes.js";

/** The longest name that the protocol allows. */
const LONGEST = 128;

/** The commands that are tools, by name. */
export function toolsAmong(routes: readonly Route[], report: (mistake: DefinitionError) => void): Map<string, Route> {
  const tools = new Map<string, Route>();
  for (const route of routes.filter(({ spec }) => spec.settings.tool)) {
    const { spec, path } = route;
    const name = path
      .slice(route.parent ? 1 : 0)
      .join("_")
      .replace(/[^\w.-]/gu, "_");
    const rival = tools.get(name)?.path.join(" ");
    const complain = (problem: string) =>
      report(mistake(placeOf(spec.blueprint.type, spec.isMethod ? spec.body : undefined), problem));
    if (spec.body === undefined) complain("a group cannot be a tool. Give the setting to its subcommands.");
    else if (rival) complain(`"${rival}" and "${path.join(" ")}" would both be the tool "${name}". Rename one.`);
    else if (name.length > LONGEST) complain(`the name of its tool is over ${LONGEST} characters. Shorten it.`);
    else tools.set(name, route);
  }
  return tools;
}
