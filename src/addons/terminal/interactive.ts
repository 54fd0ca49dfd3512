import type { Context } from "../../core/dispatch/context.js";
import { mayReadEnv } from "../../support/system/permissions.js";

const USUAL_SIZE = { columns: 80, rows: 24 };

/** Whether someone is there to see a prompt drawn and to answer it. */
export function isInteractive({ stdin, stderr, env }: Context): boolean {
  return stdin.isTTY === true && stderr.isTTY === true && mayReadEnv() && env.TERM !== "dumb";
}

/** What every clack call needs in order to use the run's streams rather than the process's. */
export function streamsOf(context: Context) {
  return { input: context.stdin, output: withSize(context.stderr), signal: context.signal };
}

/** A terminal that nobody has given a size, as in a container, reports 0 by 0, and clack takes that at its word. */
function withSize<Stream extends { columns?: number; rows?: number }>(stream: Stream): Stream {
  if (stream.columns !== 0 && stream.rows !== 0) return stream;
  return new Proxy(stream, {
    get(target, key) {
      if (key === "columns" || key === "rows") return target[key] || USUAL_SIZE[key];
      const value: unknown = Reflect.get(target, key);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}
