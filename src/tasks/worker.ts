import { type Builds, type Job, Scheduler } from "../build/index.js";
import type { Host } from "../dispatch/host.js";
import type { Invocation } from "../dispatch/invocation.js";
import { perform } from "../dispatch/perform.js";
import { halt } from "../errors/halt.js";
import { loadShell } from "../shell/index.js";
import type { Commands } from "./commands.js";
import { Failures } from "./failures.js";
import type { Finder } from "./finder.js";
import type { PlannedTask } from "./task.js";
import { Trace } from "./trace.js";
import { traitsOf } from "./traits.js";
import type { Build } from "./types.js";

export interface RunSettings {
  readonly jobs: number;
  readonly keepGoing: boolean;
  readonly dryRun: boolean;
  readonly trace: boolean;
  readonly alwaysMake: boolean;
}

/** How dispatch goes on with a command, once its steps allow it. */
export type Next = (args?: unknown[]) => Promise<unknown>;

/** Carries out each task whose turn has come, unless it is up to date. */
export class Worker {
  readonly scheduler: Scheduler<PlannedTask>;
  /** The task that each working command acts for. */
  readonly working = new WeakMap<Invocation, PlannedTask>();
  /** In an ordinary program, the command that dispatch is running, and how to go on with it. */
  main: { readonly task: PlannedTask; readonly next?: Next } | undefined;
  private readonly failures: Failures;
  private readonly trace: Trace | undefined;
  private opened: Builds | undefined;

  constructor(
    private readonly host: Host,
    private readonly finder: Finder,
    private readonly commands: Commands,
    private readonly settings: RunSettings,
  ) {
    const { dryRun, trace, jobs } = settings;
    this.scheduler = new Scheduler((task) => this.perform(task), settings);
    this.failures = new Failures(host, (task) => (task === this.main?.task ? "command" : trace ? "full" : "brief"));
    this.trace = !dryRun && (trace || jobs > 1) ? new Trace(host, trace) : undefined;
  }

  /** A failure has been reported by the time that this throws its `Halt`. */
  async run(tasks: readonly PlannedTask[]): Promise<void> {
    const { host, scheduler } = this;
    const { ok } = await scheduler.run(tasks);
    await scheduler.idle();
    this.save();
    this.trace?.summary();
    const failures = [...this.failures.fatal];
    if (failures.length && this.settings.keepGoing && !host.aborted) {
      host.stderr.write(`Failed: ${failures.map(([task]) => task.name).join(", ")}\n`);
    }
    if (failures[0]) throw failures[0][1];
    if (!ok) throw host.aborted ? host.signal.reason : halt(1);
  }

  /** Loaded only for a run that has file tasks. */
  async builds(): Promise<Builds> {
    const { Builds } = await import("./files.js");
    this.opened ??= new Builds(this.finder.disk, this.settings.dryRun);
    return this.opened;
  }

  save(): void {
    this.opened?.save();
  }

  /** Runs a file task's body as a recorded build. */
  async build(job: Job, body: () => Promise<unknown>): Promise<unknown> {
    const { host } = this;
    const cleaningUp = host.aborted;
    return (await this.builds()).perform(job, async () => {
      const result = await body();
      // A body that stops early because it was told to has not built its target.
      if (host.aborted && !cleaningUp) throw host.signal.reason;
      return result;
    });
  }

  private async perform(task: PlannedTask): Promise<unknown> {
    const { host, settings } = this;
    const { target } = task;
    if (host.aborted) throw host.signal.reason;
    // A task that is at work may still invoke what it needs to end cleanly.
    if (this.failures.fatal.size && !settings.keepGoing && task.essential) throw halt(1);
    let own: Invocation | undefined;
    const command = async () => {
      own ??= await this.commands.of(task);
      this.working.set(own, task);
      return own;
    };
    try {
      const builds = target && (this.opened ?? (await this.builds()));
      const job = target && builds?.examine(task.prerequisites, target, await this.finder.sourcesOf(target));
      const reason = settings.alwaysMake ? "--always-make" : await reasonToRun(task, job, command);
      if (reason === undefined) return this.trace?.skip(task);
      builds?.ran.add(task);
      if (settings.dryRun) return void host.stdout.write(`would run ${task.name} (${reason})\n`);
      return await this.runBody(task, await command(), job, reason);
    } catch (error) {
      const invocation = await command().catch(() => task.checked);
      return this.failures.take(error, { task, invocation }, this.scheduler.invokedBy(task).length > 0);
    }
  }

  private async runBody(task: PlannedTask, invocation: Invocation, job: Job | undefined, reason: string) {
    const { host, main } = this;
    const lines = this.settings.jobs > 1 ? (await loadShell()).WholeLines : undefined;
    const output = lines && { stdout: new lines(host.stdoutStream), stderr: new lines(host.stderr) };
    invocation.output = output;
    const args = argumentsOf(invocation, job && { target: job.target.path, sources: [...job.sources] });
    const run = () => (task === main?.task && main.next ? main.next(args) : perform(invocation, args));
    let ok = false;
    this.trace?.start(task, reason);
    try {
      const value = await (job ? this.build(job, run) : run());
      ok = true;
      return value;
    } finally {
      output?.stdout.flush();
      output?.stderr.flush();
      invocation.output = undefined;
      this.finder.disk.forget();
      this.trace?.end(task, ok);
    }
  }
}

export function argumentsOf(invocation: Invocation, build: Build | undefined): unknown[] {
  return build ? [build, ...invocation.arguments()] : invocation.arguments();
}

/** Why a task has to run; `undefined` if it is up to date. */
async function reasonToRun({ route, neededBy }: PlannedTask, job: Job | undefined, command: () => Promise<Invocation>) {
  if (job?.reason) return job.reason;
  const own = traitsOf(route.spec.steps, "upToDate").at(-1);
  if (own) {
    const { instance } = await command();
    return (await Reflect.apply(own.check, instance, [instance])) ? undefined : "its own test says so";
  }
  if (job) return undefined;
  return neededBy ? `needed by ${neededBy.name}` : "asked for";
}
