// This is apart from invocation.ts, so that a bundle which only looks an invocation up does not hold the whole class.
import type { Context } from "./context.js";
import type { Invocation } from "./invocation.js";
import { INVOCATION } from "./keys.js";
import { upgraded } from "./older-releases.js";

/** Returns the invocation that a context belongs to, whichever copy of thrud created it. */
export function invocationOf(context: Context): Invocation {
  return upgraded(Reflect.get(context, INVOCATION));
}
