import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import { CommandError } from "../../../core/errors/index.js";
import { FILE_CLOCK_TICK, sleep } from "../../../support/system/time.js";
import {
  Builds,
  digest,
  type FreshnessCheck,
  LOCKS_VARIABLE,
  type Lock,
  Locks,
  type Scheduler,
} from "../../engine/index.js";
import type { Build } from "../api/types.js";
import { Fingerprinter, optionFact } from "../fingerprint/fingerprinter.js";
import { OptionReads } from "../fingerprint/option-reads.js";
import type { Catalog } from "../plan/catalog.js";
import type { PlannedTask } from "../plan/task.js";
import type { Project } from "../project.js";
import type { ShellLines } from "./shell-lines.js";

/** A task with a record, and its lock. */
export interface LockedTask {
  readonly finding: FreshnessCheck<PlannedTask>;
  readonly lock: Lock;
  /** The task whose body this is: itself, or one that executes it. */
  readonly actor: PlannedTask;
}

/** That of the last run in this process. */
let onCrash: (() => void) | undefined;

/** Runs the bodies of tasks that have records: under a lock, and watching what they read. */
export class Recorder {
  readonly builds: Builds<PlannedTask>;
  private readonly recipes: Fingerprinter;
  private readonly inherited: string;
  private readonly held = new Set<LockedTask>();
  /** The keys of the records that this run has written. */
  private readonly built: string[] = [];
  private locks: Locks | undefined;
  /** The tasks that each body has executed. */
  private readonly executed = new Map<PlannedTask, PlannedTask[]>();

  /** @param variables The names of those on the command line. */
  constructor(
    private readonly catalog: Catalog,
    project: Project,
    private readonly host: Host,
    private readonly scheduler: Scheduler<PlannedTask>,
    { dryRun, variables }: { readonly dryRun: boolean; readonly variables: readonly string[] },
  ) {
    this.recipes = new Fingerprinter(catalog, project, host, variables);
    this.builds = new Builds(catalog.files, this.recipes, dryRun);
    this.inherited = host.env[LOCKS_VARIABLE] ?? "";
  }

  /** Loads what the records need for being compared. */
  async open(): Promise<this> {
    const { store, patterns } = this.catalog.files;
    for (const { watched } of store.records.values())
      if (watched.length && patterns.needsLoading(watched)) await patterns.load();
    return this;
  }

  /** Waits until no other runner is building a task, and looks again if one may have. */
  async lock(first: FreshnessCheck<PlannedTask>, actor = first.task): Promise<LockedTask> {
    const { builds, host } = this;
    const { task, key } = first;
    // A file that a prerequisite has just written must not pass for one that changed during the build.
    const soon = builds.files.writtenAt + FILE_CLOCK_TICK - Date.now();
    if (soon > 0 && (task.target?.trait.depfile || this.recipes.discovers(task))) await sleep(soon);

    const attempt = this.openLocks().attempt(key);
    const lock = typeof attempt === "string" ? await this.scheduler.aside(actor, () => this.waitFor(first)) : attempt;
    try {
      const isOld = builds.isOutdated(first) || lock !== attempt;
      if (isOld) await this.open();
      if (isOld) builds.files.disk.forget();
      if (host.aborted && lock !== attempt) throw host.signal.reason;
      const locked = { finding: isOld ? builds.examine(task) : first, lock, actor };
      this.held.add(locked);
      return locked;
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  unlock(locked: LockedTask): void {
    this.held.delete(locked);
    locked.lock.release();
  }

  /** A hash of a task's input files, and of all that its prerequisites hand on. */
  signatureOf(task: PlannedTask): string {
    const { inputs, upstream } = this.builds.examine(task).present;
    return digest(
      JSON.stringify([inputs.map(({ path, hash, size, mtime }) => [path, hash || [size, mtime]]), upstream.facts]),
    );
  }

  /** Notes that a body has run another task's, whose files are then its own. */
  noteExecuted(actor: PlannedTask, task: PlannedTask): void {
    this.executed.set(actor, [...(this.executed.get(actor) ?? []), task]);
  }

  /** Runs a body as a recorded build. */
  build(
    { finding, lock }: LockedTask,
    invocation: Invocation,
    lines: ShellLines,
    body: (args: unknown[]) => Promise<unknown>,
  ) {
    const { host } = this;
    const { task, present } = finding;
    const cleaningUp = host.aborted;
    this.noteBuilt(finding.key);
    const values = this.recipes.valuesOf(invocation);
    const args = invocation.arguments();
    let reads: OptionReads | undefined;
    const run = async (add: (paths: string[]) => void) => {
      const uses: Build["uses"] = (...paths) => add(pathsOf(paths));
      const build = task.target && { target: task.target.path, sources: present.sources, uses };
      reads = new OptionReads(invocation, args.at(-1));
      try {
        const result = await body(build ? [build, ...args] : args);
        // A body that stops early because it was told to has not built its target.
        if (host.aborted && !cleaningUp) throw host.signal.reason;
        return result;
      } finally {
        reads.end();
      }
    };
    const outcome = () => {
      const invoked = this.reachedFrom(task);
      const read = new Set([...(reads?.slots ?? [])].map(optionFact));
      // Linters and test runners are often wrapped so.
      const sound = lines.sound && !(host.ownsProcess && process.exitCode && !cleaningUp);
      // Its options flow on to the tasks that it invokes.
      const counts = ([name]: [string, string]) => !name.startsWith("option ") || invoked.length > 0 || read.has(name);
      return { facts: new Map([...present.facts, ...values].filter(counts)), invoked, sound };
    };
    return this.builds.perform(finding, { began: lock.since, run, outcome });
  }

  /**
   * What a task's shell lines have in their environment. A runner that they start must not wait for this task, nor for
   * one that may be waiting for this task.
   */
  envFor(task: PlannedTask | undefined): Record<string, string> {
    const exempt = [...this.held].filter(({ actor }) => actor === task || this.scheduler.invokedBy(actor).length);
    const names = [this.inherited, ...exempt.map(({ lock }) => lock.name)];
    return this.locks ? { [LOCKS_VARIABLE]: names.join(" ").trim() } : {};
  }

  /** An error that nobody catches may come from any body, even after its end. Then none of them counts as done. */
  private noteBuilt(key: string): void {
    if (!this.built.length && this.host.ownsProcess) {
      if (onCrash) process.off("uncaughtExceptionMonitor", onCrash);
      onCrash = () => {
        const isFatal = !process.listenerCount("uncaughtException");
        if (isFatal) for (const one of this.built) this.builds.revoke(one);
      };
      process.on("uncaughtExceptionMonitor", onCrash);
    }
    this.built.push(key);
  }

  private openLocks(): Locks {
    if (!this.locks) {
      const { disk, store } = this.catalog.files;
      this.locks = new Locks(disk.folder, store.owner, this.inherited);
      // Of a child that was not started by `sh`, nobody knows which task it belongs to.
      if (this.host.ownsProcess) process.env[LOCKS_VARIABLE] = `${this.inherited} ${store.owner.name}`.trim();
    }
    return this.locks;
  }

  private async waitFor({ task, key }: FreshnessCheck<PlannedTask>): Promise<Lock> {
    const { host } = this;
    for (let round = 0; ; round++) {
      // Two runners that came at once have both stood back, and must not come at once again.
      await sleep(10 + Math.random() * 60);
      if (host.aborted) throw host.signal.reason;
      const attempt = this.openLocks().attempt(key);
      if (typeof attempt !== "string") return attempt;
      if (!round) host.stderr.write(`waiting for another thrud (process ${attempt}) to finish ${task.name}\n`);
    }
  }

  /** The tasks that a body has invoked or executed, and all that those need or have run in turn. */
  private reachedFrom(task: PlannedTask): PlannedTask[] {
    const ranBy = (one: PlannedTask) => [...this.scheduler.invokedBy(one), ...(this.executed.get(one) ?? [])];
    const reached = new Set(ranBy(task));
    for (const one of reached) for (const next of [...one.prerequisites, ...ranBy(one)]) reached.add(next);
    return [...reached];
  }
}

function pathsOf(given: readonly unknown[]): string[] {
  const paths = given.flat();
  const wrong = paths.findIndex((path) => typeof path !== "string" || !path);
  if (wrong < 0) return paths as string[];
  throw new CommandError(`uses takes paths, and was given ${JSON.stringify(paths[wrong]) ?? String(paths[wrong])}`);
}
