import { echoPath } from "../../../support/text/escape.js";
import { isWithin } from "../files/paths.js";
import { digest, isFolder } from "../files/stamps.js";
import { isRecorded, type Task, topologicalOrder } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import type { RecordedOutput, TaskRecord } from "../state/record.js";

/** What a task's prerequisites contribute to its inputs. */
export interface Upstream<Node> {
  /** The files of prerequisite targets, and the files that plain prerequisites need. They are compared like sources. */
  readonly files: readonly string[];
  /** The files in the prerequisites' `@outputs`, which are always compared by content. */
  readonly outputs: readonly string[];
  /**
   * Fingerprint entries for prerequisites whose outputs are not recorded, or only partly. Each entry hashes the
   * prerequisite's inputs instead.
   */
  readonly fingerprint: readonly (readonly [string, string])[];
  /** The plain tasks between the task and its recorded prerequisites. */
  readonly plainTasks: readonly Node[];
  readonly targets: readonly Node[];
  /**
   * Why the files cannot be compared: a dry run would have run a prerequisite, or a prerequisite's target is missing.
   */
  readonly pendingReason: string | undefined;
}

const NOTHING: Upstream<never> = {
  files: [],
  outputs: [],
  fingerprint: [],
  plainTasks: [],
  targets: [],
  pendingReason: undefined,
};
export const UPSTREAM_PREFIX = "the inputs of ";
const digests = new WeakMap<TaskRecord, string>();

/**
 * Returns the key of a task's record: its target's path, or else its id. An id contains argument values, which may be
 * secret, so it is hashed.
 */
export function recordKeyOf({ id, target }: Task, { disk }: ProjectFiles): string {
  return target ? disk.canonicalPath(target.path) : `\0${digest(id)}`;
}

/** @param wouldRun The tasks that a dry run would have run. */
export function upstreamOf<Node extends Task>(
  task: Node,
  project: ProjectFiles,
  wouldRun: ReadonlySet<Task>,
): Upstream<Node> {
  if (!task.prerequisites.length) return NOTHING;
  const { disk, patterns, store } = project;
  const [files, outputs]: [string[], string[]] = [[], []];
  const [plainTasks, targets]: [Node[], Node[]] = [[], []];
  const fingerprint = new Map<string, string>();
  let pendingReason: string | undefined;

  for (const prerequisite of topologicalOrder(task.prerequisites, (node) => !isRecorded(node))) {
    if (!isRecorded(prerequisite)) {
      plainTasks.push(prerequisite);
      for (const file of patterns.files(patterns.select(prerequisite.neededFiles))) files.push(file);
      continue;
    }
    const key = recordKeyOf(prerequisite, project);
    const record = store.records.get(key);
    if (wouldRun.has(prerequisite))
      pendingReason ??= `${prerequisite.target ? echoPath(key) : prerequisite.name} would be rebuilt`;
    if (prerequisite.target) {
      targets.push(prerequisite);
      if (!disk.stat(key)) pendingReason ??= `${echoPath(key)} was not made`;
      // A dry run writes no records, so a fresh target may have none.
      if (!record) files.push(key);
    }
    if (
      record &&
      (!(prerequisite.target || prerequisite.declared?.outputs.length) || record.outputs.some(isPackagesFolder))
    ) {
      const name = UPSTREAM_PREFIX + prerequisite.name.replace(/\[.*/s, "");
      fingerprint.set(name, digest((fingerprint.get(name) ?? "") + digestOfInputs(record)));
    }
    const depfile = prerequisite.target?.trait.depfile;
    for (const { stamp } of record?.outputs ?? []) {
      if (isFolder(stamp)) continue;
      if (prerequisite.target && isWithin(stamp.path, key)) files.push(stamp.path);
      else if (prerequisite.declared || !depfile) outputs.push(stamp.path);
    }
  }
  // An output may be a link to a folder.
  const expandFolders = (paths: string[]) => paths.flatMap((path) => (disk.isFolder(path) ? disk.filesIn(path) : path));
  return {
    files: expandFolders(files),
    outputs: expandFolders(outputs),
    fingerprint: [...fingerprint],
    plainTasks,
    targets,
    pendingReason,
  };
}

/** Whether an output is a `node_modules` folder, whose files are never recorded. */
function isPackagesFolder({ stamp }: RecordedOutput): boolean {
  return isFolder(stamp) && stamp.path.endsWith("node_modules");
}

function digestOfInputs(record: TaskRecord): string {
  let cached = digests.get(record);
  if (cached === undefined) {
    const files = [...record.inputs, ...record.discovered].map(({ path, hash }) => `${path}\0${hash}`);
    cached = digest([...files, ...[...record.fingerprint].sort()].join("\0"));
    digests.set(record, cached);
  }
  return cached;
}
