import type { Context } from "../dispatch/context.js";
import { mayReadEnv } from "../system/permissions.js";

/** Whether someone is there to see a prompt drawn and to answer it. */
export function isInteractive({ stdin, stderr, env }: Context): boolean {
  return stdin.isTTY === true && stderr.isTTY === true && mayReadEnv() && env.TERM !== "dumb";
}

/** What every clack call needs in order to use the run's streams rather than the process's. */
export function streamsOf(context: Context) {
  return { input: context.stdin, output: context.stderr, signal: context.signal };
}
