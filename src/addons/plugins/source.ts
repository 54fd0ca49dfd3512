import type { Class, ListingSettings } from "../../core/model/declared/settings.js";

/** A command that is there to be loaded. */
export interface Sighting {
  /** Its file or package, as messages name it. */
  readonly origin: string;
  /** Its own name, which differs from the one asked for if that is an alias. */
  readonly name: string;
  readonly aliases: ListingSettings["aliases"];
  load(): Promise<Class>;
}

/** What a source has under one name. */
export interface CommandsAtName {
  readonly commands: readonly Sighting[];
  /** Whether longer names go on from it. */
  readonly hasBelow: boolean;
}

export type ProblemReporter = (problem: Error) => void;

/** Somewhere that commands are. `above` is the names that lead to a level, from the command that lists the source. */
export interface CommandProvider {
  names(above: readonly string[], report: ProblemReporter): Promise<readonly string[]>;
  at(above: readonly string[], name: string, report: ProblemReporter): Promise<CommandsAtName>;
}
