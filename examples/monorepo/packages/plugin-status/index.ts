import { AcmeCommand, type Fleet } from "@acme/base";
import { argument, command, desc } from "thrud";

/** A plugin: being among the dependencies of @acme/cli is all that makes it a command there. */
@command("service status", { tool: { readOnly: true } })
@desc("Count the copies of a service")
export default class Status extends AcmeCommand {
  @argument("<service>") @desc("The service to look at") service!: string;

  constructor(private readonly fleet: Fleet) {
    super();
  }

  async run() {
    const { service, region, context } = this;
    const copies = await this.fleet.copiesOf(service, region);
    if (!context.json) context.say(`${copies} of ${service} in ${region}`);
    return { service, region, copies };
  }
}
