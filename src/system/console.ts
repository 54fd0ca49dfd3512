import { AsyncLocalStorage } from "node:async_hooks";
import { Console } from "node:console";
import type { Writable } from "node:stream";

const current = new AsyncLocalStorage<Console>();
let running = 0;
let originals: Partial<Console> = {};

/** Sends what `work` logs to these streams. What anything else logs meanwhile goes where it always did. */
export async function withConsole<Result>(stdout: Writable, stderr: Writable, work: () => Promise<Result>) {
  const redirected = new Console({ stdout, stderr, colorMode: false });
  if (running++ === 0) intercept(Object.keys(redirected));
  try {
    return await current.run(redirected, work);
  } finally {
    if (--running === 0) Object.assign(console, originals);
  }
}

function intercept(names: readonly string[]): void {
  originals = {};
  for (const name of names) {
    const original = Reflect.get(console, name);
    if (typeof original !== "function") continue;
    Reflect.set(originals, name, original);
    Reflect.set(console, name, (...args: unknown[]) => {
      const redirected = current.getStore();
      return Reflect.apply(redirected ? Reflect.get(redirected, name) : original, redirected ?? console, args);
    });
  }
}
