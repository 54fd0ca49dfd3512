import type { Context } from "../../core/dispatch/context.js";
import { decorate, InvalidValueError, type OptionSettings, option, parse } from "../../index.js";

/** What a line of text comes to as an answer: a value, or how to do better. */
export type ParsedAnswer<Value> =
  { readonly value: Value } | { readonly remedy: string; readonly suggestions?: readonly string[] };

export type AnswerParser<Value> = (line: string) => ParsedAnswer<Value> | Promise<ParsedAnswer<Value>>;

/** Reads an answer as the value of an option with these settings, so that the two can never disagree. */
export function likeOption<Value>(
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
