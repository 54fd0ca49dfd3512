import { Command, desc, option } from "thrud";

/** What every command has. */
export abstract class Base extends Command {
  @option("-v, --verbose") @desc("Say more") verbose = false;

  debug(line: string): void {
    if (this.verbose) this.context.warn(line);
  }
}
