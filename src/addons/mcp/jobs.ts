import type { JsonResult } from "../../core/dispatch/json/data.js";
import type { Json } from "../../core/model/descriptions/description.js";
import { orElse } from "../../support/system/node.js";

// The messages between the server and its workers. A worker is the same program, started with the same arguments.

/** The environment variable that marks a process as a worker. */
export const WORKER_VARIABLE = "THRUD_MCP_WORKER";

export interface Tool {
  readonly name: string;
  /** The path of the tool's command, without the root command. */
  readonly path: readonly string[];
  readonly description?: string;
  readonly inputSchema: Readonly<Record<string, Json>>;
  readonly annotations?: Readonly<Record<string, boolean | undefined>>;
}

export type WorkerJob =
  | { readonly kind: "list" }
  | { readonly kind: "call"; readonly path: readonly string[]; readonly input: Readonly<Record<string, unknown>> };

/** The parameters of a progress notification. */
export interface ProgressUpdate {
  readonly progress: number;
  readonly total?: number;
  readonly message: string;
}

/** An IPC message. Its keys distinguish it from messages that the program's own libraries send. */
export interface Message {
  readonly thrud?: "ready" | WorkerJob | JsonResult;
  readonly thrudProgress?: ProgressUpdate;
}

/** Signals a worker's whole process group, as a terminal would. */
export function signalWorker(pid: number, signal: NodeJS.Signals): void {
  orElse(false, () => process.kill(process.platform === "win32" ? pid : -pid, signal));
}
