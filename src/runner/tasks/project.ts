import type { CommandClass } from "../../core/model/declared/settings.js";
import type { Route } from "../../core/model/routes/route.js";

/** The tasks of a program or of a set of task files. */
export interface Project {
  readonly root: Route;
  /** The folder that tasks run in, and that their paths are relative to. */
  readonly folder: string;
  /** Only the runner has task files. */
  readonly taskFiles?: readonly TaskFile[];
}

/** A file that tasks were loaded from. */
export interface TaskFile {
  readonly source: string;
  /** The file's default export. */
  readonly type: CommandClass | undefined;
  readonly loadedAt: number;
  /** The files that were compiled in order to load this file. */
  readonly compiled: readonly Compiled[];
}

/** A TypeScript file, and the file that runs in its place. */
export interface Compiled {
  readonly source: string;
  readonly output: string;
  /**
   * Each absolute URL or path that the compiler inserted, the text that it replaced, and for an import the imported
   * file.
   */
  readonly addresses: readonly (readonly [address: string, written: string, file?: string])[];
}
