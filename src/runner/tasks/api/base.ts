import { invocationOf } from "../../../core/dispatch/invocation.js";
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
        // The session has to hear of the line before the body can end, in case it is not awaited.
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
   * Runs a task with its prerequisites, unless it has run with these arguments already, and resolves to what it
   * returned. Its failure is thrown here.
   *
   * @param options Values by key.
   */
  async invoke(
    task: Need,
    args: readonly unknown[] = [],
    options: Readonly<Record<string, unknown>> = {},
  ): Promise<unknown> {
    const invocation = invocationOf(this.context);
    return (await sessionOf(invocation)).invoke(invocation, { task, args, options });
  }

  /** Like {@link invoke}, but runs the body alone, every time: no prerequisites, hooks or test for being up to date. */
  async execute(
    task: Need,
    args: readonly unknown[] = [],
    options: Readonly<Record<string, unknown>> = {},
  ): Promise<unknown> {
    const invocation = invocationOf(this.context);
    return (await sessionOf(invocation)).execute(invocation, { task, args, options });
  }
}
