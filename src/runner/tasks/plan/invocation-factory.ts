import type { Host } from "../../../core/dispatch/host/host.js";
import { Invocation } from "../../../core/dispatch/invocation.js";
import { inherit } from "../../../core/dispatch/invoke/flows.js";
import { warnAboutValues } from "../../../core/dispatch/warnings.js";
import type { ParseIssue } from "../../../core/parse/issue.js";
import { ParsedArgs } from "../../../core/parse/parsed-args.js";
import { copyOptions } from "./options.js";
import type { Goals } from "./plan.js";
import type { TaskRequest } from "./request.js";
import type { PlannedTask } from "./task.js";

/** What to do about an issue in a task's values: call its handlers, throw it to the calling code, or ignore it. */
export type IssuePolicy = "handle" | "throw" | "ignore";

/** Constructs the invocations of tasks, and resolves their values. */
export class InvocationFactory {
  /**
   * The parsed arguments of the tasks that the user named, by id. Their options apply even if such a task is first
   * reached as a prerequisite.
   */
  readonly named = new Map<string, ParsedArgs>();
  private goals: Goals | undefined;

  constructor(private readonly host: Host) {}

  /** Stores the options from the command line, for the invocations that are created later. */
  setGoals(goals: Goals): void {
    this.goals = goals;
    this.named.clear();
    for (const { id, parsed } of goals.requests) if (!this.named.has(id)) this.named.set(id, parsed);
  }

  async create(
    { id, parsed, target }: Pick<TaskRequest, "id" | "parsed" | "target">,
    neededBy: Invocation | undefined,
    issuePolicy: IssuePolicy,
  ): Promise<Invocation> {
    const named = this.named.get(id);
    if (named) copyOptions(parsed, named);
    await this.goals?.common?.applyTo(parsed);
    if (neededBy) inherit(parsed, neededBy.values, "needs");
    const invocation = this.construct(parsed, target?.path, neededBy);
    const issues = await invocation.fill();
    if (issues.length && issuePolicy === "handle") await this.goals?.beforeIssue?.();
    await handleIssues(invocation, issues, issuePolicy);
    if (issuePolicy !== "ignore") warnAboutValues(invocation);
    return invocation;
  }

  /** Returns the invocation that a task's body runs on. */
  async forRunning({ validated, sharesInvocation, route, target }: PlannedTask): Promise<Invocation> {
    // An invocation that is closing cannot be reused, which matters when a service starts a second time.
    if (!sharesInvocation && !validated.closing) return validated;
    const parsed = new ParsedArgs(route, []);
    copyOptions(parsed, validated.line);
    const invocation = this.construct(parsed, target?.path, validated);
    return handleIssues(invocation, await invocation.fill(), "throw");
  }

  /** @param valueSource The invocation that the values come from. Its secrets stay masked. */
  private construct(parsed: ParsedArgs, target: string | undefined, valueSource: Invocation | undefined): Invocation {
    const invocation = new Invocation(this.host).follow(parsed);
    if (valueSource) invocation.call.otherSecrets = valueSource.secrets();
    const { route } = parsed;
    if (target && route.spec.name === undefined) invocation.path = [...route.path.slice(0, -1), target];
    return invocation;
  }
}

async function handleIssues(
  invocation: Invocation,
  firstIssues: readonly ParseIssue[],
  issuePolicy: IssuePolicy,
): Promise<Invocation> {
  for (let issues = firstIssues; issues[0] && issuePolicy !== "ignore"; issues = await invocation.fill()) {
    const { errorFor, recover } = await import("../../../core/dispatch/recovery/recover.js");
    if (issuePolicy === "throw") throw await errorFor(issues[0], invocation);
    await recover(invocation, issues);
    // These words, such as the arguments in brackets, did not go through `parseArgs`, so resuming can only drop them.
    invocation.line.faults.length = 0;
  }
  return invocation;
}
