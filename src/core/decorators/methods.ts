import type { Class } from "../model/declared/settings.js";
import { bare, called } from "./misuse.js";
import type { Decorator, GoesOn, Handles } from "./types.js";

type InstanceOf<Type> = Type extends Class<infer Instance> ? Instance : never;

/**
 * Makes a method the handler of these errors, from parsing or from the body. With none named, it gets every error.
 *
 * Return nothing once you have reported the error, a number to set the exit code, or `resume(text?)` to go on parsing.
 * Throw to pass an error to the next handler.
 *
 * Example: `@onError(MissingOptionError) explain(error: MissingOptionError) { this.context.warn(error.message); }`
 */
export function onError<const Errors extends readonly Class<unknown>[]>(
  ...errors: Errors
): Decorator<NoInfer<Handles<InstanceOf<Errors[number]>>>> {
  const problem = "@onError takes error classes. Check the import, and write @onError(SomeError).";
  const areClasses = errors.every((type) => type?.prototype);
  return called(
    "onError",
    errors[0],
    errors[1],
    areClasses ? { kind: "onError", errors } : { kind: "mistake", problem },
  );
}

/** Runs a method before the body, once the values are valid. Those of parents and bases run first. */
export const before: Decorator<GoesOn<"method">> = /* @__PURE__ */ bare({ kind: "before" });

/** Runs a method after the body, even one that failed or was interrupted. Those of parents and bases run last. */
export const after: Decorator<GoesOn<"method">> = /* @__PURE__ */ bare({ kind: "after" });

/**
 * Makes a method write a section of the command's help, in place of the one with that title or as a new one at the end.
 * It is given the text that would stand below the title, and returns the text to show, or nothing to leave it out.
 *
 * Example: `@helpSection("Environment") environment() { return "APP_HOME is where apps go."; }`
 */
export function helpSection(title: string): Decorator<GoesOn<"method">>;
export function helpSection(title: string, context?: unknown): Decorator {
  return called("helpSection", title, context, { kind: "helpSection", title });
}
