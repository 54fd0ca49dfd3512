import type { Output } from "../../support/system/streams.js";
import type { Halt } from "../errors/halt.js";
import type { Member } from "../model/declared/declarations.js";

/** What `context.invoke` keeps about a command, as a caller or as a callee. */
export interface CallState {
  /** The commands that this one has invoked, while they run. */
  callees?: Set<Promise<unknown>>;
  /** Whether an error that no handler takes is left to whoever called the command, rather than printed. */
  silent?: boolean;
  /** The result that holds such an error. */
  unreported?: Halt;
  /** The last error that handlers did not take, and those handlers. A caller that inherits one does not ask it again. */
  passedOn?: { readonly error: unknown; readonly asked: ReadonlySet<unknown> };
  /** The secrets of the command's callers and callees, which its errors may contain too. */
  otherSecrets?: readonly string[];
  /** Collects the command's `@after` hooks, if its caller has to finish its work first. The caller then runs them. */
  postponed?: { readonly instance: object; readonly member: Member }[];
}

/** What the task runner gives a command while it runs as a task. Without it, the command uses the host's. */
export interface TaskState {
  /** Streams that keep the task's output apart from that of other tasks. */
  output?: { readonly stdout: Output; readonly stderr: Output };
  /** A signal that stops this task alone. */
  signal?: AbortSignal;
}
