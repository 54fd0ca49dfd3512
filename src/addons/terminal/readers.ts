import type { Context } from "../../core/dispatch/context.js";
import { decorate, InvalidValueError, type OptionSettings, option, parse } from "../../index.js";

/** The result of parsing an answer: its value, or advice on how to correct it. */
export type ParsedAnswer<Value> =
  { readonly value: Value } | { readonly remedy: string; readonly suggestions?: readonly string[] };

export type AnswerParser<Value> = (line: string) => ParsedAnswer<Value> | Promise<ParsedAnswer<Value>>;

/** Returns a parser that treats an answer as an option's value, so that prompts and options accept the same input. */
export function optionParser<Value>(
  settings: Pick<OptionSettings, "type" | "choices">,
  { cwd, env }: Context,
): AnswerParser<Value> {
  class Question {
    declare answer: Value;
    run() {}
  }
  decorate(Question, [], { answer: [option("--answer <value>", settings)] });
  return async (line) => {
    try {
      return { value: (await parse(Question, [`--answer=${line}`], { cwd, env })).answer };
    } catch (error) {
      if (!(error instanceof InvalidValueError)) throw error;
      return { remedy: error.remedy || "Give another answer.", suggestions: error.suggestions };
    }
  };
}
