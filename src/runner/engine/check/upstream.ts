import { echoPath } from "../../../support/text/escape.js";
import { within } from "../files/paths.js";
import { digest, isFolder } from "../files/stamps.js";
import { inOrder, isRecorded, type Task } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import type { RecordedOutput, TaskRecord } from "../state/record.js";

/** What a task's prerequisites hand on to it. */
export interface Upstream<Node> {
  /** The files of targets, and those that plain tasks need. They are compared as the task's own sources are. */
  readonly files: readonly string[];
  /** What `@outputs` names, which is always compared by content. */
  readonly outputs: readonly string[];
  /** A hash of all that each task saw whose outputs are not on record, or not wholly. */
  readonly facts: readonly (readonly [string, string])[];
  /** The plain tasks on the way to those. */
  readonly plain: readonly Node[];
  readonly targets: readonly Node[];
  /** Why the files say nothing: a prerequisite has yet to run, or has not made its target. */
  readonly pending: string | undefined;
}

const NOTHING: Upstream<never> = { files: [], outputs: [], facts: [], plain: [], targets: [], pending: undefined };
export const UPSTREAM_FACT = "the inputs of ";
const digests = new WeakMap<TaskRecord, string>();

/** What a task's record is stored under. The id of a task without a target holds its arguments, so that is hashed. */
export function keyOf({ id, target }: Task, { disk }: ProjectFiles): string {
  return target ? disk.key(target.path) : `\0${digest(id)}`;
}

/** @param postponed The tasks that a dry run would have run. */
export function upstreamOf<Node extends Task>(
  task: Node,
  all: ProjectFiles,
  postponed: ReadonlySet<Task>,
): Upstream<Node> {
  if (!task.prerequisites.length) return NOTHING;
  const { disk, patterns, store } = all;
  const [files, outputs]: [string[], string[]] = [[], []];
  const [plain, targets]: [Node[], Node[]] = [[], []];
  const facts = new Map<string, string>();
  let pending: string | undefined;

  for (const one of inOrder(task.prerequisites, (between) => !isRecorded(between))) {
    if (!isRecorded(one)) {
      plain.push(one);
      for (const file of patterns.files(patterns.select(one.needed))) files.push(file);
      continue;
    }
    const key = keyOf(one, all);
    const record = store.records.get(key);
    if (postponed.has(one)) pending ??= `${one.target ? echoPath(key) : one.name} would be rebuilt`;
    if (one.target) {
      targets.push(one);
      if (!disk.look(key)) pending ??= `${echoPath(key)} was not made`;
      // A dry run adopts nothing, so a fresh target may have no record.
      if (!record) files.push(key);
    }
    if (record && (!(one.target || one.declared?.outputs.length) || record.outputs.some(isUnlisted))) {
      const name = UPSTREAM_FACT + one.name.replace(/\[.*/s, "");
      facts.set(name, digest((facts.get(name) ?? "") + digestOfInputs(record)));
    }
    const depfile = one.target?.trait.depfile;
    for (const { stamp } of record?.outputs ?? []) {
      if (isFolder(stamp)) continue;
      if (one.target && within(stamp.path, key)) files.push(stamp.path);
      else if (one.declared || !depfile) outputs.push(stamp.path);
    }
  }
  // An output may be a link to a folder.
  const followed = (paths: string[]) => paths.flatMap((path) => (disk.isFolder(path) ? disk.filesIn(path) : path));
  return { files: followed(files), outputs: followed(outputs), facts: [...facts], plain, targets, pending };
}

/** Whether an output is a folder whose files no record lists. */
function isUnlisted({ stamp }: RecordedOutput): boolean {
  return isFolder(stamp) && stamp.path.endsWith("node_modules");
}

function digestOfInputs(record: TaskRecord): string {
  let known = digests.get(record);
  if (known === undefined) {
    const files = [...record.inputs, ...record.used].map(({ path, hash }) => `${path}\0${hash}`);
    known = digest([...files, ...[...record.facts].sort()].join("\0"));
    digests.set(record, known);
  }
  return known;
}
