import { echoPath } from "../../../support/text/escape.js";
import { isWithin } from "../files/paths.js";
import { digest, isFolder } from "../files/stamps.js";
import { isRecorded, type Task, topologicalOrder } from "../graph/graph.js";
import type { ProjectFiles } from "../project-files.js";
import { BELOW, INPUTS_OF, INVOKED_BY } from "../state/record.js";
import { countsByInputs, digestOfInputs, type Subgraphs } from "./subgraphs.js";

/** What a task's prerequisites contribute to its inputs. */
export interface Upstream<Node> {
  /** The files of prerequisite targets, and the files that plain prerequisites need. They are compared like sources. */
  readonly files: readonly string[];
  /** The files in the `@outputs` of the tasks that `@needs` names. They are always compared by content. */
  readonly outputs: readonly string[];
  /** Fingerprint entries for prerequisites that count by their inputs, and for all that lies below a named task. */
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

/** @param wouldRun The tasks that a dry run would have run. */
export function upstreamOf<Node extends Task>(
  task: Node,
  project: ProjectFiles,
  subgraphs: Subgraphs,
  wouldRun: ReadonlySet<Task>,
): Upstream<Node> {
  if (!task.prerequisites.length) return NOTHING;
  const { disk, patterns, store } = project;
  const [files, outputs]: [string[], string[]] = [[], []];
  const targets: Node[] = [];
  const reached = topologicalOrder(task.prerequisites, (node) => !isRecorded(node));
  const plainTasks = reached.filter((node) => !isRecorded(node));
  const named = new Set([task, ...plainTasks].flatMap((node) => node.namedPrerequisites));
  const fingerprint = new Map<string, string>();
  const addEntry = (prefix: string, { name }: Task, hash: string) => {
    // Arguments are left out of the entry's name, because they may be secret.
    const entry = prefix + name.replace(/\[.*/s, "");
    fingerprint.set(entry, digest((fingerprint.get(entry) ?? "") + hash));
  };
  let pendingReason: string | undefined;

  for (const prerequisite of reached) {
    if (!isRecorded(prerequisite)) {
      for (const file of patterns.files(patterns.select(prerequisite.neededFiles))) files.push(file);
      const invoked = subgraphs.digestOfInvoked(prerequisite);
      if (invoked) addEntry(INVOKED_BY, prerequisite, invoked);
      continue;
    }
    const key = project.recordKeyOf(prerequisite);
    const record = store.records.get(key);
    if (wouldRun.has(prerequisite))
      pendingReason ??= `${prerequisite.target ? echoPath(key) : prerequisite.name} would be rebuilt`;
    if (prerequisite.target) {
      targets.push(prerequisite);
      if (!disk.stat(key)) pendingReason ??= `${echoPath(key)} was not made`;
      // A dry run writes no records, so a fresh target may have none.
      if (!record) files.push(key);
    }
    if (record && countsByInputs(prerequisite, record)) addEntry(INPUTS_OF, prerequisite, digestOfInputs(record));
    const isNamed = named.has(prerequisite);
    const below = isNamed ? subgraphs.digestBelow(prerequisite) : "";
    if (below) addEntry(BELOW, prerequisite, below);
    for (const { stamp } of record?.outputs ?? []) {
      if (isFolder(stamp)) continue;
      if (prerequisite.target && isWithin(stamp.path, key)) files.push(stamp.path);
      // The files that the task reads from a mere producer are among its own inputs already.
      else if (isNamed && prerequisite.declared) outputs.push(stamp.path);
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
