import { fs } from "../../../support/system/node.js";
import type { Output as Stream } from "../../../support/system/streams.js";
import { printable } from "../../../support/text/escape.js";
import { join } from "../files/paths.js";
import { isFolder, type Stamp, stampsMatch } from "../files/stamps.js";
import type { ProjectFiles } from "../project-files.js";
import type { RecordedOutput } from "../state/record.js";
import { Backups } from "./backups.js";
import { remove } from "./removal.js";

/** Answers `--clean`: removes the files that tasks have made and nobody has changed, and names those that it keeps. */
export function clean(
  files: ProjectFiles,
  { stdout, stderr }: Record<"stdout" | "stderr", Stream>,
  dryRun: boolean,
): void {
  const { disk, store, stamps } = files;
  const kept = new Backups(disk);
  const gone = new Set<string>();
  const claims = recordedOutputsByPath(files);
  // In reverse order, the files in a folder come before the folder.
  for (const path of [...claims.keys()].sort().reverse()) {
    const outputs = claims.get(path) ?? [];
    const now = stamps.ofOutput(
      path,
      outputs.some(({ stamp }) => stamp.hash !== ""),
    );
    if (!now) continue;
    const origins = outputs.filter(({ stamp }) => stampsMatch(stamp, now, true)).map(({ origin }) => origin);
    const left = isFolder(now) ? fs.readdirSync(disk.locate(path)).map((name) => join(path, name)) : [];
    const holds = left.filter((file) => !gone.has(file));
    const objection = reasonToKeep(now, origins, outputs, holds);
    if (objection === undefined) {
      stdout.write(`${dryRun ? "would remove" : "removed"} ${printable(path)}\n`);
      gone.add(path);
      if (!dryRun && !origins.includes("made") && !isFolder(now)) kept.add(path);
      if (!dryRun) remove(path, disk);
    } else if (objection) stderr.write(`kept ${printable(path)}: ${printable(objection)}\n`);
  }
  disk.clearCache();
  if (dryRun) return;
  if (kept.notice) files.warn(kept.notice);
  for (const [key, { outputs }] of store.records) {
    if (outputs.length && !outputs.some(({ stamp }) => disk.has(stamp.path))) store.setDeferred(key, undefined);
  }
  store.save();
}

/** Why a file stays. The text is empty for a folder that was never thrud's, of which there is nothing to say. */
function reasonToKeep(
  now: Stamp,
  origins: readonly string[],
  outputs: readonly RecordedOutput[],
  holds: readonly string[],
) {
  if (origins.includes("made") || origins.includes("presumed")) {
    const more = holds.length > 1 ? ` and ${holds.length - 1} more` : "";
    return holds.length ? `it holds ${holds[0]}${more}` : undefined;
  }
  if (isFolder(now)) return "";
  if (origins.length) return "it was there before its task ran";
  const wasKilled = outputs.some(({ stamp, origin }) => origin === "presumed" && stamp.size < 0);
  return wasKilled ? "its build did not finish" : "it was changed after its build";
}

/** What the records say of each path. */
function recordedOutputsByPath({ store }: ProjectFiles): Map<string, RecordedOutput[]> {
  const claims = new Map<string, RecordedOutput[]>();
  const add = (output: RecordedOutput) =>
    claims.set(output.stamp.path, [...(claims.get(output.stamp.path) ?? []), output]);
  for (const { outputs } of store.records.values()) outputs.forEach(add);
  return claims;
}
