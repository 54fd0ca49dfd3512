import type { Env } from "../../../support/system/env.js";
import type { LaunchEnvironment } from "../start.js";

export const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;

/**
 * The `NAME=value` words of a line. A task file may read them as it loads, but only its tasks can tell which of those
 * words are arguments or values instead. So they are first guessed.
 */
export class Variables {
  /** Taken only if a word looks like one. */
  readonly origin: LaunchEnvironment | undefined;
  private readonly guess: Record<string, string> = {};

  /** Sets them. */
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
   * The right ones, if the task file was loaded with others.
   *
   * @param names Those that reading the line has set.
   */
  corrected(names: readonly string[]): Record<string, string> | undefined {
    const { origin, guess, env } = this;
    if (!origin) return undefined;
    const right = Object.fromEntries(names.map((name) => [name, env[name] ?? ""]));
    const differs = (name: string) => (guess[name] ?? origin.env[name]) !== (right[name] ?? origin.env[name]);
    return [...names, ...Object.keys(guess)].some(differs) ? right : undefined;
  }
}
