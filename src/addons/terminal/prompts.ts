import type { Converted } from "../../core/decorators/types.js";
import type { Context } from "../../core/dispatch/context.js";
import type { Choice, ValueType } from "../../core/model/declared/settings.js";
import { booleanOf } from "../../core/parse/convert.js";
import { printable, quote } from "../../support/text/escape.js";
import { askQuestion, type PromptSettings } from "./question.js";
import { optionParser, type ParsedAnswer } from "./readers.js";

const NEEDS_ANSWER = "An answer is needed.";
const UP = "\x1b[A";
const DOWN = "\x1b[B";
/** The letters that move through a list, as in vi. */
const MOVE_KEYS = /^[hjkl]+$/;

/** The settings of `ask`. */
export interface AskSettings<Type extends ValueType = "string", Choices = undefined>
  extends PromptSettings<NoInfer<Converted<Type, Choices>>> {
  /** Converts the answer, as for an option. `"count"` and `"pairs"` are not allowed, since they take several words. */
  readonly type?: Type & Exclude<ValueType, "count" | "pairs">;
  /** The only answers allowed. */
  readonly choices?: Choices;
}

/**
 * Asks for a line of text on stderr, and on a terminal asks again until it is valid. Without a terminal, the answer is
 * the next line of stdin.
 *
 * @example const name = await ask(this.context, "Name of the app?", { default: "web" });
 * @example const port = await ask(this.context, "Port?", { type: "integer" });
 */
export async function ask<
  Type extends ValueType = ValueType,
  const Choices extends readonly Choice[] | undefined = undefined,
>(context: Context, message: string, settings: AskSettings<Type, Choices> = {}): Promise<Converted<Type, Choices>> {
  type Value = Converted<Type, Choices>;
  const { type, choices, default: fallback } = settings;
  if (choices?.length === 0) throw noChoices("ask", message);
  const read = optionParser<Value>({ type, choices }, context);
  const hint = choices && printable(choices.join(", "));
  const shown = fallback === undefined ? undefined : printable(textOf(fallback));
  return askQuestion<Value>(context, {
    ...settings,
    message,
    hint,
    read,
    async draw(clack, common) {
      let parsed = { remedy: NEEDS_ANSWER } as ParsedAnswer<Value>;
      let thrown: { error: unknown } | undefined;
      const validate = async (typed: string | undefined) => {
        try {
          if (typed) parsed = await read(typed);
          else parsed = fallback === undefined ? { remedy: NEEDS_ANSWER } : { value: fallback };
        } catch (error) {
          // Rethrow only after clack has closed the prompt, or the terminal would stay in raw mode.
          thrown = { error };
        }
        return thrown || "value" in parsed ? undefined : printable(parsed.remedy);
      };
      const question = hint ? `${common.message} (${hint})` : common.message;
      const answer = await clack.text({
        ...common,
        message: question,
        defaultValue: shown,
        placeholder: shown,
        validate: (typed) => (common.input.checking = validate(typed)),
      });
      if (thrown) throw thrown.error;
      return typeof answer !== "symbol" && "value" in parsed ? parsed.value : (answer as symbol);
    },
  });
}

/** Like {@link ask}, without showing what is typed. */
export function password(
  context: Context,
  message: string,
  settings: Pick<PromptSettings<string>, "wait"> = {},
): Promise<string> {
  return askQuestion<string>(context, {
    ...settings,
    message,
    secret: true,
    draw: (clack, common) => clack.password({ ...common, validate: (typed) => (typed ? undefined : NEEDS_ANSWER) }),
    read: (value) => ({ value }),
  });
}

/** Asks a yes-or-no question. A missing answer counts as yes only if `default` is `true`. */
export function confirm(context: Context, message: string, settings: PromptSettings<boolean> = {}): Promise<boolean> {
  const hint = "yes or no";
  const words = { y: "yes", n: "no" };
  const answerIn = (line: string) => booleanOf(line.trim().replace(/^y$/i, words.y).replace(/^n$/i, words.n));
  const keysFor = (line: string) => {
    const answer = answerIn(line);
    if (answer === undefined) return undefined;
    return answer ? "y" : "n";
  };
  return askQuestion<boolean>(context, {
    ...settings,
    message,
    hint,
    draw: (clack, common) => clack.confirm({ ...common, initialValue: settings.default ?? false }),
    keys: { words, keysFor },
    read: (line) => oneOf(hint, answerIn(line)),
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
  if (!choices.length) return Promise.reject(noChoices("select", message));
  const all = choices.map((choice) => (typeof choice === "string" ? { value: choice, label: choice } : choice));
  const hint = all.map(({ value }) => printable(value)).join(", ");
  const find = (text: string) => all.find(({ value }) => value === text) ?? all.find(({ label }) => label === text);
  const options = all.map(({ value, label }) => ({ value, label: printable(label) }));
  const keysFor = (line: string, isUntouched: boolean) => {
    const choice = isUntouched ? find(line.trim()) : undefined;
    if (!choice) return MOVE_KEYS.test(line) ? `${line}\n` : undefined;
    const start = Math.max(
      all.findIndex(({ value }) => value === settings.default),
      0,
    );
    const steps = all.indexOf(choice) - start;
    return `${(steps < 0 ? UP : DOWN).repeat(Math.abs(steps))}\n`;
  };
  return askQuestion<Value>(context, {
    ...settings,
    message,
    hint,
    keys: { keysFor },
    draw: (clack, common) =>
      clack.select<string>({ ...common, options, initialValue: settings.default }) as Promise<Value | symbol>,
    read: (line) => oneOf(hint, find(line.trim())?.value),
  });
}

function textOf(value: unknown): string {
  return value instanceof Date ? value.toJSON() : String(value);
}

function noChoices(prompt: string, message: string): TypeError {
  return new TypeError(`${prompt}(${quote(message)}) has no choices. Give it at least one.`);
}

function oneOf<Value>(hint: string, value: Value | undefined): ParsedAnswer<Value> {
  return value === undefined ? { remedy: `Answer with: ${hint}.` } : { value };
}
