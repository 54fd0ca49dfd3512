// Commands whose names are joined by colons, as in `db:seed`.

import type { LoadErrorListener } from "../model/routes/finder.js";
import type { Route } from "../model/routes/route.js";
import type { Subcommand } from "../model/specs/spec.js";

/** Whether the text before a word's first colon names a subcommand. Such a word is never an argument or a value. */
export function startsWithCommand(word: string, { subcommands, program }: Route): boolean {
  return program.colons === true && word.includes(":") && subcommands.has(word.slice(0, word.indexOf(":")));
}

/**
 * Returns the route that a word such as `db:seed` leads to, or `undefined` if a part of the word names no command.
 *
 * @param named Returns the subcommands that one part may stand for. A part that stands for several names none.
 */
export async function routeJoinedIn(
  word: string,
  from: Route,
  listener?: LoadErrorListener,
  named = (part: string, route: Route): readonly (Subcommand | undefined)[] => [route.subcommands.get(part)],
): Promise<Route | undefined> {
  // A colon may also be part of a command's own name, so the longest name is tried first.
  for (let end = word.length; end > 0; end = word.lastIndexOf(":", end - 1)) {
    const head = word.slice(0, end);
    if (from.finder) await from.finder.seek({ words: [head], at: 0 }, listener);
    const [subcommand, rival] = named(head, from);
    if (!subcommand || rival) continue;
    const route = await from.enter(subcommand);
    const found = head === word ? route : await routeJoinedIn(word.slice(end + 1), route, listener, named);
    if (found) return found;
  }
  return undefined;
}
