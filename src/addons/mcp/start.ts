import type { Invocation } from "../../core/dispatch/invocation.js";
import type { RunResult } from "../../core/dispatch/stages.js";
import type { ParsedArgs } from "../../core/parse/parsed-args.js";
import { WORKER } from "./jobs.js";

/**
 * Makes the process of `app mcp` the server, or one of its workers. It comes before any command is constructed, so that
 * nothing can print into the protocol, and no required option is missed that a call will give.
 */
export async function takeOver(typed: object, asker: object): Promise<RunResult | undefined> {
  const [line, { host, caller }] = [typed as ParsedArgs, asker as Invocation];
  const asksMore = line.request || (["help", "version", "explain"] as const).some((flag) => line.asks(flag));
  if (line.faults.length || asksMore || caller || host.json || !host.ownsProcess) return undefined;
  if (!process.env[WORKER]) return (await import("./server.js")).serve(line.route.root, host);
  delete process.env[WORKER];
  return (await import("./worker.js")).work(line, host);
}
