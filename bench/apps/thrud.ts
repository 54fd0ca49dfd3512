import { argument, Command, command, desc, option, start } from "thrud";

const OTHERS = ["remove", "update", "list", "show", "search", "login", "logout", "publish", "audit"];

abstract class Base extends Command {
  @option("-v, --verbose") @desc("Say more") verbose = false;
  @option("--registry <url>") @desc("Where apps come from") registry = "main";
}

@command("install")
@desc("Install an app")
class Install extends Base {
  @argument("<name>") @desc("The app") name!: string;
  @option("-f, --force") @desc("Replace an installed copy") force = false;
  run() {
    const { name, force, verbose, registry } = this;
    console.log(`installing ${name} force=${force} verbose=${verbose} from ${registry}`);
  }
}

const others = OTHERS.map((name) => {
  @command(name)
  @desc(`The ${name} command`)
  class Other extends Base {
    @option("--all") @desc("Every app") all = false;
    run() {}
  }
  return Other;
});

@command("app", { subcommands: [Install, ...others] })
class App extends Base {}

await start(App);
