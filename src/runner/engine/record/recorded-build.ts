import { CommandError } from "../../../core/errors/index.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { echoPath, messageOf, quote } from "../../../support/text/escape.js";
import type { FreshnessCheck } from "../check/checker.js";
import { editedFiles } from "../check/staleness.js";
import type { Backups } from "../cleanup/backups.js";
import { removeLastOutputs } from "../cleanup/removal.js";
import { isFolder, isUnknown, type Stamp, stampsMatch } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import type { Fingerprint, RecordedOutput, TaskRecord } from "../state/record.js";
import { InputTracker } from "./inputs.js";
import { OutputTracker, stampOutputs } from "./outputs.js";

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
  private readonly at: number;
  private readonly inputs: InputTracker;
  private readonly outputs: OutputTracker;
  /** The files that were backed up: `atRisk` because the body may replace them, `removed` because of `clean: true`. */
  private readonly atRisk: readonly Stamp[];
  private readonly removed: readonly RecordedOutput[];

  /** @param startedAt When the build started, by the file system's clock. */
  constructor(
    private readonly check: FreshnessCheck<Task>,
    private readonly backups: Backups,
    startedAt: number,
  ) {
    const { key, task, record, current } = check;
    const { store } = current.files;
    this.atRisk = filesAtRisk(check);
    for (const { path } of this.atRisk) backups.add(path);
    this.removed = record && task.declared?.clean ? removeLastOutputs(key, record, current, backups) : [];
    this.outputs = new OutputTracker(key, current, record);
    this.inputs = new InputTracker(current, startedAt);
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

  /** Adds files that the body has read to the task's inputs. */
  use(paths: Iterable<string>): void {
    this.inputs.add(paths);
  }

  /**
   * Warns about outputs that the body did not create, and reads the depfile. Throws if a declared depfile is missing.
   */
  verify(): void {
    const { current } = this.check;
    const { target, depfile, task } = current;
    const { disk, warn } = current.files;
    disk.clearCache();
    const missing = target !== undefined && !disk.stat(target) ? target : current.missingOutput;
    if (missing !== undefined) warn(`${quote(task.name)} has not made ${missing}, so it will run again`);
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
    const missingInput = listed.find((file) => !disk.exists(file));
    if (missingInput !== undefined) {
      this.inputs.markMissing(missingInput);
      const problem = `the depfile ${echoPath(depfile)} lists ${echoPath(missingInput)}, which does not exist, so it will run again`;
      warn(`${problem}. Its paths have to start at the task file's folder, or be absolute.`);
    }
    this.use(listed);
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
    disk.clearCache();
    const fullFingerprint = new Map([...fingerprint, ...current.upstream.fingerprint]);
    const observed = { fingerprint: fullFingerprint, ...this.inputs.collect(invoked), outputs: this.outputs.collect() };
    const changed = status === "built" ? observed.inputs.find(isUnknown) : undefined;
    if (changed) warn(`${echoPath(changed.path)} changed while ${quote(task.name)} ran, so that will run again`);
    store.append(key, { at: this.at + 1, status: isSuccessful ? status : "failed", ...observed });
    this.dropNeedlessBackups();
  }

  private dropNeedlessBackups(): void {
    const { current } = this.check;
    for (const { stamp, origin } of this.removed) {
      const now = current.stampOutput(stamp.path);
      // If the file existed before the task first ran, the task may have edited it rather than generated it. Its backup
      // is then kept, unless the new content is the same.
      if (now && (origin !== "written" || stampsMatch(stamp, now, true))) this.backups.discard(stamp.path);
    }
    for (const stamp of this.atRisk) {
      if (stampsMatch(stamp, current.stampOutput(stamp.path) ?? stamp, true)) this.backups.discard(stamp.path);
    }
  }
}

/** Returns the files that a body is about to replace and that may hold the user's edits. */
function filesAtRisk({ record, trusted, current, stale }: FreshnessCheck<Task>): Stamp[] {
  const hasRecordedBuild = trusted && record && record.status !== "adopted" && record.status !== "imported";
  const edited =
    stale?.overwritesEdits === false && !hasRecordedBuild
      ? stampOutputs(current).filter((stamp) => current.inTarget(stamp.path) && !isFolder(stamp))
      : editedFiles(record, current).flatMap((file) => current.stampOutput(file) ?? []);
  const isFirstBuild =
    !record || (record.status === "imported" && record.outputs.every(({ origin }) => origin === "found"));
  if (!isFirstBuild) return edited;

  // A first build overwrites any existing file at an output's path. Back that file up, unless another task produced it
  // or this task edits it in place.
  const { disk, store } = current.files;
  const named = [
    current.target ?? [],
    current.outputs?.included.filter((pattern) => typeof pattern === "string") ?? [],
  ].flat();
  const inTheWay = named
    .flatMap((file) => current.stampOutput(disk.canonicalPath(file)) ?? [])
    .filter(
      (stamp) =>
        !isFolder(stamp) &&
        !store.outputsOfOtherTasks(stamp.path, current.target ?? "").length &&
        !current.isInPlace(stamp.path),
    );
  return [...new Set([...edited, ...inTheWay])];
}
