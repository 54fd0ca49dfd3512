import type { AsyncLocalStorage } from "node:async_hooks";
import type { Writable } from "node:stream";

const SHARED = Symbol.for("thrud.console");

/** State kept on `globalThis`, because all bundles and installed copies of thrud patch the same console. */
interface Redirections {
  readonly current: AsyncLocalStorage<Console>;
  running: number;
  originals: Partial<Console>;
}

/** Redirects the console output of `work` to these streams. Code that runs concurrently is not affected. */
export async function withConsole<Result>(stdout: Writable, stderr: Writable, work: () => Promise<Result>) {
  const shared = redirections();
  const { Console } = process.getBuiltinModule("node:console");
  const redirected = new Console({ stdout, stderr, colorMode: false });
  if (shared.running++ === 0) intercept(Object.keys(redirected), shared);
  try {
    return await shared.current.run(redirected, work);
  } finally {
    if (--shared.running === 0) Object.assign(console, shared.originals);
  }
}

function redirections(): Redirections {
  const holder = globalThis as { [SHARED]?: Redirections };
  const { AsyncLocalStorage } = process.getBuiltinModule("node:async_hooks");
  holder[SHARED] ??= { current: new AsyncLocalStorage(), running: 0, originals: {} };
  return holder[SHARED];
}

function intercept(names: readonly string[], shared: Redirections): void {
  shared.originals = {};
  for (const name of names) {
    const original = Reflect.get(console, name);
    if (typeof original !== "function") continue;
    Reflect.set(shared.originals, name, original);
    Reflect.set(console, name, (...args: unknown[]) => {
      const redirected = shared.current.getStore();
      return Reflect.apply(redirected ? Reflect.get(redirected, name) : original, redirected ?? console, args);
    });
  }
}
