import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import { perform } from "../../../core/dispatch/perform.js";
import { halt } from "../../../core/errors/halt.js";
import { CommandError } from "../../../core/errors/index.js";
import { orElse } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import { isRecorded, Scheduler, topologicalOrder } from "../../engine/index.js";
import { serviceOf, traitsOf } from "../api/traits.js";
import type { InputCheck } from "../goals/input-check.js";
import { Trace } from "../output/trace.js";
import type { InvocationFactory } from "../plan/invocation-factory.js";
import type { Resolver } from "../plan/resolver.js";
import type { PlannedTask } from "../plan/task.js";
import type { Project } from "../project.js";
import type { Services } from "../services/services.js";
import { DeferredServices, isService } from "./deferred-services.js";
import { Failures } from "./failures.js";
import type { Recorder, TaskCheck } from "./recorder.js";
import type { TaskRuntime } from "./runtime.js";
import type { RunSettings } from "./settings.js";
import { ShellLines } from "./shell-lines.js";
import type { BodyEnd, TaskBuild } from "./task-build.js";
import type { TaskCache } from "./task-cache.js";
import type { TaskLock } from "./task-locks.js";
import type { TaskLog } from "./task-log.js";
import type { VanishedOutputs } from "./vanished-outputs.js";

/** The exit code that a shell reports for a program whose output pipe was closed. */
const BROKEN_PIPE = 141;

/** Runs a command's hooks and body. `args` replaces the arguments that the body would otherwise get. */
export type Body = (args?: unknown[]) => Promise<unknown>;

/** The function that was passed to `@upToDate`. */
type UpToDateTest = (task: never) => unknown;

/** Runs the tasks of a plan. `runTask` shows everything that happens to one task, in order. */
export class Executor {
  readonly scheduler: Scheduler<PlannedTask>;
  /**
   * In a program other than the runner: the command that the user typed, and the function that continues its dispatch.
   */
  mainCommand: { readonly task: PlannedTask; readonly body?: Body } | undefined;
  /** From the command line: the tasks to treat as stale, and the names of the variables that it sets. */
  overrides = { rerun: new Set<PlannedTask>(), variables: [] as readonly string[] };
  /** Loaded only for a run that has tasks with records. */
  recorder: Recorder | undefined;
  private recorderLoading: Promise<Recorder> | undefined;
  private inputCheck: InputCheck | undefined;
  private cacheLoading: Promise<TaskCache> | undefined;
  /** Loaded only for a run that has services. */
  private services: Services | undefined;
  /** Loaded only for a parallel run in which a plain task comes before a task with a record. */
  private vanishedOutputs: VanishedOutputs | undefined;
  /** The tasks that were asked for. */
  private named: readonly PlannedTask[] = [];
  /** The tasks that each body has run with `execute` or `context.invoke`. */
  private readonly executed = new Map<PlannedTask, PlannedTask[]>();
  private readonly deferredServices: DeferredServices;
  private readonly failures: Failures;
  private readonly trace: Trace | undefined;

  constructor(
    private readonly host: Host,
    private readonly project: Project,
    private readonly resolver: Resolver,
    private readonly invocations: InvocationFactory,
    private readonly runtime: TaskRuntime,
    private readonly settings: RunSettings,
  ) {
    const { dryRun, trace, jobs, quiet } = settings;
    this.scheduler = new Scheduler(
      (task) => this.vanishedOutputs?.around(task, () => this.skipOrRun(task)) ?? this.skipOrRun(task),
      settings,
    );
    this.deferredServices = new DeferredServices(this.scheduler, jobs);
    this.failures = new Failures(host, (task) =>
      task === this.mainCommand?.task ? "command" : trace ? "full" : "brief",
    );
    this.trace = !dryRun && (trace || (jobs > 1 && !quiet)) ? new Trace(runtime.print, trace) : undefined;
  }

  /** Runs tasks and their prerequisites. If a task fails, this reports the failure and then throws a `Halt`. */
  async run(tasks: readonly PlannedTask[]): Promise<void> {
    const { host, scheduler } = this;
    this.named = tasks;
    if (this.settings.straceLog) await this.checkInputs(this.settings.straceLog);
    if (this.settings.jobs > 1 && !this.settings.dryRun) await this.watchForVanishedOutputs();
    // A body that prints in an endless loop is stopped by `process.exit`, which skips the code below.
    const atExit = () => {
      if (!process.exitCode && this.wasCutShort()) process.exitCode = BROKEN_PIPE;
    };
    if (host.ownsProcess) process.on("exit", atExit);
    const { ok } = await scheduler.run(tasks);
    process.off("exit", atExit);
    await scheduler.idle();
    await this.save();
    if (this.services || this.runtime.services.size) await (await this.openServices()).finish(ok);
    this.trace?.summary();
    const failures = [...this.failures.fatal];
    if (failures.length && this.settings.keepGoing && !host.aborted) {
      host.stderr.write(`Failed: ${failures.map(([task]) => task.name).join(", ")}\n`);
    }
    if (!ok && !failures.some(([, result]) => result.exitCode) && this.wasCutShort()) throw halt(BROKEN_PIPE);
    if (failures[0]) throw failures[0][1];
    if (!ok || (this.services && host.aborted)) throw host.aborted ? host.signal.reason : halt(1);
  }

  /** Checks, locks, runs and records one task, once its prerequisites are done. */
  private async runTask(task: PlannedTask, firstCheck?: TaskCheck): Promise<unknown> {
    const { dryRun } = this.settings;
    const recorder = isRecorded(task) ? await this.openRecorder() : undefined;
    const getInvocation = this.lazyInvocation(task);
    let lock: TaskLock | undefined;
    try {
      // Check whether the task has to run.
      this.checkNeededFiles(task);
      let check = firstCheck ?? recorder?.check(task);
      let reason = await resolveReason(this.reasonToRun(task, check), getInvocation);

      // Lock the task and check again. An output that looked stale, or edited by the user, may be another runner's
      // work.
      if (recorder && check && (reason !== undefined || check.protectedBecause) && !dryRun) {
        lock = await recorder.lock(check);
        const secondCheck = await recorder.checkAgain(check, lock);
        if (secondCheck !== check) reason = await resolveReason(this.reasonToRun(task, secondCheck), getInvocation);
        check = secondCheck;
      }
      if (reason === undefined) return this.skip(task, check);

      // Restore the task from the cache, if that has its result.
      const cached =
        task.cache && !this.settings.noCache ? (await this.openCache()).open(check as TaskCheck) : undefined;
      const source = this.forcedBy(task) ? undefined : cached;
      if (dryRun) return this.printWouldRun(task, reason, await source?.canRestore());
      const invocation = await getInvocation();
      if (source && lock && (await source.restore(lock, invocation))) return undefined;
      if (source && check) check = recorder?.checkAfterRestore(check);

      // Store "started", run the body, and store the result.
      const lines = new ShellLines();
      let build: TaskBuild | undefined;
      let value: unknown;
      let checkInputs: (() => void) | undefined;
      this.trace?.start(task, reason);
      try {
        build = lock && recorder?.start(check as TaskCheck, lock, invocation, this.forcedBy(task) !== undefined);
        const args = build?.begin();
        this.inputCheck?.begin(task);
        value = await this.runBody(task, invocation, args, lines, cached?.log);
        checkInputs = check && this.inputCheck?.end(check);
        build?.verify();
      } catch (error) {
        build?.fail(this.bodyEndOf(task, lines));
        this.trace?.end(task, false);
        throw error;
      }
      if (build) recorder?.finish(task, build, this.bodyEndOf(task, lines));
      this.trace?.end(task, true);
      checkInputs?.();
      if (build && !this.vanishedOutputs?.hasLostOutputs(task)) await cached?.store(build, invocation);
      return value;
    } catch (error) {
      return await this.fail(error, task, await getInvocation().catch(() => task.validated));
    } finally {
      // Unlock the task, and stop the services that no other task needs.
      lock?.release();
      if (this.services) await this.services.release(task);
    }
  }

  /** Runs a task, with its prerequisites, from the body of `caller`. */
  invoke(caller: PlannedTask, task: PlannedTask): Promise<unknown> {
    if (isService(task)) this.deferredServices.want(task);
    return this.scheduler.invoke(caller, task);
  }

  /**
   * Runs a task's body as part of another task, even if it is up to date. The record is still written, so that a body
   * that is killed halfway leaves its task stale.
   */
  async execute(task: PlannedTask, runningTask: PlannedTask, body: Body): Promise<unknown> {
    const recorder = isRecorded(task) ? await this.openRecorder() : undefined;
    const check = recorder?.check(task);
    const lock = check && (await recorder?.lock(check, runningTask));
    this.executed.set(runningTask, [...(this.executed.get(runningTask) ?? []), task]);
    const lines = new ShellLines();
    let build: TaskBuild | undefined;
    try {
      build = lock && recorder?.start(await recorder.checkAgain(check, lock), lock, task.validated);
      const value = await this.runWithLines(task, task.validated, body, build?.begin(), lines);
      build?.verify();
      if (build) recorder?.finish(task, build, this.bodyEndOf(task, lines));
      return value;
    } catch (error) {
      build?.fail(this.bodyEndOf(task, lines));
      throw error;
    } finally {
      lock?.release();
    }
  }

  /** Writes the records, and waits for the uploads to the cache. */
  async save(): Promise<void> {
    this.recorder?.save();
    await (await this.cacheLoading)?.finish();
  }

  openRecorder(): Promise<Recorder> {
    this.recorderLoading ??= Promise.all([import("./recording.js"), this.resolver.catalog()]).then(
      async ([{ Recorder }, catalog]) => {
        const settings = { dryRun: this.settings.dryRun, variables: this.overrides.variables, ranBy: this.ranBy };
        this.recorder = await new Recorder(catalog, this.project, this.host, this.scheduler, settings).open();
        return this.recorder;
      },
    );
    return this.recorderLoading;
  }

  /**
   * Called by the scheduler. A task that is up to date by its record is skipped without a promise.
   * Together with the scheduler's support for that, this saves 16% of the instructions on 10,000 up-to-date targets.
   */
  private skipOrRun(task: PlannedTask): Promise<unknown> | undefined {
    const { host, settings, recorder } = this;
    if (host.aborted) return Promise.reject(host.signal.reason);
    // After a failure, a task that is still running may invoke others in order to end cleanly.
    if (this.failures.fatal.size && !settings.keepGoing && task.failsRun) return Promise.reject(halt(1));
    if (this.deferredServices.isInUse || isService(task)) return this.runAfterServices(task);
    if (!recorder || !isRecorded(task) || task.neededFiles.length || this.services) return this.runTask(task);
    let check: TaskCheck;
    try {
      check = recorder.check(task);
    } catch {
      // `runTask` gets the same error, and passes it to the task's handlers.
      return this.runTask(task);
    }
    return check.stale || this.reasonToRun(task, check) ? this.runTask(task, check) : this.skip(task, check);
  }

  /** Puts off a service that may not be needed. Any other task first starts those that it needs, unless it is fresh. */
  private async runAfterServices(task: PlannedTask): Promise<unknown> {
    const { deferredServices, named, runtime } = this;
    const recorder = isRecorded(task) ? await this.openRecorder() : undefined;
    // If the check throws, `runTask` gets the same error.
    const check = orElse(undefined, () => recorder?.check(task));
    const isAskedFor = named.includes(task) || runtime.services.has(task.id) || this.forcedBy(task) !== undefined;
    // Dependants compare a service by its record, so that has to be up to date.
    const hasCurrentRecord = !recorder || (check !== undefined && !check.stale);
    if (isService(task) && !isAskedFor && hasCurrentRecord && deferredServices.defer(task)) return undefined;
    const started = this.reasonToRun(task, check) === undefined ? undefined : await deferredServices.startFor(task);
    if (started && !started.ok) throw started.error;
    return this.runTask(task, started ? undefined : check);
  }

  /** Runs a task's body with the services that it needs, and with its own output streams if tasks run in parallel. */
  private async runBody(
    task: PlannedTask,
    invocation: Invocation,
    args: unknown[] | undefined,
    lines: ShellLines,
    log?: TaskLog,
  ) {
    const { jobs, output: style } = this.settings;
    const body: Body =
      (task === this.mainCommand?.task && this.mainCommand.body) || ((bodyArgs) => perform(invocation, bodyArgs));
    const work = () => this.runWithLines(task, invocation, body, args, lines);
    const service = serviceOf(task.route.spec.steps);
    // This resolves once the service is ready, while its body keeps running.
    if (service) return (await this.openServices()).start(task, invocation, service, work);
    const guarded = () => this.services?.guard(task, invocation, work) ?? work();
    const hasOwnStreams = jobs > 1 || style !== "lines" || log !== undefined;
    const value = await (hasOwnStreams
      ? this.runtime.withOwnStreams(invocation, { name: task.name, style, onOutput: log?.add }, guarded)
      : guarded());
    this.services?.check(task);
    return value;
  }

  /** Runs a body, and waits for the shell lines that it has started. */
  private async runWithLines(
    task: PlannedTask,
    invocation: Invocation,
    body: Body,
    args: unknown[] | undefined,
    lines: ShellLines,
  ) {
    this.runtime.lines.set(invocation, lines);
    try {
      const value = await body(args ?? invocation.arguments()).catch(async (error) => {
        // Shell lines of a failed body may still write files, which belong in the task's record.
        if (isRecorded(task)) await lines.waitForAll().catch(() => {});
        throw error;
      });
      await lines.waitForAll();
      return value;
    } finally {
      this.runtime.lines.delete(invocation);
      if (!isRecorded(task)) this.resolver.loadedCatalog?.files.markUntrackedWrites();
    }
  }

  /** Returns a function that returns the task's own invocation, constructing it on first use. */
  private lazyInvocation(task: PlannedTask): () => Promise<Invocation> {
    let invocation: Invocation | undefined;
    return async () => {
      invocation ??= await this.invocations.forRunning(task);
      this.runtime.taskByInvocation.set(invocation, task);
      return invocation;
    };
  }

  private readonly ranBy = (caller: PlannedTask) => [
    ...this.scheduler.invokedBy(caller),
    ...(this.executed.get(caller) ?? []),
  ];

  private bodyEndOf(task: PlannedTask, lines: ShellLines): BodyEnd {
    const { ranBy } = this;
    const reached = new Set(ranBy(task));
    for (const other of reached) for (const next of [...other.prerequisites, ...ranBy(other)]) reached.add(next);
    return { invoked: [...reached], hasLateFailure: lines.hasLateFailure };
  }

  /** Passes an error to the task's handlers, and throws the result unless they end the task successfully. */
  private async fail(error: unknown, task: PlannedTask, invocation: Invocation): Promise<undefined> {
    const { failures, scheduler, settings } = this;
    try {
      return await failures.handle(error, { task, invocation }, scheduler.invokedBy(task).length > 0);
    } finally {
      const isFirst = failures.fatal.size === 1 && failures.fatal.has(task);
      if (isFirst && !settings.keepGoing && !this.host.aborted) this.trace?.waiting();
    }
  }

  /** Checks that the needed files exist. Planning could not check the paths that lie among another task's outputs. */
  private checkNeededFiles({ neededFiles, prerequisites }: PlannedTask): void {
    const files = neededFiles.length && !this.settings.dryRun ? this.resolver.loadedCatalog?.files : undefined;
    if (!files) return;
    const [missing] = prerequisites.length
      ? files.patterns.plainPaths(neededFiles).filter((path) => !files.disk.exists(path))
      : [];
    if (missing !== undefined)
      throw new CommandError(`it needs ${echoPath(missing)}, which its prerequisites have not made`);
    files.warnOfUnmatched(files.patterns.select(neededFiles));
  }

  /** Returns why a task has to run, or its `@upToDate` test if that decides, or `undefined` if it is up to date. */
  private reasonToRun(task: PlannedTask, check: TaskCheck | undefined): string | UpToDateTest | undefined {
    const { route, neededBy, declared } = task;
    const flag = this.forcedBy(task);
    if (flag) return flag;
    const usesRecord = check && !declared?.alwaysRuns;
    if (usesRecord && check.stale && !check.protectedBecause) return check.stale.reason;
    const upToDate = traitsOf(route.spec.steps, "upToDate").at(-1);
    if (upToDate) return upToDate.check;
    if (usesRecord) return undefined;
    return neededBy ? `needed by ${neededBy.name}` : "asked for";
  }

  private forcedBy(task: PlannedTask): string | undefined {
    if (this.settings.alwaysMake) return "--always-make";
    return this.overrides.rerun.has(task) ? "--rerun" : undefined;
  }

  private skip(task: PlannedTask, check: TaskCheck | undefined): undefined {
    if (check) this.recorder?.skip(check);
    if (check?.protectedBecause) return;
    const edited = task.declared && check?.record?.outputs.filter(({ origin }) => origin === "edited");
    const more = edited && edited.length > 1 ? ` and ${edited.length - 1} more` : "";
    const why = edited?.[0] ? `kept your edit to ${echoPath(edited[0].stamp.path)}${more}` : "up to date";
    if (this.settings.trace) this.trace?.skip(task, why);
    else if ((task.declared?.inputs || edited?.length) && !this.settings.dryRun)
      this.runtime.status(`skipped ${task.name} (${why})`);
  }

  private printWouldRun(task: PlannedTask, reason: string, isStored = false): undefined {
    if (isRecorded(task)) this.recorder?.wouldRun(task);
    this.host.stdout.write(`would ${isStored ? "restore" : "run"} ${task.name} (${reason})\n`);
  }

  /**
   * Whether a closed stdout stopped the run while it still had work to do. Such a run ends quietly, but counts as a
   * success only if it had nothing left to do but print.
   */
  private wasCutShort(): boolean {
    const { host, scheduler } = this;
    if (!host.aborted || host.signal.reason?.exitCode !== 0) return false;
    return (
      this.runtime.wasLineInterrupted ||
      topologicalOrder(this.named, () => true).filter((task) => !scheduler.hasSucceeded(task)).length > 1
    );
  }

  private async watchForVanishedOutputs(): Promise<void> {
    const order = topologicalOrder(this.named, () => true);
    const firstPlain = order.findIndex((task) => !isRecorded(task));
    if (firstPlain < 0 || order.findLastIndex(isRecorded) < firstPlain) return;
    const [{ VanishedOutputs }, { files }] = await Promise.all([import("./recording.js"), this.resolver.catalog()]);
    this.vanishedOutputs = new VanishedOutputs(files, this.scheduler, order, this.overrides.rerun);
  }

  private async checkInputs(log: string): Promise<void> {
    const [{ InputCheck }, recorder] = await Promise.all([import("../goals/input-check.js"), this.openRecorder()]);
    this.inputCheck = new InputCheck(log, this.named, recorder);
    for (const goal of this.inputCheck.goals) this.overrides.rerun.add(goal);
  }

  private openCache(): Promise<TaskCache> {
    const { host, runtime, ranBy, trace, settings } = this;
    const explain = (task: PlannedTask, reason: string) => trace?.notStored(task, reason);
    this.cacheLoading ??= Promise.all([import("./task-cache.js"), this.resolver.catalog(), this.openRecorder()]).then(
      ([{ TaskCache }, catalog, recorder]) =>
        new TaskCache({ host, catalog, recorder, runtime, style: settings.output, ranBy, explain }),
    );
    return this.cacheLoading;
  }

  private async openServices(): Promise<Services> {
    const { Services } = await import("../services/services.js");
    if (this.services) return this.services;
    const { host, runtime, scheduler, named, mainCommand } = this;
    const { output: style, watch } = this.settings;
    const signatureOf = watch ? async (task: PlannedTask) => (await this.openRecorder()).signatureOf(task) : undefined;
    this.services = new Services({ host, runtime, scheduler, style, named, signatureOf, fail: this.fail.bind(this) });
    if (mainCommand && !mainCommand.body) this.services.finishAfter(mainCommand.task.validated);
    return this.services;
  }
}

async function resolveReason(reason: string | UpToDateTest | undefined, getInvocation: () => Promise<Invocation>) {
  if (typeof reason !== "function") return reason;
  const { instance } = await getInvocation();
  return (await Reflect.apply(reason, instance, [instance])) ? undefined : "its own test says so";
}
