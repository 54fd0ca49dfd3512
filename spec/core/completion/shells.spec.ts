import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lacks, program } from "../../helpers/processes.js";
import { terminal } from "../../helpers/terminal.js";

const HOSTILE = "`touch pwned` $(touch pwned)";
const place = program(
  `@command("app") class App extends Command {
    @option("--format <f>", { choices: ["json", "text"] }) format;
    @option("--city <c>", { choices: ["New York", "it's ${HOSTILE}!"] }) city;
    @option("--out <p>", { type: "path" }) out;
    @option("--in <p>", { type: "path", exists: "directory" }) within;
    @command("db:migrate") @desc("Runs ${HOSTILE}") migrate() { this.show(); }
    @command("db:seed") @desc("Fills it") seed() { this.show(); }
    show() { console.log("got", this.context.argv.join("|"), "end"); }
  }
  await start(App);`,
  { "my folder/my file.txt": "", "some/a": "", "some.txt": "" },
);

const SETUP = {
  bash: 'eval "$(app completion bash)"',
  zsh: 'autoload -Uz compinit; compinit -u -D; eval "$(app completion zsh)"',
  fish: "app completion fish | source",
};

describe.each(Object.keys(SETUP))("Tab in %s", (shell) => {
  const open = async () => {
    const session = await terminal({ shell, ...place });
    session.enter(`${SETUP[shell]}; echo set''up`);
    await session.shows("setup");
    return session;
  };
  const skip = lacks("tmux") || lacks(shell);

  test.skipIf(skip).each([
    ["db:mi\t", "db:migrate"],
    ["db:s\t--for\tt\t", "db:seed|--format|text"],
    ["db:seed --format=j\t", "db:seed|--format=json"],
    ["db:seed --city N\t", "db:seed|--city|New York"],
    ["db:seed --city New\\ Y\t", "db:seed|--city|New York"],
    ["db:seed --city 'New Y\t", "db:seed|--city|New York"],
    ['db:seed --city "i\t', `db:seed|--city|it's ${HOSTILE}!`],
    ["db:seed --city i\t", `db:seed|--city|it's ${HOSTILE}!`],
    ["db:seed --out my\tm\t", "db:seed|--out|my folder/my file.txt"],
    ["db:seed --out=my\tm\t", "db:seed|--out=my folder/my file.txt"],
    ["db:seed --in so\t.", "db:seed|--in|some/."],
    ["db:seed < my\tm\t", "db:seed"],
    ["db:seed 2>/dev/null --format j\t", "db:seed|--format|json"],
  ])("%j gives %j", async (keys, argv) => {
    const session = await open();
    session.enter(`app ${keys}`);
    await session.shows(/^got .* end$/m);
    expect(session.screen()).toContain(`got ${argv} end`);
    expect(existsSync(join(place.cwd, "pwned"))).toBe(false);
  });

  test.skipIf(skip).each(["> ", ">", "2>> ", "&> "])("a file's name is completed after %j", async (operator) => {
    const session = await open();
    session.type(`app db:seed --format ${operator}my\tm\t`);
    await session.shows("file.txt");
    expect(session.screen()).toContain(`${operator}my\\ folder/my\\ file.txt`);
  });

  test.skipIf(skip)("a description stays text", async () => {
    const session = await open();
    session.type(shell === "bash" ? "app db:\t\t" : "app db:\t");
    await session.shows(shell === "bash" ? /migrate +seed/ : `Runs ${HOSTILE}`);
    expect(existsSync(join(place.cwd, "pwned"))).toBe(false);
  });
});
