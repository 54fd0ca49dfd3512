import type { Context } from "../../core/dispatch/context.js";
import { mayReadEnv } from "../../support/system/permissions.js";

const DEFAULT_SIZE = { columns: 80, rows: 24 };

/** Whether the run has a terminal that can draw a prompt and read the answer. */
export function isInteractive({ stdin, stderr, env }: Context): boolean {
  return stdin.isTTY === true && stderr.isTTY === true && mayReadEnv() && env.TERM !== "dumb";
}

/** Substitutes a default size for a terminal that reports 0 by 0, as in a container. clack would use the zeros. */
export function withSize<Stream extends { columns?: number; rows?: number }>(stream: Stream): Stream {
  if (stream.columns !== 0 && stream.rows !== 0) return stream;
  return new Proxy(stream, {
    get(target, key) {
      if (key === "columns" || key === "rows") return target[key] || DEFAULT_SIZE[key];
      const value: unknown = Reflect.get(target, key);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}
