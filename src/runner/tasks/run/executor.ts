import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import { halt } from "../../../core/errors/halt.js";
import { CommandError } from "../../../core/errors/index.js";
import { echoPath } from "../../../support/text/escape.js";
import { type FreshnessCheck, inOrder, isRecorded, Scheduler } from "../../engine/index.js";
import { traitsOf } from "../api/traits.js";
import { Trace } from "../output/trace.js";
import type { Commands } from "../plan/commands.js";
import type { Resolver } from "../plan/resolver.js";
import type { PlannedTask } from "../plan/task.js";
import type { Project } from "../project.js";
import type { Bodies } from "./bodies.js";
import { Failures } from "./failures.js";
import { Launcher, type Main } from "./launcher.js";
import type { LockedTask, Recorder } from "./recorder.js";
import type { RunSettings } from "./settings.js";

/** The exit code that a shell gives a program whose reader has gone. */
const BROKEN_PIPE = 141;

type UpToDateTest = (task: never) => unknown;

/** Decides for each task whose turn has come whether it has to run, and answers for the run as a whole. */
export class Executor {
  readonly scheduler: Scheduler<PlannedTask>;
  main: Main | undefined;
  /** What the command line said: the tasks to treat as stale, and the names of its variables. */
  asked = { rerun: new Set<PlannedTask>(), variables: [] as readonly string[] };
  /** Loaded only for a run that has tasks with records. */
  recorder: Recorder | undefined;
  private opening: Promise<Recorder> | undefined;
  /** The tasks that were asked for. */
  named: readonly PlannedTask[] = [];
  readonly launcher: Launcher;
  private readonly failures: Failures;
  readonly trace: Trace | undefined;

  constructor(
    private readonly host: Host,
    private readonly project: Project,
    private readonly resolver: Resolver,
    private readonly commands: Commands,
    private readonly bodies: Bodies,
    private readonly settings: RunSettings,
  ) {
    const { dryRun, trace, jobs, quiet } = settings;
    this.scheduler = new Scheduler((task) => this.take(task), settings);
    this.failures = new Failures(host, (task) => (task === this.main?.task ? "command" : trace ? "full" : "brief"));
    this.launcher = new Launcher(this, host, resolver, bodies, settings);
    this.trace = !dryRun && (trace || (jobs > 1 && !quiet)) ? new Trace(host, trace) : undefined;
  }

  /** A failure has been reported by the time that this throws its `Halt`. */
  async run(tasks: readonly PlannedTask[]): Promise<void> {
    const { host, scheduler } = this;
    this.named = tasks;
    // A loop that never yields is ended by ending the process.
    const atExit = () => {
      if (!process.exitCode && this.isCutShort()) process.exitCode = BROKEN_PIPE;
    };
    if (host.ownsProcess) process.on("exit", atExit);
    const { ok } = await scheduler.run(tasks);
    process.off("exit", atExit);
    await scheduler.idle();
    this.save();
    await this.launcher.finish(ok);
    this.trace?.summary();
    const failures = [...this.failures.fatal];
    if (failures.length && this.settings.keepGoing && !host.aborted) {
      host.stderr.write(`Failed: ${failures.map(([task]) => task.name).join(", ")}\n`);
    }
    if (!ok && !failures.some(([, ending]) => ending.exitCode) && this.isCutShort()) throw halt(BROKEN_PIPE);
    if (failures[0]) throw failures[0][1];
    if (!ok || (this.launcher.services && host.aborted)) throw host.aborted ? host.signal.reason : halt(1);
  }

  save(): void {
    this.recorder?.builds.save();
  }

  openRecorder(): Promise<Recorder> {
    this.opening ??= Promise.all([import("./recording.js"), this.resolver.catalog()]).then(
      async ([{ Recorder }, catalog]) => {
        const settings = { dryRun: this.settings.dryRun, variables: this.asked.variables };
        this.recorder = await new Recorder(catalog, this.project, this.host, this.scheduler, settings).open();
        return this.recorder;
      },
    );
    return this.opening;
  }

  /** A closed stdout ends a run quietly, but only one that had nothing left to do but print has succeeded. */
  private isCutShort(): boolean {
    const { host, scheduler } = this;
    if (!host.aborted || host.signal.reason?.exitCode !== 0) return false;
    return (
      this.bodies.wasCut || inOrder(this.named, () => true).filter((task) => !scheduler.hasSucceeded(task)).length > 1
    );
  }

  /** Most tasks of a large build are fresh by their records alone, and those are passed over without a promise. */
  private take(task: PlannedTask): Promise<unknown> | undefined {
    const { host, settings, recorder } = this;
    if (host.aborted) return Promise.reject(host.signal.reason);
    // A task that is at work may still invoke what it needs to end cleanly.
    if (this.failures.fatal.size && !settings.keepGoing && task.essential) return Promise.reject(halt(1));
    if (!recorder || !isRecorded(task) || task.needed.length || this.launcher.services) return this.perform(task);
    let finding: FreshnessCheck<PlannedTask>;
    try {
      finding = recorder.builds.examine(task);
    } catch {
      // It meets the same error, and has that handled.
      return this.perform(task);
    }
    return finding.stale || this.reasonToRun(task, finding) ? this.perform(task, finding) : this.skip(task, finding);
  }

  private async perform(task: PlannedTask, found?: FreshnessCheck<PlannedTask>): Promise<unknown> {
    const { host, settings } = this;
    let own: Invocation | undefined;
    const command = async () => {
      own ??= await this.commands.of(task);
      this.bodies.working.set(own, task);
      return own;
    };
    const recorder = isRecorded(task) ? (this.recorder ?? (await this.openRecorder())) : undefined;
    let locked: LockedTask | undefined;
    try {
      this.checkNeeded(task);
      let finding = found ?? recorder?.builds.examine(task);
      let reason = await askIfOwn(this.reasonToRun(task, finding), command);
      // What looks like a user's edit may be another runner's work.
      if (recorder && finding && (reason !== undefined || finding.spared) && !settings.dryRun) {
        locked = await recorder.lock(finding);
        if (locked.finding !== finding) reason = await askIfOwn(this.reasonToRun(task, locked.finding), command);
        finding = locked.finding;
      }
      if (reason === undefined) return this.skip(task, finding);
      if (!settings.dryRun) return await this.launcher.start(task, await command(), locked, reason);
      recorder?.builds.postponed.add(task);
      return void host.stdout.write(`would run ${task.name} (${reason})\n`);
    } catch (error) {
      const invocation = await command().catch(() => task.checked);
      return await this.fail(error, task, invocation);
    } finally {
      if (locked) recorder?.unlock(locked);
      if (this.launcher.services) await this.launcher.services.release(task);
    }
  }

  /** Throws the error as the task's handlers leave it, unless they forgive it. */
  async fail(error: unknown, task: PlannedTask, invocation: Invocation): Promise<undefined> {
    const { failures, scheduler, settings } = this;
    try {
      return await failures.take(error, { task, invocation }, scheduler.invokedBy(task).length > 0);
    } finally {
      const isFirst = failures.fatal.size === 1 && failures.fatal.has(task);
      if (isFirst && !settings.keepGoing && !this.host.aborted) this.trace?.waiting();
    }
  }

  /** A path among another task's outputs was taken on trust when the run was planned. */
  private checkNeeded({ needed, prerequisites }: PlannedTask): void {
    const files = needed.length && !this.settings.dryRun ? this.resolver.loaded?.files : undefined;
    if (!files) return;
    const [missing] = prerequisites.length
      ? files.patterns.plain(needed).filter((path) => !files.disk.exists(path))
      : [];
    if (missing !== undefined)
      throw new CommandError(`it needs ${echoPath(missing)}, which its prerequisites have not made`);
    files.warnOfUnmatched(files.patterns.select(needed));
  }

  /** Why a task has to run, or its own test if that decides; `undefined` if it does not have to. */
  private reasonToRun(
    task: PlannedTask,
    finding: FreshnessCheck<PlannedTask> | undefined,
  ): string | UpToDateTest | undefined {
    const { route, neededBy, declared } = task;
    if (this.settings.alwaysMake) return "--always-make";
    if (this.asked.rerun.has(task)) return "--rerun";
    const isTested = finding && !declared?.alwaysRuns;
    if (isTested && finding.stale && !finding.spared) return finding.stale.reason;
    const own = traitsOf(route.spec.steps, "upToDate").at(-1);
    if (own) return own.check;
    if (isTested) return undefined;
    return neededBy ? `needed by ${neededBy.name}` : "asked for";
  }

  private skip(task: PlannedTask, finding: FreshnessCheck<PlannedTask> | undefined): undefined {
    if (finding) this.recorder?.builds.leave(finding);
    if (finding?.spared) return;
    if (this.settings.trace) this.trace?.skip(task);
    else if (task.declared?.inputs && !this.settings.dryRun) this.bodies.status(`skipped ${task.name} (up to date)`);
  }
}

async function askIfOwn(reason: string | UpToDateTest | undefined, command: () => Promise<Invocation>) {
  if (typeof reason !== "function") return reason;
  const { instance } = await command();
  return (await Reflect.apply(reason, instance, [instance])) ? undefined : "its own test says so";
}
