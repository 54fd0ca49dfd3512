/** The part of a run's host that warnings are written to. */
export interface WarningTarget {
  readonly stderr: { write(text: string): unknown };
}

/**
 * Where to report a command that cannot be loaded: a host, which is warned once, or a callback. With `undefined`,
 * nothing is reported.
 */
export type LoadErrorListener = WarningTarget | ((problem: Error) => void) | undefined;

/** The words of a command line, and the position of the word being read. */
export interface Position {
  readonly words: readonly (string | undefined)[];
  readonly at: number;
}

/**
 * Adds commands from folders and packages to a route's subcommands, on demand. `thrud/plugins` implements it, so a
 * program without plugins loads none of that code.
 */
export interface Finder {
  /** Whether the finder searches only the sources of parent commands. */
  readonly inherited: boolean;
  /**
   * Adds the commands that the current word could name. Rejects if such a command cannot be loaded, or exists twice.
   */
  seek(position: Position, listener?: LoadErrorListener): Promise<void>;
  /** Adds every command whose name begins with `start`. */
  list(listener?: LoadErrorListener, start?: string): Promise<void>;
  /** Returns the names of the commands that could be added, and loads as little as possible. */
  names(): Promise<string[]>;
  /** Warns that a command which this finder added has turned out to be broken. */
  warn(run: WarningTarget, problem: unknown): void;
  /** Returns the finder for a subcommand's route, if anything could be found there. */
  below(route: object): Finder | undefined;
}
