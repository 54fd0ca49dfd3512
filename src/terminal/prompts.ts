import type { Context } from "../dispatch/context.js";
import { CommandError, InvalidValueError, MissingValueError } from "../errors/index.js";
import { booleanOf } from "../parse/convert.js";
import { printable, quote } from "../text/escape.js";
import { readLine } from "./answers.js";
import { isInteractive, streamsOf } from "./interactive.js";

const DEFAULT_WAIT_MS = 2000;

/** The settings of a prompt. */
export interface PromptSettings<Value> {
  /** The answer when the user gives none. Without it, a prompt that nobody answers is a usage error. */
  readonly default?: Value;
  /** Without a terminal, how many milliseconds to wait for a line on a silent stdin. By default, 2000. */
  readonly wait?: number;
}

type Clack = typeof import("@clack/prompts");

interface Question<Value> extends PromptSettings<Value> {
  readonly message: string;
  /** What may be answered, as the plain prompt and its errors say it. */
  readonly hint?: string;
  readonly secret?: boolean;
  draw(clack: Clack, common: ReturnType<typeof streamsOf> & { message: string }): Promise<Value | symbol>;
  /** `undefined` refuses the line. */
  read(line: string): Value | undefined;
}

/**
 * Asks for a line of text on stderr. Without a terminal, the answer is the next line of stdin.
 *
 * @example const name = await ask(this.context, "Name of the app?", { default: "web" });
 */
export function ask(context: Context, message: string, settings: PromptSettings<string> = {}): Promise<string> {
  const { default: defaultValue } = settings;
  const validate = defaultValue === undefined ? needsAnswer : undefined;
  return prompt<string>(context, {
    ...settings,
    message,
    draw: (clack, common) =>
      clack.text({ ...common, defaultValue, placeholder: defaultValue && printable(defaultValue), validate }),
    read: (line) => line,
  });
}

/** Like {@link ask}, without showing what is typed. */
export function password(
  context: Context,
  message: string,
  settings: Pick<PromptSettings<string>, "wait"> = {},
): Promise<string> {
  return prompt<string>(context, {
    ...settings,
    message,
    secret: true,
    draw: (clack, common) => clack.password({ ...common, validate: needsAnswer }),
    read: (line) => line,
  });
}

/** Asks a yes-or-no question. Silence never means yes, unless `default` says so. */
export function confirm(context: Context, message: string, settings: PromptSettings<boolean> = {}): Promise<boolean> {
  return prompt<boolean>(context, {
    ...settings,
    message,
    hint: "yes or no",
    draw: (clack, common) => clack.confirm({ ...common, initialValue: settings.default ?? false }),
    read: (line) => booleanOf(line.trim().replace(/^y$/i, "yes").replace(/^n$/i, "no")),
  });
}

/**
 * Asks for one of several values. Without a terminal, the line on stdin is the value or its label.
 *
 * @example const stage = await select(this.context, "Deploy where?", ["dev", "prod"]);
 */
export function select<const Value extends string>(
  context: Context,
  message: string,
  choices: readonly (Value | { readonly value: Value; readonly label: string })[],
  settings: PromptSettings<NoInfer<Value>> = {},
): Promise<Value> {
  if (!choices.length) {
    return Promise.reject(new TypeError(`select(${quote(message)}) has no choices. Give it at least one.`));
  }
  const all = choices.map((choice) => (typeof choice === "string" ? { value: choice, label: choice } : choice));
  const options = all.map(({ value, label }) => ({ value, label: printable(label) }));
  return prompt<Value>(context, {
    ...settings,
    message,
    hint: all.map(({ value }) => printable(value)).join(", "),
    draw: (clack, common) =>
      clack.select<string>({ ...common, options, initialValue: settings.default }) as Promise<Value | symbol>,
    read: (line) =>
      (all.find(({ value }) => value === line.trim()) ?? all.find(({ label }) => label === line.trim()))?.value,
  });
}

function needsAnswer(typed: string | undefined): string | undefined {
  return typed ? undefined : "An answer is needed.";
}

async function prompt<Value>(context: Context, question: Question<Value>): Promise<Value> {
  const message = printable(question.message);
  if (!isInteractive(context)) return promptPlainly(context, { ...question, message });
  const answer = await question.draw(await import("@clack/prompts"), { ...streamsOf(context), message });
  if (typeof answer !== "symbol") return answer;
  context.signal.throwIfAborted();
  throw new CommandError("cancelled", { exitCode: 130 });
}

async function promptPlainly<Value>(context: Context, question: Question<Value>): Promise<Value> {
  const { message, hint, secret, wait = DEFAULT_WAIT_MS } = question;
  const { stdin, stderr, path } = context;
  if (secret && stdin.isTTY) {
    throw new MissingValueError(`cannot ask ${quote(message)}: this terminal would show the answer`, { path });
  }
  context.warn(hint ? `${message} (${hint})` : message);
  // At a dumb terminal someone sees the question, and may take their time.
  const line = await readLine(context, stdin.isTTY && stderr.isTTY ? Infinity : wait);
  if (!line) {
    if (question.default !== undefined) return question.default;
    throw new MissingValueError(`no answer to ${quote(message)}`, {
      path,
      remedy: "Run this in a terminal, or give the answer on stdin.",
    });
  }
  const value = question.read(line);
  if (value !== undefined) return value;
  throw new InvalidValueError(`invalid answer ${quote(line)} to ${quote(message)}`, {
    path,
    word: line,
    remedy: `Answer with: ${hint}.`,
  });
}
