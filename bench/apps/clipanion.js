import { Builtins, Cli, Command, Option } from "clipanion";

const OTHERS = ["remove", "update", "list", "show", "search", "login", "logout", "publish", "audit"];

class Base extends Command {
  verbose = Option.Boolean("-v,--verbose", false, { description: "Say more" });
  registry = Option.String("--registry", "main", { description: "Where apps come from" });
}

class Install extends Base {
  static paths = [["install"]];
  static usage = Command.Usage({ description: "Install an app" });
  name = Option.String();
  force = Option.Boolean("-f,--force", false, { description: "Replace an installed copy" });
  async execute() {
    const { name, force, verbose, registry } = this;
    console.log(`installing ${name} force=${force} verbose=${verbose} from ${registry}`);
  }
}

const other = (name) =>
  class extends Base {
    static paths = [[name]];
    static usage = Command.Usage({ description: `The ${name} command` });
    all = Option.Boolean("--all", false, { description: "Every app" });
    async execute() {}
  };

await Cli.from([Install, ...OTHERS.map(other), Builtins.HelpCommand], { binaryName: "app" }).runExit(
  process.argv.slice(2),
);
