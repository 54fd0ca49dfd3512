import type { Host } from "../../../core/dispatch/host/host.js";
import type { Invocation } from "../../../core/dispatch/invocation.js";
import { orElse } from "../../../support/system/node.js";
import { FILE_CLOCK_TICK, sleep } from "../../../support/system/time.js";
import { echoPath, quote } from "../../../support/text/escape.js";
import type { Restoration } from "../../cache/index.js";
import {
  Backups,
  Checker,
  digest,
  type FreshnessCheck,
  lateChanges,
  loadFor,
  type ProjectFiles,
  RecordedBuild,
  type Restored,
  type RunTime,
  recordSkipped,
  type Scheduler,
  type Subgraphs,
  type TaskRecord,
} from "../../engine/index.js";
import { Fingerprinter } from "../fingerprint/fingerprinter.js";
import type { Catalog } from "../plan/catalog.js";
import type { PlannedTask } from "../plan/task.js";
import type { Project } from "../project.js";
import { ArgumentHistory } from "./argument-history.js";
import { type BodyEnd, TaskBuild } from "./task-build.js";
import { type TaskLock, TaskLocks } from "./task-locks.js";

export type TaskCheck = FreshnessCheck<PlannedTask>;

interface RecorderSettings {
  readonly dryRun: boolean;
  /** The names of the environment variables that the command line sets. */
  readonly variables: readonly string[];
  /** Returns the tasks that a task's body has invoked or executed. */
  readonly ranBy: (task: PlannedTask) => readonly PlannedTask[];
}

/** The crash listener of the last run in this process. */
let onCrash: (() => void) | undefined;

/** The steps of running a task that read or write its record. The executor calls them in order. */
export class Recorder {
  readonly locks: TaskLocks;
  /** The hashes of the graph that go into records. */
  readonly subgraphs: Subgraphs;
  /** All the hashes of the graph that a task's run makes out of date. The cache adds its own. */
  readonly subgraphsToInvalidate: Subgraphs[];
  readonly files: ProjectFiles;
  readonly fingerprinter: Fingerprinter;
  private readonly checker: Checker<PlannedTask>;
  private readonly backups: Backups;
  private readonly argumentHistory: ArgumentHistory;
  /** The tasks whose bodies this run has started, with the keys of their records. */
  private readonly started = new Map<
    PlannedTask,
    { readonly key: string; readonly startedAt: number; endedAt: number }
  >();

  constructor(
    catalog: Catalog,
    project: Project,
    private readonly host: Host,
    scheduler: Scheduler<PlannedTask>,
    private readonly settings: RecorderSettings,
  ) {
    this.files = catalog.files;
    this.fingerprinter = new Fingerprinter(catalog, project, host, settings.variables);
    this.checker = new Checker(this.files, this.fingerprinter, settings.dryRun, settings.ranBy);
    this.subgraphs = this.checker.subgraphs;
    this.subgraphsToInvalidate = [this.subgraphs];
    this.backups = new Backups(this.files.disk);
    this.argumentHistory = new ArgumentHistory(this.files);
    this.locks = new TaskLocks(this.files, host, scheduler);
  }

  /** Loads the code for globs and `gitignore`, if a stored record needs it. */
  async open(): Promise<this> {
    const { store, patterns } = this.files;
    for (const { discoveredPatterns } of store.records.values()) {
      if (discoveredPatterns.length) await loadFor(discoveredPatterns, patterns);
    }
    return this;
  }

  check(task: PlannedTask): TaskCheck {
    const check = this.checker.check(task);
    if (!this.argumentHistory.isSuperseded(task, check.key) || check.stale) return check;
    return { ...check, stale: { reason: "its last run had other arguments", overwritesEdits: false } };
  }

  /** Locks a task, waiting until no other runner is building it. */
  async lock({ task, key }: TaskCheck, runningTask = task): Promise<TaskLock> {
    // A file that a prerequisite has just written must not look as if it had changed during this build.
    const delay = this.files.lastUntrackedWriteAt + FILE_CLOCK_TICK - Date.now();
    if (delay > 0 && (task.target?.trait.depfile || this.fingerprinter.callsUses(task))) await sleep(delay);
    return this.locks.acquire(task, key, runningTask);
  }

  /** Returns the first check, unless another runner may have built the task before this one got the lock. */
  async checkAgain(first: TaskCheck, { waited }: TaskLock): Promise<TaskCheck> {
    if (!this.checker.isOutdated(first) && !waited) return first;
    await this.open();
    this.files.disk.clearCache();
    if (waited && this.host.aborted) throw this.host.signal.reason;
    return this.check(first.task);
  }

  /** Returns the check to run a task with, after a restore that has found nothing or has failed halfway. */
  checkAfterRestore(check: TaskCheck): TaskCheck {
    if (this.host.aborted) throw this.host.signal.reason;
    this.files.disk.clearCache();
    return this.files.store.records.get(check.key) === check.record ? check : this.check(check.task);
  }

  /** Stores the task's record with the status "started", and returns the build in progress. */
  start(check: TaskCheck, lock: TaskLock, invocation: Invocation, isForced = false, restored?: Restored): TaskBuild {
    if (!this.started.size) this.revokeOnCrash();
    this.argumentHistory.forgetLastRun(check.task);
    for (const subgraphs of this.subgraphsToInvalidate) subgraphs.invalidate(check.task);
    this.started.set(check.task, { key: check.key, startedAt: lock.acquiredAt, endedAt: Infinity });
    return new TaskBuild(
      new RecordedBuild(check, this.backups, lock.acquiredAt, isForced, restored),
      check,
      invocation,
      this.fingerprinter,
    );
  }

  /** Stores the result of a body that has returned. */
  finish(task: PlannedTask, build: TaskBuild, end: BodyEnd): void {
    build.finish(end);
    const entry = this.started.get(task);
    if (entry) entry.endedAt = Date.now();
  }

  /** Records a task that gets its outputs from the cache. */
  restore(check: TaskCheck, lock: TaskLock, invocation: Invocation, restoration: Restoration): void {
    const build = this.start(check, lock, invocation, false, restoration);
    // No code runs, so neither a crash nor a change further down can have spoilt the result.
    this.started.delete(check.task);
    build.restore(restoration);
  }

  skip(check: TaskCheck): void {
    const { task, protectedBecause, stale } = check;
    if (protectedBecause) {
      this.files.warn(`kept ${task.name}, ${protectedBecause}, although ${stale?.reason}. "--rerun" replaces it.`);
    }
    if (!this.settings.dryRun) recordSkipped(check);
  }

  /** Notes that a dry run would have run a task. */
  wouldRun(task: PlannedTask): void {
    this.checker.wouldRun.add(task);
  }

  /** Returns the record of a task that has just run, after the check that other tasks get only at the end of the run. */
  confirmedRecordOf({ task, key }: TaskCheck): TaskRecord {
    const run = this.started.get(task);
    if (run && task.namedPrerequisites.length) this.revokeAfterLateChanges(new Map([[task, run]]));
    return this.files.store.records.get(key) as TaskRecord;
  }

  /** Writes the records as one file, and tells the user of any backups. */
  save(): void {
    if (this.settings.dryRun) return;
    this.revokeAfterLateChanges(this.started);
    this.argumentHistory.save();
    this.files.store.save();
    if (this.backups.notice) this.files.warn(this.backups.notice);
  }

  /** Returns a hash of a task's input files and of the results of its prerequisites. */
  signatureOf(task: PlannedTask): string {
    const { inputs, upstream } = this.check(task).current;
    const files = inputs.map(({ path, hash, size, mtime }) => [path, hash || [size, mtime]]);
    return digest(JSON.stringify([files, upstream.fingerprint]));
  }

  /** A body may have read a file far below its task that changed meanwhile. Only direct inputs are checked as it ends. */
  private revokeAfterLateChanges(runs: ReadonlyMap<PlannedTask, RunTime>): void {
    if (!runs.size) return;
    this.files.disk.clearCache();
    for (const [task, file] of lateChanges(runs, this.subgraphs, this.files)) {
      if (this.revoke(this.files.recordKeyOf(task)))
        this.files.warn(`${echoPath(file)} changed while ${quote(task.name)} ran, so that will run again`);
    }
  }

  /** An uncaught error may come from any body, even one that has returned. Then no task of the run counts as built. */
  private revokeOnCrash(): void {
    if (!this.host.ownsProcess) return;
    if (onCrash) process.off("uncaughtExceptionMonitor", onCrash);
    onCrash = () => {
      if (process.listenerCount("uncaughtException")) return;
      for (const { key } of this.started.values()) this.revoke(key);
    };
    process.on("uncaughtExceptionMonitor", onCrash);
  }

  /** Makes a task that was built stale. Returns whether it had been built. */
  private revoke(key: string): boolean {
    const { store } = this.files;
    const record = store.records.get(key);
    if (record?.status !== "built") return false;
    orElse(undefined, () => store.append(key, { ...record, at: record.at + 1, status: "failed" }));
    return true;
  }
}
