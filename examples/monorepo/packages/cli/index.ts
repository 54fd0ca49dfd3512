import { AcmeCommand, type Fleet } from "@acme/base";
import { Deploy } from "@acme/deploy";
import { Report } from "@acme/report";
import { argument, command, desc } from "thrud";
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
    return this.context.invoke(Deploy, { service, replicas: (await this.fleet.copiesOf(service, region)) + 1 });
  }
}

const fleet = new FleetFile("fleet.json");

/** Every tool in one program, for people, scripts (`--json`) and agents (`acme mcp`). */
@command("acme", {
  subcommands: [Deploy, Report, Grow, plugins("@acme/plugin-*", { from: import.meta.url }), mcp()],
  create: (Class) => new Class(fleet),
  json: true,
})
@desc("Acme's tools")
export class Acme extends AcmeCommand {}
