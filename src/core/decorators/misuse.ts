import type { Annotation } from "../model/declared/declarations.js";
import { annotate, type UncheckedDecorator } from "./dialects.js";

// In code that is not type-checked, writing `@option` for `@option(...)` would replace the member with a function, and
// `@required()` would crash inside thrud. Both are recorded as definition mistakes instead.

/** These factories take a class or a function, so such an argument does not show that they were used as a decorator. */
const TAKE_FUNCTIONS = ["defaultTo", "include", "onError"];

/** Whether these are the arguments that a member's decorator, or a standard class decorator, is called with. */
function areDecoratorArguments(target: unknown, context: unknown): boolean {
  if (typeof context === "object") return context !== null && "addInitializer" in context;
  return context !== undefined && typeof target === "object" && target?.constructor?.prototype === target;
}

function isClass(target: unknown): boolean {
  return typeof target === "function" && target.prototype !== undefined;
}

/**
 * Whether a factory's first two arguments show that it was used as the decorator itself. If so, records the mistake.
 */
export function isMisused(name: string, first: unknown, second: unknown): boolean {
  if (!areDecoratorArguments(first, second) && (!isClass(first) || TAKE_FUNCTIONS.includes(name))) return false;
  annotate({ kind: "mistake", problem: `@${name} has to be called. Write @${name}(...).` })(first, second);
  return true;
}

/** Returns a factory's decorator. If the factory was misused, returns nothing, which leaves the member unchanged. */
export function decoratorFor(
  name: string,
  first: unknown,
  second: unknown,
  annotation: Annotation,
): UncheckedDecorator {
  return isMisused(name, first, second) ? (undefined as never) : annotate(annotation);
}

/** Creates a decorator that is written without brackets, such as `@before`. */
export function bareDecorator(annotation: Annotation): UncheckedDecorator {
  return (target: unknown, context?: unknown, descriptor?: unknown) => {
    const isApplied = context !== undefined || isClass(target) || "kind" in Object(target);
    if (isApplied) return annotate(annotation)(target, context, descriptor);
    const { kind } = annotation;
    return annotate({ kind: "mistake", problem: `@${kind} takes no arguments. Write it without brackets.` });
  };
}
