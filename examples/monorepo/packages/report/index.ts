import { AcmeCommand } from "@acme/base";
import { command, desc, type MissingOptionError, option, required, without } from "thrud";

/** Removes an option, and replaces a handler. */
@command("report")
@desc("Name the report of a month")
@without("token")
export class Report extends AcmeCommand {
  @option("--day <date>", { type: "date" }) @desc("Any day of the month") @required day!: Date;

  override explain(error: MissingOptionError) {
    this.context.warn(`Which month? Give ${error.flag} 2030-01-31, say.`);
  }

  run() {
    this.context.say(`reports/${this.region}/${this.day.toISOString().slice(0, 7)}.csv`);
  }
}
