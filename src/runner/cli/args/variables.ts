import type { Env } from "../../../support/system/env.js";
import type { LaunchEnvironment } from "../start.js";

export const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;

/**
 * The `NAME=value` words of a command line. A task file may read the variables while it loads, but only the loaded
 * tasks can tell which of those words are really arguments or option values. So the variables are guessed first, and
 * checked afterwards.
 */
export class Variables {
  /** The environment before any variable was set. It is saved only if a word looks like an assignment. */
  readonly origin: LaunchEnvironment | undefined;
  private readonly guess: Record<string, string> = {};

  /** Sets the known variables in `env`, or else the guessed variables. */
  constructor(
    words: readonly string[],
    private readonly env: Env,
    known: Readonly<Record<string, string>> | undefined,
  ) {
    if (!known && words.some((word) => ASSIGNMENT.test(word))) {
      this.origin = { cwd: process.cwd(), env: { ...env } };
      const end = words.indexOf("--", 1);
      for (const [at, word] of words.slice(0, end < 0 ? undefined : end).entries()) {
        const [, name, value = ""] = ASSIGNMENT.exec(word) ?? [];
        if (name !== undefined && !/^--?[^-=][^=]*$/.test(words[at - 1] ?? "")) this.guess[name] = value;
      }
    }
    Object.assign(env, known ?? this.guess);
  }

  /**
   * Returns the correct variables if the task file was loaded with a wrong guess.
   *
   * @param names The variables that were set while the tasks' words were read.
   */
  corrected(names: readonly string[]): Record<string, string> | undefined {
    const { origin, guess, env } = this;
    if (!origin) return undefined;
    const actual = Object.fromEntries(names.map((name) => [name, env[name] ?? ""]));
    const differs = (name: string) => (guess[name] ?? origin.env[name]) !== (actual[name] ?? origin.env[name]);
    return [...names, ...Object.keys(guess)].some(differs) ? actual : undefined;
  }
}
