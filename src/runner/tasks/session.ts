import type { Host } from "../../core/dispatch/host/host.js";
import type { Invocation } from "../../core/dispatch/invocation.js";
import { upgraded } from "../../core/dispatch/older-releases.js";
import { CommandError } from "../../core/errors/index.js";
import { callMethod, type Member } from "../../core/model/declared/declarations.js";
import { echoPath, quote } from "../../support/text/escape.js";
import type { Watchlist } from "../engine/index.js";
import type { ShSettings, ShValue } from "../shell/index.js";
import { withDefaults } from "./api/shell-defaults.js";
import type { Need } from "./api/types.js";
import type { Catalog } from "./plan/catalog.js";
import { InvocationFactory, type IssuePolicy } from "./plan/invocation-factory.js";
import { setOptionsFromCode } from "./plan/options.js";
import type { GoalFilter, Goals, Plan } from "./plan/plan.js";
import { Planner, standaloneTask } from "./plan/planner.js";
import { TaskRequest } from "./plan/request.js";
import { Resolver } from "./plan/resolver.js";
import { chainTo, type PlannedTask } from "./plan/task.js";
import type { Project } from "./project.js";
import { type Body, Executor } from "./run/executor.js";
import { TaskRuntime } from "./run/runtime.js";
import { DEFAULT_RUN_SETTINGS } from "./run/settings.js";
import { visibleVariables } from "./run/visible-variables.js";

/** What `invoke` and `execute` were called with. */
interface TaskCall {
  readonly task: Need;
  readonly args: readonly unknown[];
  readonly options: Readonly<Record<string, unknown>>;
}

/**
 * Plans and runs the tasks of one run. Classes from other copies of thrud call `step`, `invoke`, `execute` and `sh`, so
 * the parameters of those four methods must never change.
 */
export class Session {
  /** Read by `checkKnowsStrict`. */
  readonly knowsStrict?: true = true;
  private readonly resolver: Resolver;
  private readonly invocations: InvocationFactory;
  private planner: Planner;
  private readonly executor: Executor;
  /** Queues planning, which is asynchronous: two concurrent plans could both create a node for the same task. */
  private planning: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly host: Host,
    readonly project: Project,
    private readonly settings = DEFAULT_RUN_SETTINGS,
    readonly runtime = new TaskRuntime(host, project, settings),
  ) {
    this.resolver = new Resolver(project, host);
    this.invocations = new InvocationFactory(host);
    this.planner = new Planner(this.resolver, this.invocations);
    this.executor = new Executor(host, project, this.resolver, this.invocations, runtime, settings);
    host.calleeStep = { run: (callee, next) => this.step(callee as Invocation, next) };
  }

  /** Returns the index of everything that can be run or built. */
  catalog(): Promise<Catalog> {
    return this.resolver.catalog();
  }

  /** Plans a run, and checks the values of every task in it. */
  plan(goals: Goals): Promise<Plan> {
    this.invocations.setGoals(goals);
    this.planner = new Planner(this.resolver, this.invocations);
    return planWith(this.planner, goals, "handle");
  }

  /** Makes a plan only for inspection. Missing or invalid values are ignored. */
  previewPlan(goals: Goals): Promise<Plan> {
    const invocations = new InvocationFactory(this.host);
    invocations.setGoals(goals);
    return planWith(new Planner(this.resolver, invocations), goals, "ignore");
  }

  /** Returns a plan for some of another plan's goals. */
  async filter(plan: Plan, filter: GoalFilter): Promise<Plan> {
    this.executor.overrides.variables = plan.goals.variables ?? [];
    const [{ filtered }, recorder] = await Promise.all([import("./goals/filter.js"), this.executor.openRecorder()]);
    const result = filtered(plan, filter, recorder, this.host);
    if (!result.named.length) this.runtime.status("no task is left to run");
    return result;
  }

  /** Runs a plan. If a task fails, this reports the failure and then throws a `Halt`. */
  async run(plan: Plan): Promise<void> {
    const { requests, variables = [] } = plan.goals;
    this.executor.overrides = { rerun: new Set(plan.rerun), variables };
    await this.executor.run(plan.named);
    for (const { requestedOutput, name } of this.settings.dryRun ? [] : requests) {
      if (requestedOutput === undefined || this.resolver.loadedCatalog?.files.disk.has(requestedOutput)) continue;
      throw new CommandError(`${quote(name)} has not made ${echoPath(requestedOutput)}`);
    }
  }

  async clean(): Promise<void> {
    (await import("./run/recording.js")).clean((await this.catalog()).files, this.host, this.settings.dryRun);
  }

  /** Returns the source files that the tasks were loaded from. */
  async modules(): Promise<string[]> {
    return (await import("./run/watching.js")).modulesOf(this.project);
  }

  /** Returns the inputs of all planned tasks, including the tasks that code invoked. */
  async watchlist(began: number): Promise<Watchlist> {
    const { files } = await this.catalog();
    await this.executor.openRecorder();
    return new (await import("./run/watching.js")).Watchlist(this.planner.all, files, began);
  }

  /** Stops the services that were kept running between runs. */
  async stopServices(): Promise<void> {
    for (const { service, removed } of [...this.runtime.services.values()].reverse())
      await service.stop().then(() => removed);
  }

  /** The step that the task decorators add to a command of an ordinary program. */
  async step(invocation: Invocation, next: Body): Promise<unknown> {
    upgraded(invocation);
    if (this.runtime.taskByInvocation.has(invocation)) return next();
    if (invocation.caller) return this.runCallee(invocation, this.taskOf(invocation.caller), next);
    const task = await this.planner.plan(TaskRequest.of(invocation.line), undefined, "handle", invocation);
    this.executor.mainCommand = { task, body: next };
    return this.executor.run([task]);
  }

  /**
   * Runs a command for `context.invoke`, as part of the caller's task. Its body runs every time, and its prerequisites
   * once.
   */
  private async runCallee(callee: Invocation, caller: PlannedTask, next: Body): Promise<unknown> {
    const task = standaloneTask(TaskRequest.of(callee.line), callee);
    this.runtime.taskByInvocation.set(callee, caller);
    this.resolver.loadedCatalog?.files.disk.clearCache();
    for (const request of (await this.resolver.needsOf(task)).requests) {
      if (request.isInferred && chainTo(caller).some(({ id }) => id === request.id)) continue;
      await this.runFor(caller, () => this.planner.plan(request, { ...caller, validated: callee }, "throw"));
    }
    return this.executor.execute(task, caller, next).finally(() => this.saveAfter(caller));
  }

  async invoke(invocation: Invocation, call: TaskCall): Promise<unknown> {
    const caller = this.taskOf(upgraded(invocation));
    return this.runFor(caller, async () => {
      const request = await this.requestFor(call, caller);
      if (!request) return undefined;
      const keys = Object.keys(call.options);
      const task = await this.planner.plan(request, caller, "throw");
      if (!keys.length) return task;
      const isNew = task.validated.line === request.parsed;
      const requested = isNew ? task.validated : await this.invocations.create(request, task.validated, "throw");
      (await import("./plan/late-options.js")).checkOptions(task, requested, keys);
      return task;
    });
  }

  private async runFor(caller: PlannedTask, plan: () => Promise<PlannedTask | undefined>): Promise<unknown> {
    const planned = this.planning.then(plan);
    this.planning = planned.catch(() => {});
    const task = await planned;
    try {
      return task && (await this.executor.invoke(caller, task));
    } finally {
      await this.saveAfter(caller);
    }
  }

  /**
   * Saves the records if the caller is a command without task decorators, which has no step to save them when it ends.
   */
  private async saveAfter(caller: PlannedTask): Promise<void> {
    const { executor } = this;
    if (caller === executor.mainCommand?.task && !executor.mainCommand.body) await executor.save();
  }

  async execute(invocation: Invocation, call: TaskCall): Promise<unknown> {
    const caller = this.taskOf(upgraded(invocation));
    const request = await this.requestFor(call, caller, true);
    if (!request) return undefined;
    const callee = await this.invocations.create(request, caller.validated, "throw");
    this.runtime.taskByInvocation.set(callee, caller);
    callee.task.output = invocation.task.output;
    callee.task.signal = invocation.task.signal;
    callee.closing = invocation.closing;
    const task = standaloneTask(request, callee);
    await this.resolver.prepare(task);
    const body: Body = async (args) => callMethod(callee.instance, callee.route.spec.body as Member, args);
    return this.executor.execute(task, caller, body);
  }

  sh(invocation: Invocation, template: TemplateStringsArray, values: readonly ShValue[], settings: ShSettings) {
    const { executor, runtime } = this;
    const task = runtime.taskByInvocation.get(invocation);
    const added = executor.recorder?.locks.envFor(task) ?? {};
    const visible = task?.cache && visibleVariables(task, invocation.route, executor.overrides.variables);
    const whole = { strict: visible !== undefined, ...withDefaults(invocation, settings) };
    return runtime.sh(upgraded(invocation), template, values, whole, { added, visible });
  }

  private async requestFor(
    { task, args, options }: TaskCall,
    caller: PlannedTask,
    allowsSelf = false,
  ): Promise<TaskRequest | undefined> {
    // The caller may have written files since the disk cache was filled.
    this.resolver.loadedCatalog?.files.disk.clearCache();
    const texts = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1).flat();
    const request = await this.resolver.find(
      task,
      caller,
      texts.map((arg) => (arg instanceof Date ? arg.toJSON() : String(arg))),
      allowsSelf,
    );
    if (request) setOptionsFromCode(request.parsed, options);
    return request;
  }

  /**
   * Returns the task that an invocation belongs to. A command without task decorators becomes a task when it first
   * invokes a task.
   */
  private taskOf(invocation: Invocation): PlannedTask {
    const { executor } = this;
    const known = this.runtime.taskByInvocation.get(invocation);
    if (known) return known;
    if (invocation.caller) return this.taskOf(invocation.caller);
    const task = this.planner.addRunning(new TaskRequest(invocation.route, undefined, invocation.line), invocation);
    this.runtime.taskByInvocation.set(invocation, task);
    executor.mainCommand ??= { task };
    return task;
  }
}

async function planWith(planner: Planner, goals: Goals, issuePolicy: IssuePolicy): Promise<Plan> {
  const named: PlannedTask[] = [];
  for (const request of goals.requests) named.push(await planner.plan(request, undefined, issuePolicy));
  const tasks = Object.freeze(planner.all);
  const rerun = (goals.rerun ?? []).flatMap((request) => {
    // A name without arguments matches the task whatever its arguments are.
    const anyArguments = !request.target && !request.parsed.positionals.length;
    const found = tasks.filter(({ id, route }) => id === request.id || (anyArguments && route === request.route));
    if (found.length) return found;
    const problem = `--rerun names ${quote(request.name)}, which is no part of this run`;
    throw new CommandError(`${problem}\n  Name it among the tasks too.`, { exitCode: 2 });
  });
  return Object.freeze({ named: Object.freeze(named), tasks, rerun: Object.freeze(rerun), goals });
}
