import { echoPath } from "../../../support/text/escape.js";
import { isWithin } from "../files/paths.js";
import { digest, isFolder } from "../files/stamps.js";
import { isRecorded, type Task, topologicalOrder } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import type { RecordedOutput, TaskRecord } from "../state/record.js";

/** What a task's prerequisites hand on to it. */
export interface Upstream<Node> {
  /** The files of targets, and those that plain tasks need. They are compared as the task's own sources are. */
  readonly files: readonly string[];
  /** What `@outputs` names, which is always compared by content. */
  readonly outputs: readonly string[];
  /** A hash of all that each task saw whose outputs are not on record, or not wholly. */
  readonly fingerprint: readonly (readonly [string, string])[];
  /** The plain tasks on the way to those. */
  readonly plainTasks: readonly Node[];
  readonly targets: readonly Node[];
  /** Why the files say nothing: a prerequisite has yet to run, or has not made its target. */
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

/** What a task's record is stored under. The id of a task without a target holds its arguments, so that is hashed. */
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
  const [plain, targets]: [Node[], Node[]] = [[], []];
  const facts = new Map<string, string>();
  let pending: string | undefined;

  for (const one of topologicalOrder(task.prerequisites, (between) => !isRecorded(between))) {
    if (!isRecorded(one)) {
      plain.push(one);
      for (const file of patterns.files(patterns.select(one.neededFiles))) files.push(file);
      continue;
    }
    const key = recordKeyOf(one, project);
    const record = store.records.get(key);
    if (wouldRun.has(one)) pending ??= `${one.target ? echoPath(key) : one.name} would be rebuilt`;
    if (one.target) {
      targets.push(one);
      if (!disk.stat(key)) pending ??= `${echoPath(key)} was not made`;
      // A dry run adopts nothing, so a fresh target may have no record.
      if (!record) files.push(key);
    }
    if (record && (!(one.target || one.declared?.outputs.length) || record.outputs.some(isPackagesFolder))) {
      const name = UPSTREAM_PREFIX + one.name.replace(/\[.*/s, "");
      facts.set(name, digest((facts.get(name) ?? "") + digestOfInputs(record)));
    }
    const depfile = one.target?.trait.depfile;
    for (const { stamp } of record?.outputs ?? []) {
      if (isFolder(stamp)) continue;
      if (one.target && isWithin(stamp.path, key)) files.push(stamp.path);
      else if (one.declared || !depfile) outputs.push(stamp.path);
    }
  }
  // An output may be a link to a folder.
  const expandFolders = (paths: string[]) => paths.flatMap((path) => (disk.isFolder(path) ? disk.filesIn(path) : path));
  return {
    files: expandFolders(files),
    outputs: expandFolders(outputs),
    fingerprint: [...facts],
    plainTasks: plain,
    targets,
    pendingReason: pending,
  };
}

/** Whether an output is a folder whose files no record lists. */
function isPackagesFolder({ stamp }: RecordedOutput): boolean {
  return isFolder(stamp) && stamp.path.endsWith("node_modules");
}

function digestOfInputs(record: TaskRecord): string {
  let known = digests.get(record);
  if (known === undefined) {
    const files = [...record.inputs, ...record.discovered].map(({ path, hash }) => `${path}\0${hash}`);
    known = digest([...files, ...[...record.fingerprint].sort()].join("\0"));
    digests.set(record, known);
  }
  return known;
}
