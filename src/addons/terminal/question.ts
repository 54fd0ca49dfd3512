import type { Context } from "../../core/dispatch/context.js";
import { InvalidValueError, MissingValueError } from "../../core/errors/index.js";
import { mayReadEnv } from "../../support/system/permissions.js";
import { printable, quote } from "../../support/text/escape.js";
import { type Draw, drawPrompt } from "./drawing.js";
import { isInteractive } from "./interactive.js";
import type { KeyRules } from "./keyboard.js";
import { readLine } from "./read-line.js";
import type { AnswerParser } from "./readers.js";

const DEFAULT_WAIT_MS = 2000;

/** The settings of a prompt. */
export interface PromptSettings<Value> {
  /** The value to use if the user gives no answer. Without a default, an unanswered prompt is a usage error. */
  readonly default?: Value;
  /** Without a terminal, how many milliseconds to wait for input on stdin. The default is 2000. */
  readonly wait?: number;
}

/** @internal */
export interface Question<Value> extends PromptSettings<Value> {
  readonly message: string;
  /** The allowed answers, as the plain-text prompt lists them. */
  readonly hint?: string;
  readonly secret?: boolean;
  readonly draw: Draw<Value>;
  readonly keys?: KeyRules;
  readonly read: AnswerParser<Value>;
}

/** @internal Asks a question: with an interactive prompt if the terminal supports one, and otherwise as plain text. */
export async function askQuestion<Value>(context: Context, question: Question<Value>): Promise<Value> {
  const message = printable(question.message);
  if (context.json) return question.default === undefined ? throwUnanswered(context, message) : question.default;
  return isInteractive(context)
    ? drawPrompt(context, message, question.draw, question.keys)
    : askInPlainText(context, { ...question, message });
}

function throwUnanswered({ path }: Context, message: string): never {
  const remedy = "A program cannot be asked. Give the value another way, such as by an option.";
  throw new MissingValueError(`no answer to ${quote(message)}`, { path, remedy });
}

async function askInPlainText<Value>(context: Context, question: Question<Value>): Promise<Value> {
  const { message, hint, secret, wait = DEFAULT_WAIT_MS } = question;
  const { stdin, stderr, path } = context;
  if (secret && stdin.isTTY) {
    throw new MissingValueError(`cannot ask ${quote(message)}: this terminal would show the answer`, {
      path,
      remedy: mayReadEnv() ? undefined : "Run it with --allow-env.",
    });
  }
  // At a dumb terminal a person is answering, so wait without a limit and ask again after an invalid answer.
  const hasTerminal = stdin.isTTY && stderr.isTTY;
  for (;;) {
    context.warn(hint ? `${message} (${hint})` : message);
    const word = await readLine(context, hasTerminal ? Infinity : wait);
    if (!word) break;
    const parsed = await question.read(word);
    if ("value" in parsed) return parsed.value;
    if (hasTerminal) context.warn(printable(parsed.remedy));
    else throw new InvalidValueError(`invalid answer ${quote(word)} to ${quote(message)}`, { path, word, ...parsed });
  }
  if (question.default !== undefined) return question.default;
  throw new MissingValueError(`no answer to ${quote(message)}`, {
    path,
    remedy: "Run this in a terminal, or give the answer on stdin.",
  });
}
