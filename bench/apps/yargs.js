import yargs from "yargs";

const OTHERS = ["remove", "update", "list", "show", "search", "login", "logout", "publish", "audit"];

const cli = yargs(process.argv.slice(2))
  .scriptName("app")
  .option("verbose", { alias: "v", type: "boolean", describe: "Say more", default: false })
  .option("registry", { type: "string", describe: "Where apps come from", default: "main" })
  .command(
    "install <name>",
    "Install an app",
    (command) =>
      command
        .positional("name", { type: "string", describe: "The app" })
        .option("force", { alias: "f", type: "boolean", describe: "Replace an installed copy" }),
    ({ name, force, verbose, registry }) =>
      console.log(`installing ${name} force=${force} verbose=${verbose} from ${registry}`),
  );
for (const name of OTHERS) {
  cli.command(name, `The ${name} command`, { all: { type: "boolean", describe: "Every app" } }, () => {});
}
await cli.strict().parse();
