import type { CommandClass } from "../../core/model/declared/settings.js";
import type { Route } from "../../core/model/routes/route.js";

/** The tasks of a program or of a set of task files. */
export interface Project {
  readonly root: Route;
  /** The folder that tasks run in, and that their paths are relative to. */
  readonly folder: string;
  /** Only the runner has task files. */
  readonly taskFiles?: readonly TaskFile[];
  /** The files that were read while the task files loaded, also by one that failed to load. */
  readonly reads?: readonly FileRead[];
}

/** A file that tasks were loaded from. */
export interface TaskFile {
  readonly source: string;
  /** The file's default export. */
  readonly type: CommandClass | undefined;
  readonly loadedAt: number;
  /** The files that were compiled in order to load this file. */
  readonly compiled: readonly Compiled[];
  /**
   * The files that had been read when this file finished loading. They include the reads of earlier task files, since
   * those may have left values in a shared module or in `process.env`.
   */
  readonly reads?: readonly FileRead[];
}

/** A file as a task file found it while loading. */
export interface FileRead {
  readonly file: string;
  readonly exists: boolean;
  /** A text that stands for the content. It is `undefined` if the file was missing, or only its existence was tested. */
  readonly content: string | undefined;
  /** Whether only Node's module loader read the file. */
  readonly isModule: boolean;
}

/** A TypeScript file, and the file that runs in its place. */
export interface Compiled {
  readonly source: string;
  readonly output: string;
  /** Whether the file uses no other code than thrud and the TypeScript that was compiled with it. */
  readonly isSelfContained?: boolean;
  /**
   * Each absolute URL or path that the compiler inserted, the text that it replaced, and for an import the imported
   * file.
   */
  readonly addresses: readonly (readonly [address: string, written: string, file?: string])[];
}
