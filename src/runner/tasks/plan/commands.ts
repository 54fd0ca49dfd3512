import type { Host } from "../../../core/dispatch/host/host.js";
import { Invocation } from "../../../core/dispatch/invocation.js";
import { inherit } from "../../../core/dispatch/invoke/flows.js";
import { warnAboutValues } from "../../../core/dispatch/warnings.js";
import type { ParseIssue } from "../../../core/parse/issue.js";
import { ParsedArgs } from "../../../core/parse/parsed-args.js";
import { takeOptions } from "./options.js";
import type { Goals } from "./plan.js";
import type { TaskRequest } from "./request.js";
import type { PlannedTask } from "./task.js";

/** What to do about a fault in a task's values: ask its handlers, throw it to calling code, or ignore it. */
export type OnFault = "handle" | "throw" | "ignore";

/** Constructs the commands of tasks, and gives them their values. */
export class Commands {
  /** The lines of the tasks that were named, by id. Their options hold wherever those are first reached. */
  readonly named = new Map<string, ParsedArgs>();
  private goals: Goals | undefined;

  constructor(private readonly host: Host) {}

  /** Takes the options that were typed. */
  take(goals: Goals): void {
    this.goals = goals;
    this.named.clear();
    for (const { id, line } of goals.requests) if (!this.named.has(id)) this.named.set(id, line);
  }

  async make(
    { id, line, target }: Pick<TaskRequest, "id" | "line" | "target">,
    neededBy: Invocation | undefined,
    onFault: OnFault,
  ): Promise<Invocation> {
    const named = this.named.get(id);
    if (named) takeOptions(line, named);
    await this.goals?.common?.applyTo(line);
    if (neededBy) inherit(line, neededBy.values, "needs");
    const invocation = this.construct(line, target?.path, neededBy);
    const faults = await invocation.fill();
    if (faults.length && onFault === "handle") await this.goals?.beforeFault?.();
    await settle(invocation, faults, onFault);
    if (onFault !== "ignore") warnAboutValues(invocation);
    return invocation;
  }

  /** The command that a task's code runs on. It is a promise only when one has to be made, and that has to wait. */
  of({ checked, shares, route, target }: PlannedTask): Invocation | Promise<Invocation> {
    // A service may be started a second time.
    if (!shares && !checked.closing) return checked;
    const line = new ParsedArgs(route, []);
    takeOptions(line, checked.line);
    const invocation = this.construct(line, target?.path, checked);
    const faults = invocation.fill();
    if (!(faults instanceof Promise) && !faults.length) return invocation;
    return Promise.resolve(faults).then((found) => settle(invocation, found, "throw"));
  }

  /** @param giver The command that its values come from. */
  private construct(line: ParsedArgs, target: string | undefined, giver: Invocation | undefined): Invocation {
    const invocation = new Invocation(this.host).follow(line);
    if (giver) invocation.call.otherSecrets = giver.secrets();
    const { route } = line;
    if (target && route.spec.name === undefined) invocation.path = [...route.path.slice(0, -1), target];
    return invocation;
  }
}

async function settle(invocation: Invocation, first: readonly ParseIssue[], onFault: OnFault): Promise<Invocation> {
  for (let faults = first; faults[0] && onFault !== "ignore"; faults = await invocation.fill()) {
    const { errorFor, recover } = await import("../../../core/dispatch/recovery/recover.js");
    if (onFault === "throw") throw await errorFor(faults[0], invocation);
    await recover(invocation, faults);
    // These words, such as those in brackets, were never walked, so resuming can only drop them.
    invocation.line.faults.length = 0;
  }
  return invocation;
}
