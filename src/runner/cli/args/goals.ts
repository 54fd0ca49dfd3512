import type { Invocation } from "../../../core/dispatch/invocation.js";
import { UsageError } from "../../../core/errors/index.js";
import type { Slot } from "../../../core/model/routes/slot.js";
import type { ParsedArgs, Words } from "../../../core/parse/parsed-args.js";
import { textOf } from "../../../core/parse/raw-value.js";
import { quote } from "../../../support/text/escape.js";
import type { Goals, Session, TaskRequest } from "../../tasks/index.js";
import { CommonOptions } from "../../tasks/index.js";
import { answerIfAsked, TaskArgsReader } from "./reader.js";

/**
 * The words `task [its words] task2 ... [-- options] [-- tail]`, split at `--`. Error handlers correct the words in
 * place, so a correction still holds when the words are read again.
 */
export interface CommandLineParts {
  readonly own: Words;
  /** `all` is everything after the first `--`. `options` and `tail` are the same words, split at the second `--`. */
  readonly rest?: { readonly all: readonly string[]; readonly options: Words; readonly tail: readonly string[] };
}

export function splitCommandLine(words: readonly string[]): CommandLineParts {
  const [own, all] = splitAtDashes(words);
  const [options, tail = []] = splitAtDashes(all ?? []);
  return { own, rest: all && { all, options, tail } };
}

/**
 * Reads the tasks that the command line asks for.
 *
 * @param taken The indexes of the words after `--` that are known to be options.
 */
export async function readGoals(
  { own, rest }: CommandLineParts,
  session: Session,
  runner: Invocation,
  taken?: Set<number>,
): Promise<Goals> {
  const { host } = runner;
  const reader = new TaskArgsReader(own, session, host, runner.route);
  const requests = await reader.readAll();
  const { parsed: last } = requests.at(-1) as TaskRequest;
  let common: CommonOptions | undefined;

  if (rest && last.rest === "positionals" && !last.route.tail) {
    for (const word of ["--", ...rest.all]) last.takePositional(word);
  } else if (rest) {
    common = new CommonOptions(rest.options, taken);
    for (const { parsed } of requests) await common.applyTo(parsed);
    common.takeArguments(last);
    const withTail = requests.filter(({ parsed }) => parsed.route.tail);
    for (const word of rest.tail) {
      for (const { parsed } of withTail) parsed.giveWord(parsed.route.tail as Slot, word);
      if (!withTail.length) last.takePositional(word);
    }
  }

  const named = new Map<string, ParsedArgs>();
  for (const request of requests) {
    await answerIfAsked(request.parsed, host);
    const earlier = named.get(request.id);
    if (earlier && optionsOf(earlier) !== optionsOf(request.parsed)) {
      const remedy = "A task runs once for each set of arguments: name it once.";
      throw new UsageError(`the task ${quote(request.name)} is named twice with different options`, {
        path: request.parsed.route.path,
        remedy,
      });
    }
    named.set(request.id, earlier ?? request.parsed);
  }
  return { requests, common, variables: reader.variables };
}

/** Returns the tasks that a single word names. */
export function readTaskName(word: string, session: Session, { host, route }: Invocation): Promise<TaskRequest[]> {
  return new TaskArgsReader([word], session, host, route).readAll();
}

function splitAtDashes(words: readonly string[]): [string[], string[] | undefined] {
  const at = words.indexOf("--");
  return at < 0 ? [[...words], undefined] : [words.slice(0, at), words.slice(at + 1)];
}

function optionsOf({ route, typed }: ParsedArgs): string {
  return route.slots.map(({ parameter }) => textOf(typed.get(parameter.origin))).join();
}
