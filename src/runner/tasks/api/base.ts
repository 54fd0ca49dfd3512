import { invocationOf } from "../../../core/dispatch/invocation-of.js";
import { checkKnowsStrict } from "../../../core/dispatch/older-releases.js";
import { Command } from "../../../index.js";
import type { Sh, ShSettings, ShValue } from "../../shell/index.js";
import { sessionOf } from "./connect.js";
import { overlay, shellDefaults } from "./shell-defaults.js";
import type { Need } from "./types.js";

/** The base of a task file's classes. It adds `sh`, `invoke` and `execute` to `Command`. */
export abstract class Tasks<Parent = unknown> extends Command<Parent> {
  /**
   * Runs a shell line in the task file's folder, and echoes it on stderr. A value is always one word, an array several,
   * and an object becomes flags; none is ever read as shell syntax. A non-zero exit throws.
   *
   * @example await this.sh`cc -o ${target} ${sources}`;
   * @example const { stdout } = await this.sh({ capture: true })`git describe`;
   */
  get sh(): Sh {
    const invocation = invocationOf(this.context);
    const configured = (settings: ShSettings): Sh =>
      ((first: TemplateStringsArray | ShSettings, ...values: ShValue[]) => {
        if (typeof first !== "object") {
          throw new TypeError("sh is a template tag, which keeps values apart from code. Write this.sh`...`.");
        }
        if (!("raw" in first)) return configured(overlay(settings, first));
        // The session must register the line before the body can end, in case the body does not await it.
        const session = sessionOf(invocation);
        const run = (ready: Awaited<typeof session>) => {
          if (settings.strict) checkKnowsStrict(ready);
          return ready.sh(invocation, first, values, settings);
        };
        return session instanceof Promise ? session.then(run) : run(session);
      }) as Sh;
    return configured(shellDefaults(invocation, this));
  }

  /**
   * Runs a task with its prerequisites, unless it has already run with these arguments, and resolves to the task's
   * return value. If the task fails, this throws its error.
   *
   * @param options The values of the task's options, by key.
   */
  async invoke(
    task: Need,
    args: readonly unknown[] = [],
    options: Readonly<Record<string, unknown>> = {},
  ): Promise<unknown> {
    const invocation = invocationOf(this.context);
    return (await sessionOf(invocation)).invoke(invocation, { task, args, options });
  }

  /** Like {@link invoke}, but runs only the body, every time: without prerequisites, hooks or an up-to-date check. */
  async execute(
    task: Need,
    args: readonly unknown[] = [],
    options: Readonly<Record<string, unknown>> = {},
  ): Promise<unknown> {
    const invocation = invocationOf(this.context);
    return (await sessionOf(invocation)).execute(invocation, { task, args, options });
  }
}
