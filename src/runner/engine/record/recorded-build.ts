import { CommandError } from "../../../core/errors/index.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { echoPath, messageOf, quote } from "../../../support/text/escape.js";
import { CurrentState } from "../check/current-state.js";
import {
  areIdentical,
  DAMAGED,
  editsOf,
  isMadeOnce,
  type LastBuild,
  type Staleness,
  staleness,
} from "../check/staleness.js";
import { keyOf, upstreamOf } from "../check/upstream.js";
import { Backups } from "../cleanup/backups.js";
import { removeLastOutputs } from "../cleanup/removal.js";
import { isFolder, same } from "../files/stamps.js";
import type { Task } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import type { Fingerprint, TaskRecord } from "../state/record.js";
import { InputWatch } from "./inputs.js";
import { adoptedOutputs, OutputWatch, stampOutputs } from "./outputs.js";

/** What only the owner of the tasks can say of them. */
export interface FingerprintSource<Node> {
  /**
   * Hashes of its code and values.
   *
   * @param plain The plain tasks between it and the tasks with records that it needs.
   * @param recorded Says which of its options and variables count. Without it, all of its options do.
   */
  factsOf(task: Node, plain: readonly Node[], recorded: Fingerprint | undefined): Fingerprint;
  /** Whether its code says which files it uses. */
  discovers(task: Node): boolean;
}

/** A task whose turn has come, held against its record. */
export interface FreshnessCheck<Node> extends LastBuild {
  readonly task: Node;
  readonly key: string;
  readonly present: CurrentState;
  readonly plain: readonly Node[];
  readonly stale: Staleness | undefined;
  /** Why it is left as it is although it is stale, unless the user asks for it. */
  readonly spared: string | undefined;
}

/** One run of a task's body. */
interface Attempt {
  /** When it began, by the clock that stamps files. */
  readonly began: number;
  run(uses: (paths: Iterable<string>) => void): Promise<unknown>;
  /** Asked once it has ended. */
  outcome(): { readonly facts: Fingerprint; readonly invoked: readonly Task[]; readonly sound: boolean };
}

/** Holds tasks against their records, and records their builds. */
export class Builds<Node extends Task> {
  /** The tasks that a dry run would have run. */
  readonly postponed = new Set<Task>();
  private kept: Backups;

  constructor(
    readonly files: ProjectFiles,
    private readonly recipes: FingerprintSource<Node>,
    private readonly dryRun: boolean,
  ) {
    this.kept = new Backups(files.disk);
  }

  examine(task: Node): FreshnessCheck<Node> {
    const { files, recipes } = this;
    const { store } = files;
    const key = keyOf(task, files);
    let record = store.records.get(key);
    if (!record && task.target && files.disk.look(key)) {
      // A target that another runner is writing would look fresh by its time. Its record is there before it is.
      store.refresh();
      record = store.records.get(key);
    }
    const former = record || !task.target ? undefined : store.former.entries.get(key);
    const past = { record, former, trusted: store.trusts(key) };

    const upstream = upstreamOf(task, files, this.postponed);
    const own = recipes.factsOf(task, upstream.plain, record?.facts);
    const facts = upstream.facts.length ? new Map([...own, ...upstream.facts]) : own;
    const present = new CurrentState(task, files, record, upstream, facts);
    // In a dry run, a task that did not really run might have made it.
    if (present.lacks !== undefined && !(this.dryRun && task.prerequisites.length)) {
      throw new CommandError(`its source ${echoPath(present.lacks)} does not exist, and nothing builds it`);
    }
    const stale = staleness(past, present, () => recipes.discovers(task));
    const spared = stale && !stale.pressing ? this.reasonToSpare(task, record, present, stale) : undefined;
    return { record, former, trusted: past.trusted, task, key, present, plain: upstream.plain, stale, spared };
  }

  /** Whether another runner has built the task since it was examined. */
  isOutdated({ key, record }: FreshnessCheck<Node>): boolean {
    const { store } = this.files;
    store.refresh();
    return store.records.get(key) !== record;
  }

  /** Leaves a task as it is. A target without a record gets one, and newer stamps spare the next run some reading. */
  leave({ task, key, record, former, trusted, present, stale, spared }: FreshnessCheck<Node>): void {
    const { store, warn } = this.files;
    if (spared) warn(`kept ${task.name}, ${spared}, although ${stale?.reason}. "--rerun" replaces it.`);
    if (this.dryRun || (spared && trusted)) return;
    const { inputs, used, facts } = present;
    if (!record || !trusted) {
      const outputs = adoptedOutputs(present, former);
      const listed = present.stampUsed(present.readDepfile() ?? [], []);
      // Any record of a real build is to win over this one.
      const at = trusted ? 1 : store.nextAt(key);
      store.note(key, { at, status: "adopted", facts, inputs, used: listed, watched: [], outputs });
      return;
    }
    const outputs = present.outputs ? record.outputs.map((output) => renewed(output, present)) : record.outputs;
    const isRenewed = present.outputs && outputs.some((output, index) => output !== record.outputs[index]);
    if (isRenewed || !areIdentical(record.inputs, inputs) || !areIdentical(record.used, used)) {
      store.note(key, { ...record, inputs, used, outputs });
    }
  }

  /** Runs a body between two records. Only a second that says "built" makes the task fresh, and a kill leaves none. */
  async perform(finding: FreshnessCheck<Node>, attempt: Attempt): Promise<unknown> {
    const { key, task, record, former, present } = finding;
    const { disk, store } = this.files;
    const copies = this.keepCopies(finding);
    const removed = record && task.declared?.clean ? removeLastOutputs(key, record, present, this.kept) : [];
    const outputs = new OutputWatch(key, present, record, former);
    const inputs = new InputWatch(present, attempt.began);
    const at = store.nextAt(key);
    store.put(key, {
      at,
      status: "started",
      facts: present.facts,
      inputs: [],
      used: [],
      watched: [],
      outputs: outputs.atStart,
    });

    const end = (status: TaskRecord["status"]) => {
      disk.forget();
      const { facts, invoked, sound } = attempt.outcome();
      // A failed body may not have come to the files that it read before.
      if (status === "failed") inputs.add(present.used.map((stamp) => stamp.path));
      const all = new Map([...facts, ...present.upstream.facts]);
      const ended = { facts: all, ...inputs.atEnd(invoked), outputs: outputs.atEnd() };
      const moved = ended.inputs.find((stamp) => stamp.size < 0);
      if (moved && status === "built") {
        this.files.warn(`${echoPath(moved.path)} changed while ${quote(task.name)} ran, so that will run again`);
      }
      store.put(key, { at: at + 1, status: sound ? status : "failed", ...ended });
      for (const { stamp, origin } of removed) {
        const now = present.output(stamp.path);
        // A file that was there before its task ran may have been edited by that, rather than replaced.
        if (now && (origin !== "written" || same(stamp, now, true))) this.kept.drop(stamp.path);
      }
      for (const stamp of copies)
        if (same(stamp, present.output(stamp.path) ?? stamp, true)) this.kept.drop(stamp.path);
    };
    let result: unknown;
    try {
      for (const file of [present.target, present.depfile]) if (file !== undefined) this.makeFolderOf(file);
      result = await attempt.run((paths) => inputs.add(paths));
      disk.forget();
      inputs.add(this.finish(present, inputs));
    } catch (error) {
      // The first record stands if this one cannot be written, and the body's error says more.
      orElse(undefined, () => end("failed"));
      throw error;
    }
    end("built");
    return result;
  }

  /** Takes back that a build has ended well. */
  revoke(key: string): void {
    const { store } = this.files;
    const record = store.records.get(key);
    if (record?.status === "built")
      orElse(undefined, () => store.put(key, { ...record, at: record.at + 1, status: "failed" }));
  }

  save(): void {
    if (this.dryRun) return;
    this.files.store.save();
    if (this.kept.notice) this.files.warn(this.kept.notice);
  }

  private reasonToSpare(task: Node, record: TaskRecord | undefined, present: CurrentState, { reason }: Staleness) {
    const [edited] = editsOf(record, present);
    if (edited !== undefined) return edited === present.target ? "which was edited" : `in which ${edited} was edited`;
    const isOnce = reason === DAMAGED && isMadeOnce(record, present) && !this.recipes.discovers(task);
    return isOnce ? "which is made once" : undefined;
  }

  /** Copies what was edited, and what may have been for all that is known. */
  private keepCopies({ record, former, trusted, present, stale }: FreshnessCheck<Node>) {
    const isUnsure = stale?.pressing === false && (!trusted || !record || record.status === "adopted");
    const doubtful = isUnsure
      ? stampOutputs(present).filter((stamp) => present.inTarget(stamp.path) && !isFolder(stamp))
      : editsOf(record, present).flatMap((file) => present.output(file) ?? []);
    if (!record && !former?.owned)
      doubtful.push(...this.inTheWay(present).filter((one) => !doubtful.some(({ path }) => path === one.path)));
    for (const stamp of doubtful) this.kept.add(stamp.path);
    return doubtful;
  }

  /** The files that a first build names outright, and that no other task has made. */
  private inTheWay(present: CurrentState) {
    const { disk, store } = this.files;
    const named = [present.target ?? [], present.outputs?.wanted.filter((one) => typeof one === "string") ?? []].flat();
    return named
      .flatMap((file) => present.output(disk.key(file)) ?? [])
      .filter((stamp) => !isFolder(stamp) && !store.othersAt(stamp.path, "").length && !present.isInPlace(stamp.path));
  }

  private makeFolderOf(file: string): void {
    const folder = path.dirname(file);
    try {
      fs.mkdirSync(this.files.disk.locate(folder), { recursive: true });
    } catch (error) {
      throw new CommandError(`cannot make the folder ${echoPath(folder)}: ${messageOf(error).split(",")[0]}`, {
        cause: error,
      });
    }
  }

  /** Checks what a body has left, and gives the files that its depfile lists. */
  private finish(present: CurrentState, inputs: InputWatch): string[] {
    const { disk, warn } = this.files;
    const { target, depfile, task } = present;
    const missing = target !== undefined && !disk.look(target) ? target : present.missingOutput;
    if (missing !== undefined) warn(`${quote(task.name)} has not made ${missing}, so it will run again`);
    // A folder's time does not move when a file in it is rewritten, and times decide if the record is lost.
    if (target !== undefined && disk.isFolder(target) && disk.look(target)?.link === undefined) {
      orElse(undefined, () => fs.utimesSync(disk.locate(target), new Date(), new Date()));
    }
    const listed = present.readDepfile();
    const lost = listed?.find((file) => !disk.exists(file));
    if (lost !== undefined) {
      inputs.lose(lost);
      const advice = "Its paths have to start at the task file's folder, or be absolute.";
      warn(
        `the depfile ${echoPath(depfile ?? "")} lists ${echoPath(lost)}, which does not exist, so it will run again. ${advice}`,
      );
    }
    if (depfile === undefined || listed) return listed ?? [];
    throw new CommandError(
      `it has not written its depfile ${echoPath(depfile)}\n  For a C compiler, add -MMD -MF and that path.`,
    );
  }
}

function renewed(output: TaskRecord["outputs"][number], present: CurrentState) {
  const { path } = output.stamp;
  const stamp = present.inOutputs(path) ? present.output(path, output.stamp) : undefined;
  return stamp && stamp !== output.stamp && stamp.ctime !== 0 ? { ...output, stamp } : output;
}
