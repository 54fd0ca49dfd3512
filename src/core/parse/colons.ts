// Commands whose names are joined by colons, as in `db:seed`.

import type { LoadErrorListener } from "../model/routes/finder.js";
import type { Route } from "../model/routes/route.js";
import type { Subcommand } from "../model/specs/spec.js";

/** Whether the text before a word's first colon names a subcommand. Such a word is never an argument or a value. */
export function startsWithCommand(word: string, { subcommands, program }: Route): boolean {
  return program.colons === true && word.includes(":") && subcommands.has(word.slice(0, word.indexOf(":")));
}

/** Returns the subcommands that a word leads through, or `undefined` if a part of it names none. */
export async function commandsJoinedIn(
  word: string,
  route: Route,
  listener?: LoadErrorListener,
): Promise<Subcommand[] | undefined> {
  // A colon may also be part of a command's own name, so the longest name is tried first.
  for (let end = word.length; end > 0; end = word.lastIndexOf(":", end - 1)) {
    const name = word.slice(0, end);
    await route.finder?.seek({ words: [name], at: 0 }, listener);
    const subcommand = route.subcommands.get(name);
    if (!subcommand) continue;
    const rest =
      name === word ? [] : await commandsJoinedIn(word.slice(end + 1), await route.enter(subcommand), listener);
    if (rest) return [subcommand, ...rest];
  }
  return undefined;
}

/** Returns the route that a word such as `db:seed` leads to. */
export async function routeJoinedIn(word: string, start: Route, listener?: LoadErrorListener) {
  const subcommands = await commandsJoinedIn(word, start, listener);
  let route = start;
  for (const subcommand of subcommands ?? []) route = await route.enter(subcommand);
  return subcommands && route;
}
