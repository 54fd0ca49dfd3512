/** A run, as far as it can be warned. */
export interface Warned {
  readonly stderr: { write(text: string): unknown };
}

/** Who hears of a command that cannot be had: a run, which is warned once, or a function. Without one, nobody does. */
export type Listener = Warned | ((problem: Error) => void) | undefined;

/** The words of a line, and the one being read. */
export interface Position {
  readonly words: readonly (string | undefined)[];
  readonly at: number;
}

/**
 * Adds commands that nobody declared to a route's subcommands, when they are wanted. `thrud/plugins` makes these, so a
 * program without it pays for none of the looking.
 */
export interface Finder {
  /** Whether it only looks in its parents' places. */
  readonly inherited: boolean;
  /** Adds what the word being read could mean. It throws if that cannot be loaded, or is there twice. */
  seek(position: Position, listener?: Listener): Promise<void>;
  /** Adds every command whose name starts so. */
  list(listener?: Listener, start?: string): Promise<void>;
  /** The names that could be added, with as little loaded as may be. */
  names(): Promise<string[]>;
  /** Warns of a command that it has added, and that has turned out to be broken. */
  warn(run: Warned, problem: unknown): void;
  /** The finder of a subcommand's route, if anything could be found there. */
  below(route: object): Finder | undefined;
}
