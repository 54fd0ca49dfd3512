import type { Output } from "../../support/system/streams.js";
import type { Halt } from "../errors/halt.js";
import type { Member } from "../model/declared/declarations.js";

/** What `context.invoke` keeps about a command, as a caller or as a callee. */
export interface CallState {
  /** The commands that this one has invoked, while they run. */
  callees?: Set<Promise<unknown>>;
  /** Whether an unhandled error is left to the command's caller, rather than printed. */
  silent?: boolean;
  /** The result that holds the error which was left to the caller. */
  unreported?: Halt;
  /** The last unhandled error, and the handlers that have seen it. A caller that inherits them skips them. */
  passedOn?: { readonly error: unknown; readonly asked: ReadonlySet<unknown> };
  /** The secrets of the command's callers and callees, which its errors may contain too. */
  otherSecrets?: readonly string[];
  /** Collects the command's `@after` hooks, if its caller has to finish its work first. The caller then runs them. */
  postponed?: { readonly instance: object; readonly member: Member }[];
}

/** The streams and signal of a command that runs as a task. Any other command uses those of the host. */
export interface TaskState {
  /** Streams that keep the task's output apart from that of other tasks. */
  output?: { readonly stdout: Output; readonly stderr: Output };
  /** A signal that stops this task alone. */
  signal?: AbortSignal;
  /** Whether the body asked for a script that its package lacks. */
  hadNoScript?: boolean;
}
