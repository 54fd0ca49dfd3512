import { Args, Command, Flags } from "@oclif/core";

const OTHERS = ["remove", "update", "list", "show", "search", "login", "logout", "publish", "audit"];

class Base extends Command {
  static baseFlags = {
    verbose: Flags.boolean({ char: "v", summary: "Say more", default: false }),
    registry: Flags.string({ summary: "Where apps come from", default: "main" }),
  };
}

class Install extends Base {
  static summary = "Install an app";
  static args = { name: Args.string({ description: "The app", required: true }) };
  static flags = { force: Flags.boolean({ char: "f", summary: "Replace an installed copy" }) };
  async run() {
    const {
      args: { name },
      flags: { force, verbose, registry },
    } = await this.parse(Install);
    console.log(`installing ${name} force=${force} verbose=${verbose} from ${registry}`);
  }
}

const other = (name) =>
  class extends Base {
    static summary = `The ${name} command`;
    static flags = { all: Flags.boolean({ summary: "Every app" }) };
    async run() {}
  };

export const COMMANDS = { install: Install, ...Object.fromEntries(OTHERS.map((name) => [name, other(name)])) };
