import type { CommandClass } from "../../../core/model/declared/settings.js";

/** A prerequisite: a task's name, `"name[a,b]"`, a file, or a command class. */
export type Need = string | CommandClass;

/** What a `@file` or `@rule` method is called with. Paths are relative to the task file's folder. */
export interface Build {
  /** The file to make. Its folder exists. */
  readonly target: string;
  /** The source files in the order written, with globs expanded. */
  readonly sources: string[];
  /**
   * Adds files or folders to the target's inputs, for inputs that are only discovered while building. A path that does
   * not exist makes the target stale once it appears.
   */
  readonly uses: (...paths: readonly (string | readonly string[])[]) => void;
}

/** The settings of `@file` and `@rule`. */
export interface FileSettings {
  /** How to detect that a source has changed: by its modification time (the default), or by a hash of its content. */
  readonly by?: "time" | "content";
  /**
   * The file in which the body lists the files that it read, in the format of `cc -MMD`. In a rule, `%` is the stem.
   */
  readonly depfile?: string;
}

/** The settings of `@inputs`. */
export interface InputSettings {
  /** The environment variables whose values count as inputs. `*` stands for any text, as in `"VITE_*"`. */
  readonly env?: readonly string[];
  /**
   * Whether these paths leave out what git ignores. `.env*` files and paths that are named outright still count. Another
   * task's ignored outputs count only if that task is in `@needs`.
   */
  readonly gitignore?: boolean;
}

/** The settings of `@outputs`. */
export interface OutputSettings {
  /**
   * What to remove before each run. `true` removes what the last run made. `"all"` says that the outputs are wholly the
   * task's, and empties them; files that the task did not make go to `.thrud/kept`.
   */
  readonly clean?: boolean | "all";
}

/** The settings of `@cache`. */
export interface CacheSettings {
  /**
   * Further environment variables that the task's shell lines see, such as tokens. Their values are no part of the key,
   * and are masked in the stored log. `*` stands for any text.
   */
  readonly pass?: readonly string[];
  /** Whether the outputs are the same on every platform and version of Node, so that those share entries. */
  readonly portable?: boolean;
}

/** The settings of `@service`. With neither `port` nor `line`, the service is ready as soon as it has started. */
export interface ServiceSettings {
  /** The service is ready once this local port accepts connections. The port must be free before the service starts. */
  readonly port?: number;
  /** The service is ready once it has printed a line that contains this text, or matches this pattern. */
  readonly line?: string | RegExp;
  /** How many milliseconds the service may take to become ready. The default is a minute. */
  readonly timeout?: number;
}
