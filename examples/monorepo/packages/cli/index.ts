import { AcmeCommand, type Fleet, withDryRun } from "@acme/base";
import { Deploy } from "@acme/deploy";
import { Report } from "@acme/report";
import { argument, command, desc, reopen } from "thrud";
import { mcp } from "thrud/mcp";
import { plugins } from "thrud/plugins";
import { FleetFile } from "./fleet.js";

/** Takes a service, and calls another command. */
@command("service grow", { tool: { readOnly: true } })
@desc("Plan a deployment with one more copy")
class Grow extends AcmeCommand {
  @argument("<service>") @desc("The service to grow") service!: string;

  constructor(private readonly fleet: Fleet) {
    super();
  }

  async run() {
    const { service, region } = this;
    const replicas = (await this.fleet.copiesOf(service, region)) + 1;
    // Deploy has a default region of its own, so this command's is passed along.
    return this.context.invoke(Deploy, { service, region, replicas });
  }
}

/** Has --dry-run from a mixin, as the root does. They are one option. */
@command("stop")
@desc("Stop a service")
class Stop extends withDryRun(AcmeCommand) {
  @argument("<service>") @desc("The service to stop") service!: string;

  run() {
    this.context.say(`${this.dryRun ? "would stop" : "stop"} ${this.service} in ${this.region}`);
  }
}

/** A group that reopens an option for the commands below it: `acme prod stop` has to be told the region. */
@command("prod", { subcommands: [Stop] })
@desc("Work on the production fleet")
@reopen("region", { required: true })
class Prod extends AcmeCommand {}

const fleet = new FleetFile("fleet.json");

/** Every tool in one program, for people, scripts (`--json`) and agents (`acme mcp`). */
@command("acme", {
  subcommands: [Deploy, Report, Grow, Stop, Prod, plugins("@acme/plugin-*", { from: import.meta.url }), mcp()],
  create: (Class) => new Class(fleet),
  json: true,
})
@desc("Acme's tools")
export class Acme extends withDryRun(AcmeCommand) {}
