import { program } from "commander";

const OTHERS = ["remove", "update", "list", "show", "search", "login", "logout", "publish", "audit"];

program
  .name("app")
  .option("-v, --verbose", "Say more", false)
  .option("--registry <url>", "Where apps come from", "main");
program
  .command("install")
  .description("Install an app")
  .argument("<name>", "The app")
  .option("-f, --force", "Replace an installed copy")
  .action((name, _options, command) => {
    const { force, verbose, registry } = command.optsWithGlobals();
    console.log(`installing ${name} force=${force} verbose=${verbose} from ${registry}`);
  });
for (const name of OTHERS) {
  program
    .command(name)
    .description(`The ${name} command`)
    .option("--all", "Every app")
    .action(() => {});
}
program.parse();
