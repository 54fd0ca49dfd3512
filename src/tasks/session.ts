import { Disk } from "../build/disk.js";
import { Scheduler, type Work } from "../build/scheduler.js";
import type { Host } from "../dispatch/host.js";
import type { Invocation } from "../dispatch/invocation.js";
import { perform } from "../dispatch/perform.js";
import { halt } from "../errors/halt.js";
import { call, type Member } from "../model/declared/declarations.js";
import type { Route } from "../model/routes/route.js";
import { loadShell, type Shell, type ShSettings, type ShValue } from "../shell/index.js";
import { Finder } from "./finder.js";
import { takeFromCode } from "./options.js";
import { Planner } from "./planner.js";
import { Wish } from "./request.js";
import type { Task } from "./task.js";
import type { Build, Need } from "./types.js";
import { argumentsOf, type SessionSettings, Worker } from "./worker.js";

/** What `invoke` and `execute` were called with. */
interface Call {
  readonly task: Need;
  readonly args: readonly unknown[];
  readonly options: Readonly<Record<string, unknown>>;
}

type Next = (args?: unknown[]) => Promise<unknown>;

const ORDINARY: SessionSettings = { jobs: 1, keepGoing: false, dryRun: false, trace: false, alwaysMake: false };

/** The tasks of one run: it has them planned, scheduled and carried out. */
export class Session {
  readonly disk: Disk;
  readonly finder: Finder;
  readonly planner: Planner;
  readonly worker: Worker;
  private readonly scheduler: Scheduler;
  /** In an ordinary program, the command that dispatch is running, and how to go on with it. */
  private main: { readonly task: Task; readonly next?: Next } | undefined;
  /** Planning awaits, and two plans at once would take each other's unfinished tasks for a cycle. */
  private planning: Promise<unknown> = Promise.resolve();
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
    this.worker = new Worker(host, this.finder, this.planner, settings);
    const body = (invocation: Invocation, args: unknown[]) =>
      invocation === this.main?.task.invocation && this.main.next ? this.main.next(args) : perform(invocation, args);
    const failure = () => import("./failure.js");
    const styleOf = (origin: Task) => (origin === this.main?.task ? "command" : settings.trace ? "full" : "brief");
    const work: Work = {
      perform: (task) => this.worker.perform(task, body),
      consult: async (error, task) => (await failure()).handled(error, task.invocation),
      report: async (error, origin) => (await failure()).reportFailure(error, origin, styleOf(origin)),
    };
    this.scheduler = new Scheduler(host, work, settings);
  }

  /** Runs planned tasks. A failure has been reported by the time that this throws its `Halt`. */
  async run(tasks: readonly Task[]): Promise<void> {
    const unfinished = await this.scheduler.runAll(tasks);
    await this.scheduler.idle();
    this.worker.save();
    this.worker.trace?.summary();
    const failures = [...this.scheduler.failures];
    if (failures.length && this.settings.keepGoing && !this.host.aborted) {
      this.host.stderr.write(`Failed: ${failures.map(([task]) => task.name).join(", ")}\n`);
    }
    if (failures[0]) throw failures[0][1];
    if (unfinished) throw this.host.aborted ? this.host.signal.reason : halt(1);
  }

  /** The step that the task decorators add to a command of an ordinary program. */
  async step(invocation: Invocation, next: Next): Promise<unknown> {
    if (this.worker.working.has(invocation)) return next();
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
      if (caller === this.main?.task && !this.main.next) this.worker.save();
    }
  }

  async execute(invocation: Invocation, asked: Call): Promise<unknown> {
    const caller = this.taskOf(invocation);
    const wish = await this.wishFor(asked, caller);
    if (!wish) return undefined;
    const callee = await this.planner.fill(wish, undefined, caller, "throw");
    this.worker.working.set(callee, caller);
    callee.output = invocation.output;
    callee.closing = invocation.closing;
    const body = async (build?: Build) =>
      call(callee.instance, callee.route.spec.body as Member, argumentsOf(callee, build));
    const { target } = wish;
    if (!target) return body();
    // A target that this leaves half-written must be stale too.
    const builds = await this.worker.builds();
    const job = builds.examine([], target, await this.finder.sourcesOf(target));
    return this.worker.build(job, () => body({ target: target.path, sources: [...job.sources] }));
  }

  async sh(invocation: Invocation, template: TemplateStringsArray, values: readonly ShValue[], settings: ShSettings) {
    this.shell ??= loadShell().then(({ Shell }) => new Shell(this.host, this.disk.folder));
    const caller = { output: invocation.output, secrets: invocation.secrets(), closing: invocation.closing };
    return (await this.shell).run(caller, template, values, settings);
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
    const known = this.worker.working.get(invocation);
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
    this.worker.working.set(invocation, task);
    this.main ??= { task };
    return task;
  }
}
