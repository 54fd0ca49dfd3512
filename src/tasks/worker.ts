import type { Builds, Job } from "../build/builds.js";
import type { Host } from "../dispatch/host.js";
import type { Invocation } from "../dispatch/invocation.js";
import { loadShell } from "../shell/index.js";
import type { Finder } from "./finder.js";
import type { Planner } from "./planner.js";
import type { Task } from "./task.js";
import { Trace } from "./trace.js";
import { traitsOf } from "./traits.js";
import type { Build } from "./types.js";

export interface SessionSettings {
  readonly jobs: number;
  readonly keepGoing: boolean;
  readonly dryRun: boolean;
  readonly trace: boolean;
  readonly alwaysMake: boolean;
}

type Body = (invocation: Invocation, args: unknown[]) => Promise<unknown>;

/** Carries out a task whose turn has come, unless it is up to date. */
export class Worker {
  /** The task that each working invocation acts for. */
  readonly working = new WeakMap<Invocation, Task>();
  readonly trace: Trace | undefined;
  private opened: Builds | undefined;

  constructor(
    private readonly host: Host,
    private readonly finder: Finder,
    private readonly planner: Planner,
    private readonly settings: SessionSettings,
  ) {
    const { dryRun, trace, jobs } = settings;
    this.trace = !dryRun && (trace || jobs > 1) ? new Trace(host, trace) : undefined;
  }

  /** Loaded only for a run that has file tasks. */
  async builds(): Promise<Builds> {
    const { Builds } = await import("../build/builds.js");
    this.opened ??= new Builds(this.finder.disk, this.settings.dryRun);
    return this.opened;
  }

  save(): void {
    this.opened?.save();
  }

  /** @param body Runs the hooks and the method. */
  async perform(task: Task, body: Body): Promise<unknown> {
    const { target } = task;
    if (!task.borrowed) this.working.set(task.invocation, task);
    const builds = target && (this.opened ?? (await this.builds()));
    const job = target && builds?.examine(task.prerequisites, target, await this.finder.sourcesOf(target));
    const reason = this.settings.alwaysMake ? "--always-make" : await reasonToRun(task, job);
    if (reason === undefined) return this.trace?.skip(task);
    task.ran = true;
    if (this.settings.dryRun) return void this.host.stdout.write(`would run ${task.name} (${reason})\n`);

    if (task.borrowed) await this.planner.equip(task);
    const { invocation } = task;
    this.working.set(invocation, task);
    const lines = this.settings.jobs > 1 ? (await loadShell()).WholeLines : undefined;
    const output = lines && { stdout: new lines(this.host.stdoutStream), stderr: new lines(this.host.stderr) };
    invocation.output = output;
    const args = argumentsOf(invocation, job && { target: job.target.path, sources: [...job.sources] });
    const run = () => body(invocation, args);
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
}

export function argumentsOf(invocation: Invocation, build: Build | undefined): unknown[] {
  return build ? [build, ...invocation.arguments()] : invocation.arguments();
}

/** Why a task has to run; `undefined` if it is up to date. */
async function reasonToRun(
  { invocation: { route, instance }, neededBy }: Task,
  job: Job | undefined,
): Promise<string | undefined> {
  if (job?.reason) return job.reason;
  const own = traitsOf(route.spec.steps, "upToDate").at(-1);
  if (own) return (await Reflect.apply(own.check, instance, [instance])) ? undefined : "its own test says so";
  if (job) return undefined;
  return neededBy ? `needed by ${neededBy.name}` : "asked for";
}
