// The keys that link a command to its run. They are global symbols, so that any copy of thrud can use them.

/** The key of the method that gives a command its context. */
export const ATTACH = Symbol.for("thrud.context");

/** The key under which a context has its invocation. */
export const INVOCATION = Symbol.for("thrud.invocation");
