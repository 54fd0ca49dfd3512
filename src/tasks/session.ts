import type { Host } from "../dispatch/host.js";
import type { Invocation } from "../dispatch/invocation.js";
import { perform } from "../dispatch/perform.js";
import { halt } from "../errors/halt.js";
import type { Member } from "../model/declarations.js";
import { call } from "../model/declarations.js";
import type { Route } from "../model/route.js";
import { fs, path } from "../system/node.js";
import type { Builds, Job } from "./builds.js";
import { Disk } from "./disk.js";
import { Finder } from "./finder.js";
import { takeFromCode } from "./options.js";
import { Planner } from "./planner.js";
import { Scheduler } from "./scheduler.js";
import type { Shell } from "./sh.js";
import type { Task } from "./task.js";
import { Trace } from "./trace.js";
import { traitsOf } from "./traits.js";
import type { Build, Need, ShSettings, ShValue } from "./types.js";
import { Wish } from "./wish.js";

export interface SessionSettings {
  readonly jobs: number;
  readonly keepGoing: boolean;
  readonly dryRun: boolean;
  readonly trace: boolean;
  readonly alwaysMake: boolean;
}

/** What `invoke` and `execute` were called with. */
interface Call {
  readonly task: Need;
  readonly args: readonly unknown[];
  readonly options: Readonly<Record<string, unknown>>;
}

type Next = (args?: unknown[]) => Promise<unknown>;

const ORDINARY: SessionSettings = { jobs: 1, keepGoing: false, dryRun: false, trace: false, alwaysMake: false };

/** The tasks of one run: it has them planned and scheduled, and carries each out. */
export class Session {
  readonly disk: Disk;
  readonly finder: Finder;
  readonly planner: Planner;
  private readonly scheduler: Scheduler;
  private readonly trace: Trace | undefined;
  /** The task that each working invocation acts for. */
  private readonly working = new WeakMap<Invocation, Task>();
  /** In an ordinary program, the command that dispatch is running, and how to go on with it. */
  private main: { readonly task: Task; readonly next?: Next } | undefined;
  /** Planning awaits, and two plans at once would take each other's unfinished tasks for a cycle. */
  private planning: Promise<unknown> = Promise.resolve();
  private opened: Builds | undefined;
  private shell: Promise<Shell> | undefined;

  constructor(
    private readonly host: Host,
    root: Route,
    folder: string,
    private readonly settings = ORDINARY,
  ) {
    this.disk = new Disk(folder);
    this.finder = new Finder(root, this.disk);
    this.planner = new Planner(host, this.finder);
    this.trace =
      !settings.dryRun && (settings.trace || settings.jobs > 1) ? new Trace(host, settings.trace) : undefined;
    const settle = async (error: unknown, task: Task, origin: Task) => {
      const style = origin === this.main?.task ? "command" : settings.trace ? "full" : "brief";
      return (await import("./failure.js")).settleFailure(error, task, origin, style);
    };
    this.scheduler = new Scheduler(host, { perform: (task) => this.perform(task), settle }, settings);
  }

  /** Loaded only for a run that has file tasks. */
  async builds(): Promise<Builds> {
    const { Builds } = await import("./builds.js");
    this.opened ??= new Builds(this.disk, this.settings.dryRun);
    return this.opened;
  }

  /** Runs planned tasks. A failure has been reported by the time that this throws its `Halt`. */
  async run(tasks: readonly Task[]): Promise<void> {
    const unfinished = await this.scheduler.runAll(tasks);
    await this.scheduler.idle();
    this.opened?.save();
    this.trace?.summary();
    const failures = [...this.scheduler.failures].filter(([, end]) => end.exitCode !== 0);
    if (failures.length && this.settings.keepGoing && !this.host.aborted)
      this.host.stderr.write(`Failed: ${failures.map(([task]) => task.name).join(", ")}\n`);
    if (failures[0]) throw failures[0][1];
    if (unfinished) throw this.host.aborted ? this.host.signal.reason : halt(1);
  }

  /** The step that the task decorators add to a command of an ordinary program. */
  async step(invocation: Invocation, next: Next): Promise<unknown> {
    if (this.working.has(invocation)) return next();
    const task = await this.planner.plan(Wish.of(invocation.line), undefined, "handle", invocation);
    this.main = { task, next };
    return this.run([task]);
  }

  async invoke(invocation: Invocation, asked: Call): Promise<unknown> {
    const caller = this.taskOf(invocation);
    const planned = this.planning.then(async () => {
      const wish = await this.wishFor(asked, caller);
      return wish && this.planner.plan(wish, caller, "throw");
    });
    this.planning = planned.catch(() => {});
    const task = await planned;
    try {
      return task && (await this.scheduler.invoke(caller, task));
    } finally {
      // Such a command has no step whose end would do it.
      if (caller === this.main?.task && !this.main.next) this.opened?.save();
    }
  }

  async execute(invocation: Invocation, asked: Call): Promise<unknown> {
    const caller = this.taskOf(invocation);
    const wish = await this.wishFor(asked, caller);
    if (!wish) return undefined;
    const callee = await this.planner.fill(wish, undefined, caller, "throw");
    this.working.set(callee, caller);
    callee.output = invocation.output;
    const { target } = wish;
    if (target) fs.mkdirSync(path.dirname(this.disk.locate(target.path)), { recursive: true });
    const args = argumentsOf(callee, target && { target: target.path, sources: await this.finder.sourcesOf(target) });
    return call(callee.instance, callee.route.spec.body as Member, args);
  }

  async sh(invocation: Invocation, template: TemplateStringsArray, values: readonly ShValue[], settings: ShSettings) {
    this.shell ??= import("./sh.js").then(({ Shell }) => new Shell(this.disk.folder));
    return (await this.shell).run(invocation, template, values, settings);
  }

  private async wishFor({ task, args, options }: Call, caller: Task): Promise<Wish | undefined> {
    // The caller may have written files since anything was last looked at.
    this.disk.forget();
    const texts = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1).flat();
    const wish = await this.finder.find(
      task,
      caller,
      texts.map((arg) => (arg instanceof Date ? arg.toJSON() : String(arg))),
    );
    if (wish) takeFromCode(wish.line, options);
    return wish;
  }

  /** A command that has no task decorator becomes a task when it first invokes one. */
  private taskOf(invocation: Invocation): Task {
    const known = this.working.get(invocation);
    if (known) return known;
    const wish = new Wish(invocation.route, undefined, invocation.line);
    const task: Task = {
      name: wish.name,
      invocation,
      target: undefined,
      neededBy: undefined,
      prerequisites: [],
      essential: true,
    };
    this.planner.tasks.set(wish.identity, task);
    this.working.set(invocation, task);
    this.main ??= { task };
    return task;
  }

  private async perform(task: Task): Promise<unknown> {
    const { target } = task;
    if (!task.borrowed) this.working.set(task.invocation, task);
    const builds = target && (this.opened ?? (await this.builds()));
    const job = target && builds?.examine(task, target, await this.finder.sourcesOf(target));
    const reason = this.settings.alwaysMake ? "--always-make" : await reasonToRun(task, job);
    if (reason === undefined) return this.trace?.skip(task);
    task.ran = true;
    if (this.settings.dryRun) return void this.host.stdout.write(`would run ${task.name} (${reason})\n`);

    if (task.borrowed) await this.planner.equip(task);
    const { invocation } = task;
    this.working.set(invocation, task);
    const lines = this.settings.jobs > 1 ? (await import("./lines.js")).WholeLines : undefined;
    const output = lines && { stdout: new lines(this.host.stdoutStream), stderr: new lines(this.host.stderr) };
    invocation.output = output;
    const args = argumentsOf(invocation, job && { target: job.target.path, sources: [...job.sources] });
    const body = () => (task === this.main?.task && this.main.next ? this.main.next(args) : perform(invocation, args));
    let ok = false;
    this.trace?.start(task, reason);
    try {
      const value = await (job && builds
        ? builds.perform(job, () => body().then((result) => this.unlessAborted(result)))
        : body());
      ok = true;
      return value;
    } finally {
      output?.stdout.flush();
      output?.stderr.flush();
      invocation.output = undefined;
      this.disk.forget();
      this.trace?.end(task, ok);
    }
  }

  /** A body that stops early because it was told to has not built its target. */
  private unlessAborted(result: unknown): unknown {
    if (this.host.aborted) throw this.host.signal.reason;
    return result;
  }
}

function argumentsOf(invocation: Invocation, build: Build | undefined): unknown[] {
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
