import type { Host } from "../../../core/dispatch/host/host.js";
import { Invocation } from "../../../core/dispatch/invocation.js";
import { recover } from "../../../core/dispatch/recovery/recover.js";
import {
  CommandError,
  UnexpectedArgumentError,
  UnknownCommandError,
  UnknownOptionError,
  UsageError,
} from "../../../core/errors/index.js";
import type { Route } from "../../../core/model/routes/route.js";
import { looksLikeOption, withoutValue } from "../../../core/parse/flags.js";
import type { WordIssue } from "../../../core/parse/issue.js";
import { ParsedArgs, type Words } from "../../../core/parse/parsed-args.js";
import { echoPath, quote } from "../../../support/text/escape.js";
import { suggest } from "../../../support/text/suggest.js";
import type { CommonOptions, Plan, Session, TaskRequest } from "../../tasks/index.js";
import { copyOptions, splitCall } from "../../tasks/index.js";

/** The error for a word that names no task and no target. */
export async function unknownTask(word: string, previous: TaskRequest | undefined, session: Session): Promise<Error> {
  if (word.includes("*")) {
    const facts = { path: ["thrud"], word, remedy: '"thrud --all" lists the tasks.' };
    return new UnknownCommandError(`${quote(word)} fits no task that can run without arguments`, facts);
  }
  const catalog = await session.catalog();
  const lacking = catalog.missingSource(word);
  if (lacking) return new CommandError(`cannot build ${quote(word)}: its source ${echoPath(lacking)} does not exist`);
  const suggestions = catalog.suggest(splitCall(word).name);
  const surplus = previous ? `${quote(previous.name)} takes no further argument. ` : "";
  const remedy = suggestions.length ? undefined : `${surplus}"thrud --all" lists the tasks.`;
  return new UnknownCommandError(`unknown task ${quote(word)}`, { path: ["thrud"], word, suggestions, remedy });
}

/** Passes an error in the words after `--` to a task's error handlers. Throws a `Halt` unless a handler resumes. */
export async function recoverCommonOptions(
  common: CommonOptions,
  plan: Plan,
  host: Host,
  resumed: Set<unknown>,
): Promise<void> {
  const { words, leftOver = Infinity } = common;
  const { issue, parsed: own } =
    common.issue && common.issue.issue.at < leftOver ? common.issue : unclaimedWordIssue(words, leftOver, plan);
  const line = new ParsedArgs(own.route, words);
  copyOptions(line, own);
  const invocation = Object.assign(new Invocation(host), { resumed }).follow(line);
  await invocation.fill();
  await recover(invocation, [issue]);
}

/**
 * Builds the issue for a word that no task of the run has read, and assigns it to the named task that it was most
 * likely meant for.
 */
function unclaimedWordIssue(
  words: Words,
  at: number,
  { tasks, goals }: Plan,
): { issue: WordIssue; parsed: ParsedArgs } {
  const typed = words[at] as string;
  const named = goals.requests.map(({ parsed }) => parsed);
  const last = named.at(-1) as ParsedArgs;
  if (!looksLikeOption(typed, last.route)) {
    const facts = { path: last.route.path, word: typed, remedy: "Type an argument right after its task's name." };
    const error = new UnexpectedArgumentError(`unexpected argument ${quote(typed)} after "--"`, facts);
    return { parsed: last, issue: { code: "unexpected-argument", at, route: last.route, word: typed, error } };
  }
  const routes = [...new Set(tasks.map((task) => task.route))];
  const letters = typed.startsWith("--") ? [] : [...withoutValue(typed).slice(1)].map((letter) => `-${letter}`);
  const foreign = letters.find((flag) => !routes.some((route) => route.flags.has(flag)));
  const word = foreign ?? letters[0] ?? withoutValue(typed);
  const isSplit = letters.length > 1 && !foreign;
  const flags = routes.flatMap((route) => [...route.flags].flatMap(([flag, { negated }]) => (negated ? [] : flag)));
  const suggestions = isSplit ? [] : suggest(word, flags);
  const line = named.findLast(({ route }) => route.flags.has(suggestions[0] ?? "")) ?? last;
  const { route } = line;
  const remedy = isSplit ? "No one task has every flag of this bundle: type them apart." : undefined;
  const facts = { path: route.path, word, flag: word, remedy, suggestions };
  const error = new UnknownOptionError(`unknown option ${quote(word)}: no task of this run has it`, facts);
  // If the run has only one task, the parser's usual error says enough.
  return {
    parsed: line,
    issue: { code: "unknown-option", at, route, word, error: routes.length > 1 ? error : undefined },
  };
}

/** The error for words after a wildcard that two of the matching tasks would read differently. */
export function ambiguousWildcardWords(pattern: string, first: TaskRequest, second: TaskRequest): Error {
  const message = `${quote(first.name)} and ${quote(second.name)} do not take the same words after ${quote(pattern)}`;
  return new UsageError(message, { path: ["thrud"], remedy: "Name them apart, or write a value as --flag=value." });
}

/** The error for one of the runner's own flags among a task's words. */
export function misplacedRunnerFlag(flag: string, { path }: Route): Error {
  const remedy = "It belongs to the runner: type it before the first task.";
  return new UnknownOptionError(`unknown option ${quote(flag)} for ${quote(path.join(" "))}`, {
    path,
    flag,
    word: flag,
    remedy,
  });
}
