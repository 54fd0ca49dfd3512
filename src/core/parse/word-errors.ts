import { echo, quote, series } from "../../support/text/escape.js";
import { shellWord } from "../../support/text/shell.js";
import { suggest } from "../../support/text/suggest.js";
import { withUnseen } from "../../support/text/unseen.js";
import {
  AmbiguousNameError,
  MissingValueError,
  UnexpectedArgumentError,
  UnknownCommandError,
  UnknownOptionError,
  type UsageError,
} from "../errors/index.js";
import { isLong } from "../model/declared/syntax.js";
import type { Flag } from "../model/routes/flags.js";
import type { Route } from "../model/routes/route.js";
import { routesUnder } from "../model/routes/tree.js";
import { shownPlaceholder } from "../model/specs/spec.js";
import { commandsLike } from "./command-suggestions.js";
import { pastedFlag } from "./flags.js";
import type { WordIssue } from "./issue.js";
import type { Words } from "./parsed-args.js";

/** How many words to search for the subcommand that a flag was typed too early for. */
const LOOKAHEAD = 100;

/** Creates the error for an issue with one word. */
export async function wordError(issue: WordIssue, words: Words): Promise<UsageError> {
  const { route, word, candidates = [] } = issue;
  const { path } = route;
  const where = `for ${quote(path.join(" "))}`;
  switch (issue.code) {
    case "unknown-command":
      return unknownCommand(word, route);
    case "unknown-option":
      return unknownOption(issue, words);
    case "missing-value":
      return missingValue(issue, words);
    case "unexpected-argument":
      return new UnexpectedArgumentError(`unexpected argument ${quote(word)} ${where}`, {
        path,
        word,
        remedy: withUnseen(word),
      });
    case "ambiguous-name": {
      const flag = isLong(word) ? word : undefined;
      const message = `ambiguous ${flag ? "option" : "command"} ${quote(word)} ${where}`;
      return new AmbiguousNameError(message, { path, word, flag, suggestions: candidates });
    }
  }
}

export async function unknownCommand(word: string, route: Route): Promise<UnknownCommandError> {
  const { path } = route;
  const suggestions = await commandsLike(word, route);
  return new UnknownCommandError(`unknown command ${quote(word)} for ${quote(path.join(" "))}`, {
    path,
    word,
    suggestions,
    remedy: withUnseen(word),
  });
}

async function unknownOption({ route, word, at }: WordIssue, words: Words): Promise<UsageError> {
  const details = { path: route.path, flag: word, word };
  const message = `unknown option ${quote(word)} for ${quote(route.path.join(" "))}`;
  const respelled = pastedFlag(word, route) ?? (route.flags.has(`-${word}`) ? `-${word}` : undefined);
  if (respelled) return new UnknownOptionError(message, { ...details, suggestions: [respelled] });

  const owners = await ownersBelow(word, route, words.slice(at + 1, at + LOOKAHEAD));
  const commands = series(owners.slice(0, 3).map((owner) => quote(owner.path.join(" "))));
  const remedy = owners.length ? `It belongs to ${commands}: type it after that command's name.` : undefined;
  const known = [...route.flags].filter(([flag, { slot, negated, replacement }]) => {
    const fits = !negated || flag.startsWith("--no") === word.startsWith("--no");
    return fits && flag !== word && !replacement && !slot.parameter.settings.hidden;
  });
  const suggestions = remedy
    ? []
    : suggest(
        word,
        known.map(([flag]) => flag),
      );
  const hint = suggestions.length ? undefined : (remedy ?? doubleDashHint(route));
  return new UnknownOptionError(message, { ...details, remedy: withUnseen(word, hint), suggestions });
}

/** A command that takes any number of words may have been given free text, in which a word starts with a dash. */
function doubleDashHint({ positionals, tail, program, spec }: Route): string | undefined {
  const takesText = tail !== undefined || positionals.some(({ parameter }) => parameter.list);
  if (!takesText || spec.settings.passthrough) return undefined;
  return `If it is an argument, put ${program.doubleDash === "options" ? "-- --" : "--"} before it.`;
}

/** Returns the subcommands that declare a flag: one that is named later on the line, or else those already loaded. */
async function ownersBelow(flag: string, start: Route, later: Words): Promise<Route[]> {
  if (start.flags.has(flag)) return [];
  let route = start;
  for (const word of later) {
    await route.finder?.seek({ words: [word], at: 0 }).catch(() => {});
    const subcommand = word === undefined ? undefined : route.subcommands.get(word);
    if (subcommand) route = await route.enter(subcommand);
    if (route.flags.has(flag)) return [route];
  }
  // A sibling's broken definition is no reason to withhold this error.
  const below = await routesUnder(start, { lazy: false, onError: () => {} });
  return below.filter(
    (candidate) =>
      candidate.flags.has(flag) && !candidate.parent?.flags.has(flag) && !candidate.listing.settings.hidden,
  );
}

function missingValue({ route, word: flag, at }: WordIssue, words: Words): UsageError {
  const { parameter } = (route.flags.get(flag) as Flag).slot;
  const { key, settings } = parameter;
  const placeholder = shownPlaceholder(parameter);
  const next = words[at + 1];
  const mayBeSecret =
    settings.secret || next?.includes("=") || route.flags.get(next?.slice(0, 2) ?? "")?.slot.parameter.settings.secret;
  // A word that the message would shorten or escape could not be pasted back, so the placeholder is shown instead.
  const shown = next === undefined || mayBeSecret || echo(next) !== next ? placeholder : shellWord(next);
  const remedy =
    next === undefined
      ? `Give one: ${flag} ${settings.choices && !settings.secret ? `<${settings.choices.join("|")}>` : placeholder}`
      : `To give one that starts with a dash, write ${shellWord(flag)}=${shown}`;
  return new MissingValueError(`option "${flag}" needs a value`, { path: route.path, key, flag, remedy });
}
