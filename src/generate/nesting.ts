import type { Step } from "../model/declared/declarations.js";

const ON_STAGED = Symbol.for("thrud.generate.onStaged");

/** Is told that a generator has staged its files for another, and gives a promise of the end of its hooks. */
type OnStaged = () => Promise<unknown>;

/**
 * A generator that another invoked has to wait for the files to be written, since its `@after` hooks need them. Its
 * caller must not wait for that, so for the caller it ends as soon as it has staged.
 */
export const endOnceStaged: Step = {
  run: (invocation, next) =>
    new Promise((resolve, reject) => {
      const onStaged: OnStaged = () => {
        resolve([]);
        return ended;
      };
      Reflect.set(invocation, ON_STAGED, onStaged);
      const ended = next();
      ended.then(resolve, reject);
    }),
};

/** Lets the caller of an invocation go on. Gives `undefined` if it was run without its steps, as a prerequisite is. */
export function releaseCaller(invocation: object): Promise<unknown> | undefined {
  return (Reflect.get(invocation, ON_STAGED) as OnStaged | undefined)?.();
}
