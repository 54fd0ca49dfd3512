import type { Class } from "../model/declared/settings.js";
import { bareDecorator, decoratorFor } from "./misuse.js";
import type { Decorator, GoesOn, Handles } from "./types.js";

type InstanceOf<Type> = Type extends Class<infer Instance> ? Instance : never;

/**
 * Makes a method handle these errors, from parsing or from the body. With no classes listed, it handles every error.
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
  return decoratorFor(
    "onError",
    errors[0],
    errors[1],
    areClasses ? { kind: "onError", errors } : { kind: "mistake", problem },
  );
}

/**
 * Runs a method before the body, once the values are valid. The hooks of parent commands and base classes run first.
 */
export const before: Decorator<GoesOn<"method">> = /* @__PURE__ */ bareDecorator({ kind: "before" });

/**
 * Runs a method after the body, even if the body failed or was interrupted. The hooks of parent commands and base
 * classes run last.
 */
export const after: Decorator<GoesOn<"method">> = /* @__PURE__ */ bareDecorator({ kind: "after" });

/**
 * Makes a method write a section of the command's help. The section replaces the one with the same title, or else is
 * added at the end. The method receives the section's current text, and returns the text to show, or nothing to leave
 * the section out.
 *
 * Example: `@helpSection("Environment") environment() { return "APP_HOME is where apps go."; }`
 */
export function helpSection(title: string): Decorator<GoesOn<"method">>;
export function helpSection(title: string, context?: unknown): Decorator {
  return decoratorFor("helpSection", title, context, { kind: "helpSection", title });
}
