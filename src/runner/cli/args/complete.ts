import { type Candidate, candidatesFor } from "../../../core/completion/candidates.js";
import type { CompletionContext } from "../../../core/model/declared/settings.js";
import type { Route } from "../../../core/model/routes/route.js";
import { routesUnder } from "../../../core/model/routes/tree.js";
import { parseArgs } from "../../../core/parse/parse-args.js";
import { descend, splitCall, taskName } from "../../tasks/index.js";

/** Returns the Tab completions for the runner's arguments: the last task's own words, and the name of any task. */
export async function completeTasks(
  root: Route,
  words: readonly string[],
  word: string,
  context: CompletionContext,
): Promise<Candidate[]> {
  let [last, from] = [root, 0];
  for (const [at, typed] of words.entries()) {
    const route = await descend(root, splitCall(typed).name);
    if (route) [last, from] = [route, at + 1];
  }
  const line = await parseArgs(
    last,
    words.slice(from).filter((typed) => typed !== "--"),
  );
  const own = last === root && !word.startsWith("-") ? [] : await candidatesFor(line, word, context);
  if (line.open?.parameter.value === "required" || words.includes("--")) return own;
  const routes = await routesUnder(root, { lazy: true });
  const tasks = routes.filter(
    ({ parent, spec, fallback, hidden }) => parent && (spec.body !== undefined || fallback) && !hidden,
  );
  return [...own, ...tasks.map((route) => ({ value: taskName(route), desc: route.listing.summary }))];
}
