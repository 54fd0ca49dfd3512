import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { argument, Command, CommandError, command, defaultTo, desc, option, start } from "thrud";

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const appsIn = (folder: string) => (existsSync(folder) ? readdirSync(folder) : []);

abstract class Base extends Command {
  @option("-v, --verbose") @desc("Say more") verbose = false;

  @option("--home <dir>", { type: "path" })
  @desc("Where apps are installed")
  @defaultTo(() => beside("installed"))
  home!: string;
}

@command("install", { aliases: ["i"], examples: ["app install foo --force"] })
@desc("Install an app")
class Install extends Base {
  @argument("<name>", { complete: () => appsIn(beside("registry")) }) @desc("The app to install") name!: string;
  @option("-f, --force") @desc("Replace an installed copy") force = false;

  run() {
    const [from, to] = [join(beside("registry"), this.name), join(this.home, this.name)];
    if (!appsIn(beside("registry")).includes(this.name)) throw new CommandError(`there is no app "${this.name}"`);
    if (existsSync(to) && !this.force) throw new CommandError(`${this.name} is installed. Use --force to replace it.`);
    rmSync(to, { recursive: true, force: true });
    cpSync(from, to, { recursive: true });
    this.context.say(this.verbose ? `Installed ${this.name} in ${to}` : `Installed ${this.name}`);
  }
}

@command("app", { version: "1.0.0", envPrefix: "APP", subcommands: [Install] })
@desc("Copy apps from a registry folder")
class App extends Base {
  @command("list [search]", { aliases: ["ls"] })
  @desc("List the installed apps")
  @option("--limit <n>", { type: "integer", default: 20, desc: "Show at most this many" })
  list(search: string | undefined, options: { limit: number }) {
    const names = appsIn(this.home).filter((name) => name.includes(search ?? ""));
    for (const name of names.slice(0, options.limit)) this.context.say(name);
  }

  @command("remove <names...>")
  @desc("Remove installed apps")
  remove(names: string[]) {
    const missing = names.find((name) => !appsIn(this.home).includes(name));
    if (missing !== undefined) throw new CommandError(`"${missing}" is not installed`);
    for (const name of names) rmSync(join(this.home, name), { recursive: true, force: true });
  }
}

await start(App);
