import { isWithin } from "../files/paths.js";
import { digest, isFolder, isUnknown, type Stamp, versionOf } from "../files/stamps.js";
import { isRecorded, type Task, topologicalOrder } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import { isUnlistedFolder, type TaskRecord } from "../state/record.js";

/** Turns files into texts that differ whenever the files do. */
export interface Versions {
  /** @param byContent Whether the file's task compares it by content. */
  ofFile(stamp: Stamp, byContent: boolean): string;
  /** Returns one text for all that a task has read. */
  ofInputs(record: TaskRecord): string;
}

/**
 * Hashes the results of all tasks below a task, however deep. A task's hash is made from those of its prerequisites,
 * so the work is linear in the size of the graph.
 */
export class Subgraphs {
  private readonly below = new Map<Task, string>();
  private readonly results = new Map<Task, string>();
  /** The stamps of each task's outputs that went into a hash. */
  private readonly hashed = new Map<Task, Set<Stamp>>();

  /** @param invokedBy Returns the tasks that a task's body has run. */
  constructor(
    private readonly files: ProjectFiles,
    private readonly invokedBy: (task: Task) => readonly Task[],
    private readonly versions: Versions = { ofFile: versionOf, ofInputs: digestOfInputs },
  ) {}

  /** Returns an empty string if nothing is below the task. The task and all below it must have ended. */
  digestBelow(task: Task): string {
    const { below } = this;
    for (const node of topologicalOrder([task], (other) => !below.has(other), this.edgesOf)) {
      if (!below.has(node)) below.set(node, this.combine(node));
    }
    return below.get(task) as string;
  }

  /** Call this when a task runs. It may have run before, since `execute` runs a body every time. */
  invalidate(task: Task): void {
    if (!this.below.has(task)) return;
    this.below.clear();
    this.results.clear();
    this.hashed.delete(task);
  }

  /** Returns a hash of the tasks that a plain task has invoked in this run, and of all below them. */
  digestOfInvoked(plainTask: Task): string {
    return this.digestOfAll(this.invokedBy(plainTask));
  }

  /** Returns a hash of the tasks that a task's `@needs` names, and of all below them. */
  digestOfNamed(task: Task): string {
    return this.digestOfAll(task.namedPrerequisites);
  }

  /** Returns the tasks that a task's result rests on. A task with a record keeps what it invoked in that record. */
  readonly edgesOf = (task: Task): readonly Task[] => {
    const invoked = isRecorded(task) ? [] : this.invokedBy(task);
    return invoked.length ? [...task.prerequisites, ...invoked] : task.prerequisites;
  };

  /** Returns the stamps of a task's outputs that have gone into a hash. */
  hashedOutputsOf(task: Task): Iterable<Stamp> {
    return this.hashed.get(task) ?? [];
  }

  private digestOfAll(tasks: readonly Task[]): string {
    const text = tasks.map((task) => this.resultOf(task) + this.digestBelow(task)).join("");
    return text && digest(text);
  }

  private lineOf(stamp: Stamp, byContent = true): string {
    return `${stamp.path}\0${this.versions.ofFile(stamp, byContent)}\0`;
  }

  private combine(task: Task): string {
    const { store } = this.files;
    const record = this.recordOf(task);
    const named = new Set(task.namedPrerequisites);
    const hasProducers = named.size < task.prerequisites.length;
    const read = new Set(hasProducers ? record?.inputs.map(({ path }) => path) : []);
    const parts: string[] = [];
    for (const prerequisite of task.prerequisites) {
      const result = named.has(prerequisite) ? this.resultOf(prerequisite) : this.productOf(prerequisite, read);
      parts.push(result, this.below.get(prerequisite) as string);
    }
    for (const invoked of this.edgesOf(task).slice(task.prerequisites.length))
      parts.push(this.resultOf(invoked), this.below.get(invoked) ?? "");
    // These are the outputs of the tasks that the body invoked.
    for (const stamp of record?.discovered ?? []) if (store.isOutput(stamp.path)) parts.push(this.lineOf(stamp));
    const text = parts.join("");
    return text && digest(text);
  }

  /** A named task counts by all its outputs. A plain task has none, and counts by the files that it needs. */
  private resultOf(task: Task): string {
    const { patterns, stamps } = this.files;
    let result = this.results.get(task);
    if (result === undefined) {
      const needed = isRecorded(task) ? [] : patterns.files(patterns.select(task.neededFiles));
      const lines = needed
        .flatMap((file) => stamps.ofInput(file, false) ?? [])
        .map((stamp) => this.lineOf(stamp, false));
      const text = lines.join("") + this.outputsOf(task, () => true);
      result = text && digest(text);
      this.results.set(task, result);
    }
    return result;
  }

  /** A task that is only the producer of files counts by its target, and by the outputs that its reader has read. */
  private productOf(producer: Task, read: ReadonlySet<string>): string {
    return this.outputsOf(producer, (path) => read.has(path));
  }

  private outputsOf(task: Task, counts: (path: string) => boolean): string {
    const { disk, stamps } = this.files;
    const record = this.recordOf(task);
    if (!record) return "";
    const target = task.target && disk.canonicalPath(task.target.path);
    let text = countsByInputs(task, record) ? this.versions.ofInputs(record) : "";
    const hashed = this.hashed.get(task) ?? new Set();
    this.hashed.set(task, hashed);
    for (const { stamp } of record.outputs) {
      const inTarget = target !== undefined && isWithin(stamp.path, target);
      if (isFolder(stamp) || !(inTarget || (task.declared && counts(stamp.path)))) continue;
      // An edit to a target does not make its task stale, so the record may not show it.
      const now = inTarget ? (stamps.ofOutput(stamp.path, false, stamp) ?? stamp) : stamp;
      text += this.lineOf(now, !inTarget);
      hashed.add(now);
    }
    return text;
  }

  recordOf(task: Task): TaskRecord | undefined {
    return isRecorded(task) ? this.files.store.records.get(this.files.recordKeyOf(task)) : undefined;
  }
}

/** Whether a task's inputs stand for its result, because it has no outputs or some of them are not listed. */
export function countsByInputs({ target, declared }: Task, { outputs }: TaskRecord): boolean {
  if (declared?.mayMakeNothing && outputs.every(({ stamp }) => isUnknown(stamp))) return true;
  return !(target || declared?.outputs.length) || outputs.some(isUnlistedFolder);
}

const inputDigests = new WeakMap<TaskRecord, string>();

export function digestOfInputs(record: TaskRecord): string {
  let cached = inputDigests.get(record);
  if (cached === undefined) {
    const files = [...record.inputs, ...record.discovered].map(({ path, hash }) => `${path}\0${hash}`);
    cached = digest([...files, ...[...record.fingerprint].sort()].join("\0"));
    inputDigests.set(record, cached);
  }
  return cached;
}
