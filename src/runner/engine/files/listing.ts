// Walks the folders of a task's inputs. Unlike the listing of outputs, it follows symbolic links.
import type { Dirent } from "node:fs";
import { fs, path as nodePath } from "../../../support/system/node.js";
import { join } from "./paths.js";

/** What a walk found. */
export interface Listing {
  /** The files, and for a glob also the folders that it selects. */
  readonly paths: string[];
  /** The symbolic links that point to folders. */
  readonly folderLinks: string[];
  readonly emptyFolders: string[];
}

/** Leaves files and folders out of a walk. */
export interface IgnoreRules {
  /** @param isFolder It is false for a link to a folder. */
  ignores(path: string, isFolder: boolean): boolean;
}

export interface Visitor {
  readonly ignore: IgnoreRules | undefined;
  entriesOf(folder: string): readonly Dirent[] | undefined;
  /** Called for everything but folders and links to folders. */
  file(path: string, entry: Dirent): void;
  /** Returns whether to walk the folder. */
  folder(path: string, entry: Dirent): boolean;
  emptyFolder(path: string): void;
}

/** The part of `Disk` that a walk uses. */
interface Folders {
  locate(path: string): string;
  isFolder(path: string): boolean;
}

export function emptyListing(): Listing {
  return { paths: [], folderLinks: [], emptyFolders: [] };
}

/** Visits everything below a folder. A link is followed unless it leads back to a folder that is being walked. */
export function walk(disk: Folders, root: string, visitor: Visitor): void {
  const ancestors: string[] = [];
  const realPathOf = (folder: string) => fs.realpathSync.native(disk.locate(folder));
  const visit = (folder: string, realPath: string, isLink: boolean) => {
    if (ancestors.includes(realPath)) return;
    const entries = visitor.entriesOf(folder);
    if (entries?.length === 0 && !isLink) visitor.emptyFolder(folder);
    ancestors.push(realPath);
    for (const entry of entries ?? []) {
      const path = join(folder, entry.name);
      const isFolder = entry.isDirectory();
      if (visitor.ignore?.ignores(path, isFolder)) continue;
      if (!isFolder && !(entry.isSymbolicLink() && disk.isFolder(path))) visitor.file(path, entry);
      else if (visitor.folder(path, entry))
        visit(path, isFolder ? realPath + nodePath.sep + entry.name : realPathOf(path), !isFolder);
    }
    ancestors.pop();
  };
  visit(root, realPathOf(root), false);
}
