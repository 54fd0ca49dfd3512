import { fs, orElse } from "../../../support/system/node.js";
import { isRecorded, isWithin, type Selection, selectionOf, topologicalOrder } from "../../engine/index.js";
import type { PlannedTask } from "../plan/task.js";
import type { Recorder } from "../run/recorder.js";

/**
 * Returns the goals that changed files can reach, through their own files and code or those of any task below them. A
 * goal is kept whenever thrud does not know what it reads.
 *
 * @param changed Canonical paths.
 */
export function affectedAmong(
  goals: readonly PlannedTask[],
  changed: readonly string[],
  recorder: Recorder,
): PlannedTask[] {
  const reached = new Set<PlannedTask>();
  for (const task of topologicalOrder(goals, () => true)) {
    if (task.prerequisites.some((other) => reached.has(other)) || isReached(task, changed, recorder)) reached.add(task);
  }
  return goals.filter((goal) => reached.has(goal) || !(goal.target || goal.declared?.inputs));
}

function isReached(task: PlannedTask, changed: readonly string[], { files, fingerprinter }: Recorder): boolean {
  const { disk, patterns, store } = files;
  const { target, declared, neededFiles, validated, route } = task;
  if (!changed.length) return false;
  const code = fingerprinter.codeOf(task);
  const record = isRecorded(task) ? store.records.get(files.recordKeyOf(task)) : undefined;
  // Only a run shows what such a task reads.
  if ((target?.trait.depfile || (target && code.callsUses) || code.invokes) && record?.status !== "built") return true;

  const settingsFiles = [route.program.envFile ?? [], validated.values.sources.configFiles].flat();
  const named = [
    ...code.hashes.map(([file]) => file),
    ...settingsFiles,
    ...(record?.discovered.map(({ path }) => path) ?? []),
  ];
  const selections: Selection[] = [
    { included: [...named, ...(target ? [target.path] : [])], excludes: () => false },
    patterns.select(neededFiles),
    patterns.select(declared?.outputs ?? [], target?.stem),
    ...(target ? [patterns.sourcesOf(target)] : []),
    ...[patterns.inputsOf(task) ?? []].flat(),
    ...(record?.discoveredPatterns.map((entry) => selectionOf(entry, patterns)) ?? []),
  ];
  // git reports a submodule as one path, which may hold an input.
  const overlaps = (path: string) => changed.some((file) => isWithin(file, path) || isWithin(path, file));
  const isSelected = (selection: Selection) =>
    changed.some((file) => patterns.selects(selection, file)) ||
    selection.included.some((entry) => changed.some((file) => isWithin(patterns.rootOf(entry), file)));
  const leadsToChange = (link: string) =>
    disk.stat(link)?.linkTarget !== undefined &&
    overlaps(disk.canonicalPath(orElse(link, () => fs.realpathSync.native(disk.locate(link)))));
  return (
    selections.some(isSelected) ||
    selections.some((selection) => patterns.files(selection, (_, isLink) => isLink).some(leadsToChange))
  );
}
