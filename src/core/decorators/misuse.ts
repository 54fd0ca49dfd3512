import type { Annotation } from "../model/declared/declarations.js";
import { annotate, type Unchecked } from "./dialects.js";

// Without the compiler's checks, `@option` for `@option(...)` would swap the member for a function, and `@required()`
// would crash in thrud. Both are noted as mistakes instead.

/** These take a class or a function, so for them that is no sign of being put on a class. */
const TAKE_FUNCTIONS = ["defaultTo", "include", "onError"];

/** Whether these are the arguments that a compiler calls a member's decorator with, or a standard one on a class. */
function isPlacing(target: unknown, context: unknown): boolean {
  if (typeof context === "object") return context !== null && "addInitializer" in context;
  return context !== undefined && typeof target === "object" && target?.constructor?.prototype === target;
}

function isClass(target: unknown): boolean {
  return typeof target === "function" && target.prototype !== undefined;
}

/** Whether a factory's first two arguments show that it was used as the decorator itself. If so, that is noted. */
export function isMisused(name: string, first: unknown, second: unknown): boolean {
  if (!isPlacing(first, second) && (!isClass(first) || TAKE_FUNCTIONS.includes(name))) return false;
  annotate({ kind: "mistake", problem: `@${name} has to be called. Write @${name}(...).` })(first, second);
  return true;
}

/** What a factory returns: its decorator, or if it was misused, nothing, which leaves the member as it is. */
export function called(name: string, first: unknown, second: unknown, statement: Annotation): Unchecked {
  return isMisused(name, first, second) ? (undefined as never) : annotate(statement);
}

/** A decorator that takes no arguments. */
export function bare(statement: Annotation): Unchecked {
  return (target: unknown, context?: unknown, descriptor?: unknown) => {
    const isPlaced = context !== undefined || isClass(target) || "kind" in Object(target);
    if (isPlaced) return annotate(statement)(target, context, descriptor);
    const { kind } = statement;
    return annotate({ kind: "mistake", problem: `@${kind} takes no arguments. Write it without brackets.` });
  };
}
