import { MAX_SUGGESTIONS, nearMisses, suggest } from "../../support/text/suggest.js";
import type { Route } from "../model/routes/route.js";
import { routesUnder } from "../model/routes/tree.js";
import { routeJoinedIn } from "./colons.js";

/** Returns the commands that a user may have meant by an unknown word, the likeliest first. */
export async function commandsLike(word: string, route: Route): Promise<string[]> {
  const depth = route.path.length;
  const separator = route.program.colons && word.includes(":") ? ":" : " ";
  const nameOf = ({ path }: Route) => path.slice(depth).join(separator);
  // Another command's broken definition is no reason to withhold the error.
  const joined = word.includes(":") ? await routeJoinedIn(word, route).catch(() => {}) : undefined;
  if (joined && !joined.hidden) return [nameOf(joined)];

  const below = await routesUnder(route, { lazy: false, onError: () => {} });
  const nested = below.filter(({ path, trail }) => path.length > depth + 1 && trail.slice(depth).every(isShown));
  const withoutGroup = nested.filter(({ listing }) =>
    [listing.name, ...(listing.settings.aliases ?? [])].includes(word),
  );
  const misspelt = word.includes(":") ? nearMisses(word.replaceAll(":", separator), nested.map(nameOf)) : [];
  const names = [...route.subcommands].filter(([, { settings }]) => !settings.hidden).map(([name]) => name);
  const found = (await route.finder?.names()) ?? [];
  const help = route.program.builtins?.help === false ? [] : ["help"];
  const all = [...withoutGroup.map(nameOf), ...misspelt, ...suggest(word, [...names, ...found, ...help])];
  return [...new Set(all)].slice(0, MAX_SUGGESTIONS);
}

function isShown({ listing }: Route): boolean {
  return !listing.settings.hidden;
}
