import type { CommandClass } from "../../../core/model/declared/settings.js";

/** A prerequisite: a task's name, `"name[a,b]"`, a file, or a command class. */
export type Need = string | CommandClass;

/** What a `@file` or `@rule` method is called with. Paths are relative to the task file's folder. */
export interface Build {
  /** The file to make. Its folder exists. */
  readonly target: string;
  /** In the order written, with globs expanded. */
  readonly sources: string[];
  /**
   * Adds files or folders to what the target is made from, for those that are only found while building. One that does
   * not exist counts when it comes to.
   */
  readonly uses: (...paths: readonly (string | readonly string[])[]) => void;
}

/** The settings of `@file` and `@rule`. */
export interface FileSettings {
  /** What shows that a source has changed: its time (the default), or a hash of its content. */
  readonly by?: "time" | "content";
  /** Where the body leaves a list of the files that it read, as `cc -MMD` writes one. In a rule, `%` is the stem. */
  readonly depfile?: string;
}

/** The settings of `@inputs`. */
export interface InputSettings {
  /** Variables whose values count as inputs. */
  readonly env?: readonly string[];
}

/** The settings of `@outputs`. */
export interface OutputSettings {
  /** Whether to remove what the last run made before running again. */
  readonly clean?: boolean;
}

/** The settings of `@service`. With neither `port` nor `line`, it is ready as soon as it has started. */
export interface ServiceSettings {
  /** It is ready once this port of the local machine takes connections. The port has to be free before. */
  readonly port?: number;
  /** It is ready once it has printed a line that holds this text, or fits this pattern. */
  readonly line?: string | RegExp;
  /** How many milliseconds it may take to be ready. The default is a minute. */
  readonly timeout?: number;
}
