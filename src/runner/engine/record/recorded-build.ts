import { CommandError } from "../../../core/errors/index.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { echoPath, messageOf, quote } from "../../../support/text/escape.js";
import type { FreshnessCheck } from "../check/checker.js";
import { listOutputs, warnOfEmptyOutputs } from "../check/output-rules.js";
import { hasSameInputs } from "../check/staleness.js";
import type { Backups } from "../cleanup/backups.js";
import { isUnknown, unknownStamp } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import { type Fingerprint, outputsByPath, type RecordedOutput, type TaskRecord } from "../state/record.js";
import { InputTracker } from "./inputs.js";
import { OutputPreparation, type Restored } from "./output-preparation.js";
import { OutputTracker } from "./outputs.js";

/** What the caller reports about a task's body after it has ended. */
export interface BodyReport {
  readonly fingerprint: Fingerprint;
  /** The tasks that the body invoked, and their transitive prerequisites. */
  readonly invoked: readonly Task[];
  /** False if the task failed without its body throwing, for example in a shell command that the body did not await. */
  readonly isSuccessful: boolean;
}

/**
 * Records one run of a task's body. The constructor stores a "started" record and only `finish` stores "built", so a
 * killed build leaves the task stale.
 */
export class RecordedBuild {
  /** The environment variables that the depfile lists, once `verify` has read it. */
  depfileVariables: readonly string[] = [];
  /** An output that the body should have made. Without an entry for it, the record would say that there are none. */
  private missingOutput: string | undefined;
  private readonly at: number;
  private readonly inputs: InputTracker;
  private readonly outputs: OutputTracker;
  private readonly preparation: OutputPreparation;

  /**
   * @param startedAt When the build started, by the file system's clock.
   * @param isForced Whether `--rerun` or `-B` caused the run. The task is then fresh even if an output stays lost.
   */
  constructor(
    private readonly check: FreshnessCheck<Task>,
    backups: Backups,
    startedAt: number,
    private readonly isForced = false,
    private readonly restored?: Restored,
  ) {
    const { key, current } = check;
    const { store } = current.files;
    this.preparation = new OutputPreparation(check, backups, restored);
    this.outputs = new OutputTracker(current, this.preparation.remaining, restored?.paths);
    this.inputs = new InputTracker(current, startedAt, !restored);
    this.at = store.nextAt(key);
    const { fingerprint } = current;
    store.append(key, {
      at: this.at,
      status: "started",
      fingerprint,
      inputs: [],
      discovered: [],
      discoveredPatterns: [],
      outputs: this.outputs.atStart,
    });
  }

  /** Once the build has ended, the files in the outputs that it has not written. */
  get leftAlone(): readonly string[] {
    return this.outputs.leftAlone;
  }

  /** Creates the parent folders of the target and the depfile. */
  makeFolders(): void {
    const { target, depfile, files } = this.check.current;
    for (const folder of [target, depfile].flatMap((file) => (file === undefined ? [] : path.dirname(file)))) {
      try {
        fs.mkdirSync(files.disk.locate(folder), { recursive: true });
      } catch (error) {
        const cause = messageOf(error).split(",")[0];
        throw new CommandError(`cannot make the folder ${echoPath(folder)}: ${cause}`, { cause: error });
      }
    }
  }

  /** Adds files that the body has read to the task's inputs, and places where a new file would be one. */
  use(paths: Iterable<string>, patterns: readonly string[] = []): void {
    this.inputs.add(paths);
    this.inputs.addPatterns(patterns);
  }

  /**
   * Warns about outputs that the body did not create, and reads the depfile. Throws if a declared depfile is missing.
   *
   * @param wasIdle Whether the body had no script to run.
   */
  verify(wasIdle = false): void {
    const { current } = this.check;
    const { target, depfile, task } = current;
    const { disk, warn } = current.files;
    if (!this.restored) disk.clearCache();
    if (wasIdle && task.declared?.mayMakeNothing && target === undefined && !listOutputs(current).length) return;
    const missing = target !== undefined && !disk.stat(target) ? target : current.missingOutput;
    if (task.declared?.mayMakeNothing) this.missingOutput = missing;
    if (missing !== undefined) warn(`${quote(task.name)} has not made ${missing}, so it will run again`);
    warnOfEmptyOutputs(current);
    // Rewriting a file does not update its folder's time. Touch a folder target, since its time is compared with the
    // sources if the record is lost.
    if (target !== undefined && disk.isFolder(target) && disk.stat(target)?.linkTarget === undefined) {
      orElse(undefined, () => fs.utimesSync(disk.locate(target), new Date(), new Date()));
    }
    if (depfile === undefined) return;
    const listed = current.readDepfile();
    if (!listed) {
      const remedy = "For a C compiler, add -MMD -MF and that path.";
      throw new CommandError(`it has not written its depfile ${echoPath(depfile)}\n  ${remedy}`);
    }
    const missingInput = listed.paths.find((file) => !disk.exists(file));
    if (missingInput !== undefined) {
      this.inputs.markMissing(missingInput);
      const problem = `the depfile ${echoPath(depfile)} lists ${echoPath(missingInput)}, which does not exist, so it will run again`;
      warn(`${problem}. Its paths have to start at the task file's folder, or be absolute.`);
    }
    this.use(listed.paths);
    this.depfileVariables = listed.variables;
  }

  finish(report: BodyReport): void {
    this.storeResult("built", report);
  }

  /**
   * Stores a "failed" record. If that write fails, the "started" record remains and the write error is dropped, so that
   * the body's error is reported.
   */
  fail(report: BodyReport): void {
    // A failed body may have stopped before it reported the inputs that its last build discovered.
    this.use(this.check.current.discovered.map((stamp) => stamp.path));
    orElse(undefined, () => this.storeResult("failed", report));
  }

  private storeResult(status: TaskRecord["status"], { fingerprint, invoked, isSuccessful }: BodyReport): void {
    const { key, task, current } = this.check;
    const { disk, store, warn } = current.files;
    // A body may have written anywhere. A restore that has succeeded has told the disk what it changed.
    if (!this.restored || status !== "built") disk.clearCache();
    const fullFingerprint = new Map([...fingerprint, ...current.upstream.fingerprint]);
    const observed = { fingerprint: fullFingerprint, ...this.inputs.collect(invoked), outputs: this.outputs.collect() };
    const changed = status === "built" ? observed.inputs.find(isUnknown) : undefined;
    if (changed) warn(`${echoPath(changed.path)} changed while ${quote(task.name)} ran, so that will run again`);
    if (status === "built") observed.outputs.push(...this.unrepaired(observed.outputs));
    if (this.missingOutput !== undefined && !observed.outputs.length)
      observed.outputs.push({ stamp: unknownStamp(disk.canonicalPath(this.missingOutput)), origin: "found" });
    store.append(key, { at: this.at + 1, status: isSuccessful ? status : "failed", ...observed });
    this.preparation.dropNeedlessBackups();
    if (this.restored) disk.clearCache();
  }

  /**
   * Returns the lost outputs if the run should have brought them back but has made no file, as when an incremental
   * compiler trusts its own state. Keeping them in the record leaves the task stale.
   */
  private unrepaired(outputs: readonly RecordedOutput[]): RecordedOutput[] {
    const { current, task, record } = this.check;
    const { lost, remaining } = this.preparation;
    const lostOwn = lost.filter(({ stamp, origin }) => origin !== "found" && !current.isInPlace(stamp.path));
    const [first] = lostOwn;
    const isRepair = first && !this.isForced && !task.declared?.alwaysRuns && record && hasSameInputs(record, current);
    if (!isRepair || current.missingOutput !== undefined || (!outputs.length && task.target)) return [];
    const known = outputsByPath(current.record);
    const lostPaths = new Set(lost.map(({ stamp }) => stamp.path));
    const wasThere = new Set(remaining.map(({ stamp }) => stamp.path));
    const isProgress = ({ stamp: { path } }: RecordedOutput) =>
      lostPaths.has(path) || !(known.has(path) || wasThere.has(path));
    if (outputs.some(isProgress)) return [];
    const problem = `${quote(task.name)} has not made ${echoPath(first.stamp.path)} again, so it stays stale`;
    current.files.warn(`${problem}. If that file is not needed, run the task once with "--rerun".`);
    return lostOwn;
  }
}
