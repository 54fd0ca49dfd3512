import { AcmeCommand } from "@acme/base";
import { argument, command, desc, option, reopen } from "thrud";

/** Adds options, and reopens one. */
@command("deploy")
@desc("Plan a deployment")
@reopen("region", { default: "us", flags: "-r, --region <name>" })
export class Deploy extends AcmeCommand {
  @argument("<service>") @desc("The service to deploy") service!: string;
  @option("--replicas <n>", { type: "integer" }) @desc("How many copies to run") replicas = 1;
  @option("--canary") @desc("Start with one copy") canary = false;

  run() {
    const waves = this.canary && this.replicas > 1 ? [1, this.replicas - 1] : [this.replicas];
    for (const copies of waves) this.context.say(`start ${copies} of ${this.service} in ${this.region}`);
    return { region: this.region, waves };
  }
}
