// Decides whether a run's outputs may be stored, and lists them.
import { echoPath } from "../../support/text/escape.js";
import { type CurrentState, isMadeByTask, isUnknown, isUnlistedFolder, type TaskRecord } from "../engine/index.js";
import { MAX_FILE_BYTES, type StoredFile, sizeOf } from "./entry/header.js";
import { NotStorable } from "./entry/write.js";
import { foldersAbove } from "./restoration.js";

/** @param leftAlone The files in the outputs that the run has not written. */
export function storableFiles(record: TaskRecord, current: CurrentState, leftAlone: readonly string[]): StoredFile[] {
  const { disk, stamps } = current.files;
  const refuse = (file: string | undefined, problem: string) => {
    if (file !== undefined) throw new NotStorable(`${echoPath(file)} ${problem}`);
  };
  if (record.status !== "built") throw new NotStorable("it did not succeed");
  refuse([...record.inputs, ...record.discovered].find(isUnknown)?.path, "changed while it ran");
  refuse(leftAlone[0], "is among its outputs, and this run did not write it");
  refuse(record.outputs.find(isUnlistedFolder)?.stamp.path, "is too large to list");
  const paths = record.outputs.map(({ stamp }) => stamp.path);
  const isMissing = (path: string) => !disk.stat(path);
  const named = current.hasNoOutputs(record) ? [] : [current.target ?? [], current.missingOutput ?? []].flat();
  refuse([...named, ...paths].find(isMissing), "is missing");
  refuse(
    foldersAbove(paths).find((folder) => disk.stat(folder)?.linkTarget !== undefined),
    "is a link",
  );

  const files = record.outputs.flatMap((output): StoredFile | [] => {
    const { path } = output.stamp;
    const { kind, mode, size, linkTarget } = disk.stat(path) as NonNullable<ReturnType<typeof disk.stat>>;
    if (linkTarget !== undefined) return { kind: "link", path, target: linkTarget };
    // An empty folder that was there before is the user's.
    if (kind === "folder")
      return isMadeByTask(output) || disk.namesIn(path).length || current.outputRoots.includes(path)
        ? { kind, path, mode }
        : [];
    const hash = kind === "file" ? output.stamp.hash || stamps.ofOutput(path, true)?.hash : undefined;
    refuse(hash ? undefined : path, "cannot be read");
    return { kind: "file", path, mode, size, hash: hash as string };
  });
  if (sizeOf(files) > MAX_FILE_BYTES) throw new NotStorable("its outputs are larger than 8 GB");
  return files.sort((a, b) => (a.path < b.path ? -1 : 1));
}
