// A body may read the files of its direct and indirect prerequisites (the tasks below it), but only its own inputs are
// checked when it ends. This file checks the rest.
import { isUnknown, type Stamp, stampsMatch } from "../files/stamps.js";
import { type Task, topologicalOrder } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import { outputsByPath, type TaskRecord } from "../state/record.js";
import { countsByInputs, type Subgraphs } from "./subgraphs.js";

/** When a body ran, by the file system's clock. */
export interface RunTime {
  readonly startedAt: number;
  readonly endedAt: number;
}

/** A file that has been written to since its task ended or was found to be fresh. */
interface LateChange {
  readonly path: string;
  readonly at: number;
  /** Whether the file has its old content again. */
  readonly isUndone: boolean;
}

/**
 * Returns, for each task that may have read a changed file below it, the path of that file. Asking once for many tasks
 * keeps the work linear.
 */
export function lateChanges(runs: ReadonlyMap<Task, RunTime>, subgraphs: Subgraphs, files: ProjectFiles) {
  const atOrBelow = new Map<Task, readonly LateChange[]>();
  const below = (task: Task) => [...new Set(subgraphs.edgesOf(task).flatMap((edge) => atOrBelow.get(edge) ?? []))];
  const prerequisites = [...runs.keys()].flatMap((task) => (task.namedPrerequisites.length ? task.prerequisites : []));
  for (const task of topologicalOrder(prerequisites, () => true, subgraphs.edgesOf))
    atOrBelow.set(task, [...changesOf(task, subgraphs, files), ...below(task)]);

  const found = new Map<Task, string>();
  for (const [task, { startedAt, endedAt }] of runs) {
    const mayHaveRead = ({ path, at, isUndone }: LateChange) =>
      at <= endedAt && (!isUndone || at >= startedAt) && !isListed(path, subgraphs.recordOf(task));
    const change = task.namedPrerequisites.length ? below(task).find(mayHaveRead) : undefined;
    if (change) found.set(task, change.path);
  }
  return found;
}

/** A file that the task's own record lists has been checked already. */
function isListed(path: string, record: TaskRecord | undefined): boolean {
  return outputsByPath(record).has(path) || record?.inputs.some((stamp) => stamp.path === path) === true;
}

/** An output counts only if its content differs, since compilers touch the outputs of the projects that they refer to. */
function changesOf(task: Task, subgraphs: Subgraphs, { disk, stamps }: ProjectFiles): LateChange[] {
  const changeOf = (old: Stamp, now: Stamp | undefined, countsTouch: boolean) => {
    if (isUnknown(old) || (!now && !countsTouch)) return [];
    const isUndone = now !== undefined && stampsMatch(old, now, true);
    if (isUndone && (!countsTouch || old.mtime === now.mtime)) return [];
    return { path: old.path, at: disk.stat(old.path)?.ctime ?? 0, isUndone };
  };
  const record = subgraphs.recordOf(task);
  const inputs = record && countsByInputs(task, record) ? [...record.inputs, ...record.discovered] : [];
  return [
    ...[...subgraphs.hashedOutputsOf(task)].flatMap((old) =>
      changeOf(old, stamps.ofOutput(old.path, old.hash !== "", old), false),
    ),
    ...inputs.flatMap((old) => changeOf(old, stamps.ofInput(old.path, old.hash !== "", old), true)),
  ];
}
