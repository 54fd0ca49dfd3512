import type { CommandClass } from "../model/declared/settings.js";

/** A prerequisite: a task's name, `"name[a,b]"`, a file, or a command class. */
export type Need = string | CommandClass;

/** What a `@file` or `@rule` method is called with. Paths are relative to the task file's folder. */
export interface Build {
  /** The file to make. Its folder exists. */
  readonly target: string;
  /** In the order written, with globs expanded. */
  readonly sources: string[];
}

/** The settings of `@file` and `@rule`. */
export interface FileSettings {
  /** What shows that a source has changed: its time (the default), or a hash of its content. */
  readonly by?: "time" | "content";
}
