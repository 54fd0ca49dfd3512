import type { Class, ListingSettings } from "../../core/model/declared/settings.js";

/** A command that a provider has found, and that may not be loaded yet. */
export interface FoundCommand {
  /** The command's file or package, for error messages. */
  readonly origin: string;
  /** The command's own name, which differs from the requested name if that was an alias. */
  readonly name: string;
  readonly aliases: ListingSettings["aliases"];
  load(): Promise<Class>;
}

/** The result of looking up one name in a provider. */
export interface CommandsAtName {
  readonly commands: readonly FoundCommand[];
  /** Whether the provider has subcommands under this name. */
  readonly hasBelow: boolean;
}

export type ProblemReporter = (problem: Error) => void;

/**
 * A folder or a set of packages that provides commands. `above` is the path of subcommand names to look under, starting
 * from the command that lists the provider.
 */
export interface CommandProvider {
  names(above: readonly string[], report: ProblemReporter): Promise<readonly string[]>;
  at(above: readonly string[], name: string, report: ProblemReporter): Promise<CommandsAtName>;
}
