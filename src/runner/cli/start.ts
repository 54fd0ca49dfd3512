import type { Env } from "../../support/system/env.js";

export const START_VARIABLE = "THRUD_START";

/** The state that a runner passes to the child process in which it restarts. */
export interface RestartState {
  /** The variables that the command line sets, once reading the tasks' words has confirmed them. */
  readonly variables?: Readonly<Record<string, string>> | undefined;
  /** Under `--watch`: whether this is the first child process, or else how the previous child ended. */
  readonly watch?: "first" | "reloaded" | "crashed";
  /** The project folder of the previous child. `code` lists that child's source files outside the folder. */
  readonly folder?: string;
  readonly code?: readonly string[];
  /** Under `--check-inputs`, the log of the strace that watches this process. */
  readonly straceLog?: string | undefined;
  /** How many children in a row have ended because their code changed while they were loading or running tasks. */
  readonly streak?: number;
}

/** The working folder and environment that the runner started with, before a task file could change them. */
export interface LaunchEnvironment {
  readonly cwd: string;
  readonly env: Env;
}

/**
 * Returns the state from the parent runner, and removes it from the environment, since a task may start another runner.
 */
export function takeRestartState(env: Env): RestartState | undefined {
  const text = env[START_VARIABLE];
  if (text === undefined) return undefined;
  delete env[START_VARIABLE];
  return JSON.parse(text);
}
