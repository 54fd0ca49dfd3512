import { CommandError, UnexpectedArgumentError, UnknownCommandError, UnknownOptionError } from "../errors/index.js";
import type { Route } from "../model/routes/route.js";
import { looksLikeOption, withoutValue } from "../parse/flags.js";
import type { Plan, Request, Session } from "../tasks/index.js";
import { splitCall } from "../tasks/index.js";
import { echoPath, quote } from "../text/escape.js";
import { suggest } from "../text/suggest.js";

/** The error for a word that names no task and no target. */
export async function unknownTask(word: string, previous: Request | undefined, session: Session): Promise<Error> {
  const catalog = await session.catalog();
  const lacking = catalog.lacking(word);
  if (lacking) return new CommandError(`cannot build ${quote(word)}: its source ${echoPath(lacking)} does not exist`);
  const suggestions = catalog.suggest(splitCall(word).name);
  const surplus = previous ? `${quote(previous.name)} takes no further argument. ` : "";
  const remedy = suggestions.length ? undefined : `${surplus}"thrud --all" lists the tasks.`;
  return new UnknownCommandError(`unknown task ${quote(word)}`, { path: ["thrud"], word, suggestions, remedy });
}

/** The error for a word after `--` that none of the run's tasks has read. */
export function unclaimed(typed: string, { tasks }: Plan): Error {
  const routes = [...new Set(tasks.map((task) => task.route))];
  const last = routes.at(-1);
  const path = last?.path;
  if (!last || !looksLikeOption(typed, last)) {
    const remedy = "Type an argument right after its task's name.";
    return new UnexpectedArgumentError(`unexpected argument ${quote(typed)} after "--"`, { path, word: typed, remedy });
  }
  const word = typed.startsWith("--") ? withoutValue(typed) : typed.slice(0, 2);
  const bundled = word !== typed && routes.some((route) => route.flags.has(word));
  const remedy = bundled ? "No one task has every flag of this bundle: type them apart." : undefined;
  const flags = routes.flatMap((route) =>
    [...route.flags].filter(([, flag]) => !flag.negated).map(([spelling]) => spelling),
  );
  const facts = { path, word, flag: word, remedy, suggestions: bundled ? [] : suggest(word, flags) };
  return new UnknownOptionError(`unknown option ${quote(word)}: no task of this run has it`, facts);
}

/** The error for one of the runner's own flags among a task's words. */
export function tooLate(flag: string, { path }: Route): Error {
  const remedy = "It belongs to the runner: type it before the first task.";
  return new UnknownOptionError(`unknown option ${quote(flag)} for ${quote(path.join(" "))}`, {
    path,
    flag,
    word: flag,
    remedy,
  });
}
