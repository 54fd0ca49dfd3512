import type { Context } from "../../core/dispatch/context.js";
import { InvalidValueError, MissingValueError } from "../../core/errors/index.js";
import { mayReadEnv } from "../../support/system/permissions.js";
import { printable, quote } from "../../support/text/escape.js";
import { type Draw, drawPrompt } from "./drawing.js";
import { isInteractive } from "./interactive.js";
import { readLine } from "./read-line.js";
import type { AnswerParser } from "./readers.js";

const DEFAULT_WAIT_MS = 2000;

/** The settings of a prompt. */
export interface PromptSettings<Value> {
  /** The answer when the user gives none. Without it, a prompt that nobody answers is a usage error. */
  readonly default?: Value;
  /** Without a terminal, how many milliseconds to wait for a line on a silent stdin. By default, 2000. */
  readonly wait?: number;
}

/** @internal */
export interface Question<Value> extends PromptSettings<Value> {
  readonly message: string;
  /** What may be answered, as the plain prompt says it. */
  readonly hint?: string;
  readonly secret?: boolean;
  readonly draw: Draw<Value>;
  readonly read: AnswerParser<Value>;
}

/** @internal Puts a question to the user: drawn on a terminal that can show it, and else as a plain line. */
export async function putQuestion<Value>(context: Context, question: Question<Value>): Promise<Value> {
  const message = printable(question.message);
  if (context.json) return question.default === undefined ? refuse(context, message) : question.default;
  return isInteractive(context)
    ? drawPrompt(context, message, question.draw)
    : putPlainly(context, { ...question, message });
}

function refuse({ path }: Context, message: string): never {
  const remedy = "A program cannot be asked. Give the value another way, such as by an option.";
  throw new MissingValueError(`no answer to ${quote(message)}`, { path, remedy });
}

async function putPlainly<Value>(context: Context, question: Question<Value>): Promise<Value> {
  const { message, hint, secret, wait = DEFAULT_WAIT_MS } = question;
  const { stdin, stderr, path } = context;
  if (secret && stdin.isTTY) {
    throw new MissingValueError(`cannot ask ${quote(message)}: this terminal would show the answer`, {
      path,
      remedy: mayReadEnv() ? undefined : "Run it with --allow-env.",
    });
  }
  // At a dumb terminal someone sees the question, and may take their time or try again.
  const attended = stdin.isTTY && stderr.isTTY;
  for (;;) {
    context.warn(hint ? `${message} (${hint})` : message);
    const word = await readLine(context, attended ? Infinity : wait);
    if (!word) break;
    const reading = await question.read(word);
    if ("value" in reading) return reading.value;
    if (attended) context.warn(printable(reading.remedy));
    else throw new InvalidValueError(`invalid answer ${quote(word)} to ${quote(message)}`, { path, word, ...reading });
  }
  if (question.default !== undefined) return question.default;
  throw new MissingValueError(`no answer to ${quote(message)}`, {
    path,
    remedy: "Run this in a terminal, or give the answer on stdin.",
  });
}
