import type { JsonResult } from "../../core/dispatch/json/data.js";
import type { Json } from "../../core/model/descriptions/description.js";
import { orElse } from "../../support/system/node.js";

// What the server and its workers say to each other. A worker is the same program, started with the same words.

/** The variable that tells a process that it is a worker. */
export const WORKER = "THRUD_MCP_WORKER";

export interface Tool {
  readonly name: string;
  /** The names of its command, below the root. */
  readonly path: readonly string[];
  readonly description?: string;
  readonly inputSchema: Readonly<Record<string, Json>>;
  readonly annotations?: Readonly<Record<string, boolean | undefined>>;
}

export type WorkerJob =
  | { readonly kind: "list" }
  | { readonly kind: "call"; readonly path: readonly string[]; readonly input: Readonly<Record<string, unknown>> };

/** The key sets these apart from what a program's own libraries send to a parent process. */
export interface Message {
  readonly thrud?: "ready" | WorkerJob | JsonResult;
}

/** Signals a worker and all that it has started, as a terminal would. */
export function signalWorker(pid: number, signal: NodeJS.Signals): void {
  orElse(false, () => process.kill(process.platform === "win32" ? pid : -pid, signal));
}
