import { fs } from "../../../support/system/node.js";
import type { Output as Stream } from "../../../support/system/streams.js";
import { printable } from "../../../support/text/escape.js";
import { join, parentOf } from "../files/paths.js";
import { isFolder, isUnknown, type Stamp, stampsMatch } from "../files/stamps.js";
import type { ProjectFiles } from "../project-files.js";
import { isMadeByTask, type Origin, type RecordedOutput } from "../state/record.js";
import { Backups } from "./backups.js";
import { compilerStateBeside, foldersThatLost } from "./compiler-state.js";
import { remove } from "./removal.js";

/**
 * Implements `--clean`: removes the files that tasks created and nobody has changed, and lists the outputs it keeps.
 */
export function clean(
  files: ProjectFiles,
  { stdout, stderr }: Record<"stdout" | "stderr", Stream>,
  dryRun: boolean,
): void {
  const { disk, store, stamps } = files;
  const backups = new Backups(disk);
  const removed = new Set<string>();
  const recorded = recordedOutputsByPath(files);
  const removeAndSay = (path: string) => {
    stdout.write(`${dryRun ? "would remove" : "removed"} ${printable(path)}\n`);
    removed.add(path);
    if (!dryRun) remove(path, disk);
  };
  /** The message about a task's own folder names the files that someone else has put there. */
  const isNamedByFolder = (path: string, origins: readonly Origin[]) =>
    origins.includes("found") && recorded.get(parentOf(path))?.some(isMadeByTask);
  // In reverse order, the files in a folder come before the folder.
  for (const path of [...recorded.keys()].sort().reverse()) {
    const outputs = recorded.get(path) ?? [];
    const currentStamp = stamps.ofOutput(
      path,
      outputs.some(({ stamp }) => stamp.hash !== ""),
    );
    if (!currentStamp) continue;
    const origins = outputs.filter(({ stamp }) => stampsMatch(stamp, currentStamp, true)).map(({ origin }) => origin);
    const entries = isFolder(currentStamp) ? fs.readdirSync(disk.locate(path)).map((name) => join(path, name)) : [];
    const remaining = entries.filter((file) => !removed.has(file));
    const reason = reasonToKeep(currentStamp, origins, outputs, remaining);
    if (reason === undefined) {
      if (!dryRun && (!origins.includes("made") || origins.includes("rewritten")) && !isFolder(currentStamp))
        backups.add(path);
      removeAndSay(path);
    } else if (reason && !isNamedByFolder(path, origins))
      stderr.write(`kept ${printable(path)}: ${printable(reason)}\n`);
  }
  const tops = [...recorded.keys()].filter((path) => !recorded.has(parentOf(path)));
  // An output that a glob declares has no folder on record, so its parent stands in.
  const folders = tops.map((path) =>
    recorded.get(path)?.some(({ stamp }) => isFolder(stamp)) ? path : parentOf(path),
  );
  for (const file of compilerStateBeside(foldersThatLost([...new Set(folders)], [...removed]), disk)) {
    if (!recorded.has(file)) removeAndSay(file);
  }
  disk.clearCache();
  if (dryRun) return;
  if (backups.notice) files.warn(backups.notice);
  for (const [key, { outputs }] of store.records) {
    if (outputs.length && !outputs.some(({ stamp }) => disk.has(stamp.path))) store.setDeferred(key, undefined);
  }
  store.save();
}

/**
 * Returns why an output must be kept, or `undefined` if it can be removed. For a folder that no task created, the
 * reason is an empty string: the folder is kept without a message.
 */
function reasonToKeep(
  currentStamp: Stamp,
  origins: readonly Origin[],
  outputs: readonly RecordedOutput[],
  remaining: readonly string[],
) {
  if (origins.includes("edited")) return "it was changed after its build";
  if (origins.includes("made") || origins.includes("presumed") || origins.includes("rewritten")) {
    const more = remaining.length > 1 ? ` and ${remaining.length - 1} more` : "";
    return remaining.length ? `it holds ${remaining[0]}${more}` : undefined;
  }
  if (isFolder(currentStamp)) return "";
  if (origins.length) return "it was there before its task ran";
  const wasKilled = outputs.some(({ stamp, origin }) => origin === "presumed" && isUnknown(stamp));
  return wasKilled ? "its build did not finish" : "it was changed after its build";
}

/** Groups the outputs of all records by path. Several tasks may have recorded the same path. */
function recordedOutputsByPath({ store }: ProjectFiles): Map<string, RecordedOutput[]> {
  const recorded = new Map<string, RecordedOutput[]>();
  const add = (output: RecordedOutput) =>
    recorded.set(output.stamp.path, [...(recorded.get(output.stamp.path) ?? []), output]);
  for (const { outputs } of store.records.values()) outputs.forEach(add);
  return recorded;
}
