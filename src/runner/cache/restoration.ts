import { fs, path as nodePath } from "../../support/system/node.js";
import { echoPath } from "../../support/text/escape.js";
import {
  type CurrentState,
  contentHasher,
  type FreshnessCheck,
  isWithin,
  outputsByPath,
  outputsLeftByClean,
  parentOf,
  type Restored,
  type Task,
  type TaskRecord,
} from "../engine/index.js";
import { BadEntry, type LogChunk, type Result, type StoredFile } from "./entry/header.js";
import type { EntryReader } from "./entry/read.js";
import { splitReads } from "./keys/task-keys.js";

/** A path with one of these is not canonical, or leads into a folder that no output lists. */
const FORBIDDEN = /\0|\/\/|\/$|(^|\/)(\.|\.git|\.thrud)(\/|$)|(^|\/)(?!\.\.\/)[^/]+\/\.\.(\/|$)/i;

/** Brings back a stored result in two steps: `unpack` can fail without touching the tree, and `apply` only moves files. */
export class Restoration implements Restored {
  readonly paths: ReadonlySet<string>;
  /** The files that are already right, and the folders that already exist. */
  readonly kept = new Set<string>();
  readonly reads: ReturnType<typeof splitReads>;
  readonly log: readonly LogChunk[];
  readonly wasIdle: boolean;
  private readonly files: readonly StoredFile[];
  private readonly current: CurrentState;
  /** Where each file and folder that is not right yet has been unpacked. */
  private readonly staged = new Map<string, string>();

  /** Throws if the result does not fit the task's outputs. */
  constructor(check: FreshnessCheck<Task>, result: Result, reads: readonly string[]) {
    ({ files: this.files, log: this.log, wasIdle: this.wasIdle } = result);
    this.current = check.current;
    this.reads = splitReads(reads);
    this.paths = new Set(this.files.map(({ path }) => path));
    this.checkPaths();
    // A download may have taken a while since the task was checked.
    for (const { stamp } of check.record?.outputs ?? []) this.current.files.disk.forget(stamp.path);
    for (const file of this.files) if (this.isRight(file)) this.kept.add(file.path);
    this.checkWay(check);
  }

  /**
   * Unpacks the files that are not right yet. A new folder is unpacked whole, so that one move puts it in place.
   *
   * @param newPath Returns an unused path on the project's disk.
   */
  async unpack(entry: EntryReader, newPath: () => string): Promise<void> {
    for (const file of this.files) {
      if (this.kept.has(file.path) || file.kind === "link") {
        if (file.kind === "file") await entry.take(file.size);
        continue;
      }
      const folder = this.staged.get(parentOf(file.path));
      const staged = folder === undefined ? newPath() : folder + file.path.slice(file.path.lastIndexOf("/"));
      this.staged.set(file.path, staged);
      if (file.kind === "file") await unpackFile(entry, file, staged);
      else fs.mkdirSync(staged);
    }
    await entry.expectEnd();
  }

  /** Moves the files into place. The stale outputs must have been removed. */
  apply(): void {
    const { disk } = this.current.files;
    const missing = this.files.filter(({ path }) => !this.kept.has(path));
    for (const [path, staged] of this.staged) {
      if (this.staged.has(parentOf(path))) continue;
      if (!this.kept.has(parentOf(path))) fs.mkdirSync(disk.locate(parentOf(path)), { recursive: true });
      move(staged, disk.locate(path));
    }
    // Links come last, so that nothing is written through one even where two spellings name the same file.
    for (const file of missing) if (file.kind === "link") this.makeLink(file.path, file.target);
    const hasOtherMode = (file: StoredFile): file is StoredFile & { mode: number } =>
      file.kind !== "link" &&
      (this.kept.has(file.path) ? disk.stat(file.path)?.mode !== file.mode : file.kind === "folder");
    const withOtherMode = this.files.filter(hasOtherMode).reverse();
    for (const { path, mode } of withOtherMode) fs.chmodSync(disk.locate(path), mode);
    for (const { path } of [...missing, ...withOtherMode]) disk.forget(path);
  }

  /** Whether a record shows the very files of the result. It does not if one was edited during the restore. */
  isShownBy(record: TaskRecord | undefined): boolean {
    const recorded = outputsByPath(record);
    const hashOf = (path: string) =>
      recorded.get(path)?.stamp.hash || this.current.files.stamps.ofOutput(path, true)?.hash;
    return this.files.every(
      (file) => recorded.has(file.path) && (file.kind !== "file" || hashOf(file.path) === file.hash),
    );
  }

  private checkPaths(): void {
    const { current, files, paths } = this;
    const roots = [current.target ?? [], current.depfile ?? [], current.outputRoots].flat();
    const isAllowed = (path: string) =>
      !FORBIDDEN.test(path) &&
      (nodePath.sep === "/" || !/[\\:]/.test(path)) &&
      roots.some((root) => isWithin(path, root)) &&
      current.isOutput(path) &&
      !current.isInPlace(path);
    const folders = new Set(files.flatMap(({ kind, path }) => (kind === "folder" ? path : [])));
    const outside =
      [...paths].find((path) => !isAllowed(path)) ??
      foldersAbove(paths).find((folder) => paths.has(folder) && !folders.has(folder));
    if (outside !== undefined)
      throw new BadEntry(`names ${echoPath(outside)}, which is outside the task's outputs or leads out of them`);
    if (files.some(({ path }, at) => at > 0 && path <= (files[at - 1] as StoredFile).path))
      throw new BadEntry("is damaged");
  }

  private isRight(file: StoredFile): boolean {
    const { disk, stamps } = this.current.files;
    const parent = parentOf(file.path);
    // What lies behind a link is not the task's.
    const stat = this.paths.has(parent) && !this.kept.has(parent) ? undefined : disk.stat(file.path);
    if (file.kind === "link") return stat?.linkTarget === file.target;
    if (stat?.kind !== file.kind || stat.linkTarget !== undefined) return false;
    return file.kind === "folder" || (stat.size === file.size && stamps.ofOutput(file.path, true)?.hash === file.hash);
  }

  private checkWay(check: FreshnessCheck<Task>): void {
    const { disk } = this.current.files;
    let left: ReadonlySet<string> | undefined;
    const leftByClean = () => (left ??= outputsLeftByClean(check));
    const isFolder = (path: string) => disk.isFolder(path) && disk.stat(path)?.linkTarget === undefined;
    const blocksFolder = (path: string) =>
      disk.stat(path) &&
      !isFolder(path) &&
      (leftByClean().has(path) || !this.current.isOutput(path) || !this.paths.has(path));
    const holdsOthers = (path: string) =>
      isFolder(parentOf(path)) && isFolder(path) && [...leftByClean()].some((other) => isWithin(other, path));
    const blocker =
      foldersAbove(this.paths).find(blocksFolder) ??
      this.files.find(({ kind, path }) => (kind === "folder" ? blocksFolder(path) : holdsOthers(path)))?.path;
    if (blocker !== undefined) throw new Error(`${echoPath(blocker)} is in the way`);
  }

  private makeLink(path: string, target: string): void {
    const { disk } = this.current.files;
    const isLink = (folder: string) => fs.lstatSync(disk.locate(folder), { throwIfNoEntry: false })?.isSymbolicLink();
    if (foldersAbove([path]).some(isLink)) throw new Error(`${echoPath(path)} lies behind a link`);
    fs.mkdirSync(disk.locate(parentOf(path)), { recursive: true });
    fs.rmSync(disk.locate(path), { force: true });
    fs.symlinkSync(target, disk.locate(path));
  }
}

/** Returns the folders on the way to some paths, from the project's folder on. */
export function foldersAbove(paths: Iterable<string>): string[] {
  const folders = new Set<string>();
  for (const path of paths) {
    for (
      let folder = parentOf(path);
      !/^[./]$|(^|\/)\.\.$/.test(folder) && !folders.has(folder);
      folder = parentOf(folder)
    )
      folders.add(folder);
  }
  return [...folders];
}

async function unpackFile(entry: EntryReader, { size, mode, hash }: StoredFile & { kind: "file" }, to: string) {
  const hasher = contentHasher(mode);
  const descriptor = fs.openSync(to, "wx");
  try {
    await entry.take(size, (chunk) => {
      hasher.update(chunk);
      fs.writeFileSync(descriptor, chunk);
    });
    fs.fchmodSync(descriptor, mode);
  } finally {
    fs.closeSync(descriptor);
  }
  if (hasher.digest() !== hash) throw new BadEntry("is damaged");
}

function move(from: string, to: string): void {
  try {
    fs.renameSync(from, to);
  } catch (error) {
    // The outputs may be on another disk than `.thrud`.
    if ((error as NodeJS.ErrnoException).code !== "EXDEV") throw error;
    fs.rmSync(to, { force: true });
    fs.cpSync(from, to, { recursive: true });
  }
}
