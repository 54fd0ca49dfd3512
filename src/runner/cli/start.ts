import type { Env } from "../../support/system/env.js";

export const START_VARIABLE = "THRUD_START";

/** What a runner tells the process that it starts in its own place. */
export interface RestartState {
  /** The variables that the line sets, once that is known for sure. */
  readonly variables?: Readonly<Record<string, string>> | undefined;
  /** When watching: whether this is the first such process, or how the last one ended. */
  readonly watch?: "first" | "reloaded" | "crashed";
  /** The folder and the files of code that the last one had. */
  readonly folder?: string;
  readonly code?: readonly string[];
}

/** Where and with what a runner began, before a task file could change that. */
export interface LaunchEnvironment {
  readonly cwd: string;
  readonly env: Env;
}

/** What this process was told. It is taken out of the environment, since a task may start another runner. */
export function takeStart(env: Env): RestartState | undefined {
  const text = env[START_VARIABLE];
  if (text === undefined) return undefined;
  delete env[START_VARIABLE];
  return JSON.parse(text);
}
