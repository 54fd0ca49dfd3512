import { cac } from "cac";

const OTHERS = ["remove", "update", "list", "show", "search", "login", "logout", "publish", "audit"];

const cli = cac("app");
cli.option("-v, --verbose", "Say more", { default: false });
cli.option("--registry <url>", "Where apps come from", { default: "main" });
cli
  .command("install <name>", "Install an app")
  .option("-f, --force", "Replace an installed copy")
  .action((name, { force, verbose, registry }) =>
    console.log(`installing ${name} force=${force} verbose=${verbose} from ${registry}`),
  );
for (const name of OTHERS) {
  cli
    .command(name, `The ${name} command`)
    .option("--all", "Every app")
    .action(() => {});
}
cli.help().parse();
