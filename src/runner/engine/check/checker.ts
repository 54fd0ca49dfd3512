import { CommandError } from "../../../core/errors/index.js";
import { echoPath } from "../../../support/text/escape.js";
import type { Task } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import type { Fingerprint, TaskRecord } from "../state/record.js";
import { CurrentState } from "./current-state.js";
import { DAMAGED, editedFiles, isMadeOnce, type LastBuild, type Staleness, staleness } from "./staleness.js";
import { Subgraphs } from "./subgraphs.js";
import { upstreamOf } from "./upstream.js";

/**
 * Supplies what the engine needs to know about a task besides its files. The layer that knows commands implements it.
 */
export interface FingerprintSource<Node> {
  /**
   * Returns hashes of a task's code, values and variables.
   *
   * @param plainTasks The tasks without records between `task` and the recorded tasks that it needs.
   * @param recorded The last fingerprint, whose keys show which options and variables to include. Without it, all
   *   options are included.
   */
  fingerprintOf(task: Node, plainTasks: readonly Node[], recorded: Fingerprint | undefined): Fingerprint;
  /** Whether the task's code calls `uses`, in which case it reads more than its declared files. */
  callsUses(task: Node): boolean;
}

/** The result of comparing a task's current state with its last build. */
export interface FreshnessCheck<Node> extends LastBuild {
  readonly task: Node;
  /** The key of the task's record in the store. */
  readonly key: string;
  readonly current: CurrentState;
  readonly stale: Staleness | undefined;
  /** Why the task is skipped although it is stale: running it would lose the user's work. */
  readonly protectedBecause: string | undefined;
}

/** Decides whether tasks are fresh. It reads the disk and the store, and writes nothing. */
export class Checker<Node extends Task> {
  /** The tasks that a dry run would have run. Tasks that need them count as stale too. */
  readonly wouldRun = new Set<Task>();
  readonly subgraphs: Subgraphs;

  constructor(
    private readonly files: ProjectFiles,
    private readonly fingerprints: FingerprintSource<Node>,
    private readonly dryRun: boolean,
    invokedBy: (task: Node) => readonly Node[] = () => [],
  ) {
    this.subgraphs = new Subgraphs(files, (task) => invokedBy(task as Node));
  }

  check(task: Node): FreshnessCheck<Node> {
    const { files, fingerprints } = this;
    const { store } = files;
    const key = files.recordKeyOf(task);
    // A target that another runner is writing would look fresh by its time. That runner has already stored a "started"
    // record, which the refresh picks up.
    if (!store.records.has(key) && task.target && files.disk.stat(key)) store.refresh();
    const record = store.records.get(key);
    const trusted = store.isTrusted(key);

    const upstream = upstreamOf(task, files, this.subgraphs, this.wouldRun);
    const ownFingerprint = fingerprints.fingerprintOf(
      task,
      upstream.plainTasks,
      record?.status === "imported" ? undefined : record?.fingerprint,
    );
    const fingerprint = upstream.fingerprint.length
      ? new Map([...ownFingerprint, ...upstream.fingerprint])
      : ownFingerprint;
    const current = new CurrentState(task, key, files, record, upstream, fingerprint);
    // In a dry run, a prerequisite that did not really run might have made the source.
    if (current.missingSource !== undefined && !(this.dryRun && task.prerequisites.length)) {
      throw new CommandError(`its source ${echoPath(current.missingSource)} does not exist, and nothing builds it`);
    }
    const stale = staleness({ record, trusted }, current, () => fingerprints.callsUses(task));
    const protectedBecause =
      stale && !stale.overwritesEdits ? this.reasonToProtect(task, record, current, stale) : undefined;
    return { record, trusted, task, key, current, stale, protectedBecause };
  }

  /** Whether another runner has stored a new record for the task since this check was made. */
  isOutdated({ key, record }: FreshnessCheck<Node>): boolean {
    const { store } = this.files;
    store.refresh();
    return store.records.get(key) !== record;
  }

  private reasonToProtect(task: Node, record: TaskRecord | undefined, current: CurrentState, { reason }: Staleness) {
    const [edited] = editedFiles(record, current);
    if (edited !== undefined) return edited === current.target ? "which was edited" : `in which ${edited} was edited`;
    const madeOnce = reason === DAMAGED && isMadeOnce(record, current) && !this.fingerprints.callsUses(task);
    return madeOnce ? "which is made once" : undefined;
  }
}
