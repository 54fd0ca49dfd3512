import type { CommandClass } from "../../core/model/declared/settings.js";
import type { Route } from "../../core/model/routes/route.js";

/** The tasks that there are. */
export interface Project {
  readonly root: Route;
  /** Where tasks run, and where their paths start. */
  readonly folder: string;
  /** An ordinary program has none. */
  readonly taskFiles?: readonly TaskFile[];
}

/** A file that tasks were loaded from. */
export interface TaskFile {
  readonly source: string;
  /** Its default export. */
  readonly type: CommandClass | undefined;
  readonly loadedAt: number;
  /** The files that were compiled for it. */
  readonly compiled: readonly Compiled[];
}

/** A TypeScript file, and the file that runs in its place. */
export interface Compiled {
  readonly source: string;
  readonly output: string;
  /** Each absolute address that compiling has put in, what stood there, and the file if it is that of an import. */
  readonly addresses: readonly (readonly [address: string, written: string, file?: string])[];
}
