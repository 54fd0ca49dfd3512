import { Command, command, defaultTo, desc, MissingOptionError, onError, option, required } from "thrud";

/** What every Acme tool has. */
@command({ envPrefix: "ACME" })
export abstract class AcmeCommand extends Command {
  @option("-v, --verbose") @desc("Say more") verbose = false;

  @option("--region <name>", { choices: ["eu", "us"] }) @desc("Where to work") @defaultTo("eu") region!: "eu" | "us";

  @option("--token <token>", { secret: true }) @desc("Your access token") @required token!: string;

  @onError(MissingOptionError)
  explain(error: MissingOptionError) {
    this.context.warn(`${error.message}. Ask your team for one.`);
  }
}

/** A mixin, for the commands that change something. */
// biome-ignore lint/suspicious/noExplicitAny: TypeScript requires this signature of a mixin's base.
export function withDryRun<Base extends abstract new (...args: any[]) => object>(base: Base) {
  abstract class WithDryRun extends base {
    @option("-n, --dry-run") @desc("Only say what would be done") dryRun = false;
  }
  return WithDryRun;
}

/** What is running where. Commands are handed one, so that a test can hand them another. */
export interface Fleet {
  copiesOf(service: string, region: string): Promise<number>;
}
