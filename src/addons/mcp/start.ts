import type { Invocation } from "../../core/dispatch/invocation.js";
import type { RunResult } from "../../core/dispatch/stages.js";
import type { ParsedArgs } from "../../core/parse/parsed-args.js";
import { WORKER_VARIABLE } from "./jobs.js";

/**
 * Turns the process of `app mcp` into the server or one of its workers. This runs before any command is constructed, so
 * that nothing can print into the protocol, and a required option that a call will supply is not reported missing.
 */
export async function takeOver(parsed: object, invocation: object): Promise<RunResult | undefined> {
  const [args, { host, caller }] = [parsed as ParsedArgs, invocation as Invocation];
  const wantsBuiltin = args.request || (["help", "version", "explain"] as const).some((flag) => args.asks(flag));
  if (args.faults.length || wantsBuiltin || caller || host.json || !host.ownsProcess) return undefined;
  if (!process.env[WORKER_VARIABLE]) return (await import("./server.js")).serve(args.route.root, host);
  delete process.env[WORKER_VARIABLE];
  return (await import("./worker.js")).runWorker(args, host);
}
