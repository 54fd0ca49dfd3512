import { argument, Command, command, desc, lazy, option } from "thrud";
import { describe, toMarkdown } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, words } from "../../helpers/commands.js";

@command("install", { aliases: ["i"] })
@desc(
  "Install an app",
  `
    It goes in two steps:
      fetch

      unpack
  `,
)
class Install extends Command {
  @argument("-- [more...]") more;
  @argument("<name>") name;
  @argument("[debug]", { hidden: true }) debug;
  @option("--retries <n>", { type: "integer" })
  @desc(
    "Attempts",
    `
      Zero tries once.
    `,
  )
  retries = 3;

  async run() {
    const { help, stdout } = this.context;
    stdout.write(`${await help()}${this.retries}`);
  }
}

const Later = lazy("later", "", async () => ({ default: Install }));

@command("app", { subcommands: [Install, Later], default: "serve" })
class App {
  @command("serve [port]") serve() {}
}

const help = async (line) => (await capture(App, [...words(line), "--help"])).stdout;

test("a list of commands shows their arguments, but for a lazy one's", async () => {
  expect(await help("")).toMatch(
    / {2}serve \[port\] +\(default\)\n {2}install, i <name> -- \[more...\] {2}Install an app\n {2}later\n/,
  );
  expect(toMarkdown(await describe(App))).toContain("- `install <name> -- [more...]`: Install an app");
});

test("a default command's usage shows that its name may be left out", async () => {
  expect(await help("serve")).toContain("Usage: app [serve] [options] [port]\n");
  expect(await help("install")).toContain("Usage: app install [options]");
});

test("descriptions lose their common indent", async () => {
  const text = await help("install");
  expect(text).toContain("Install an app\n\nIt goes in two steps:\n  fetch\n\n  unpack\n\nUsage:");
  expect(text).toMatch(/\n {6}--retries <n> {2}Attempts\n {21}Zero tries once. \(default: 3\)/);
});

test("context.help() is the command's help, with its defaults, and leaves the run's values alone", async () => {
  expect((await capture(App, words("install foo --retries 9"))).stdout).toBe(`${await help("install")}9`);
});

test.each([
  [["--tag <tag...>"], /--tag <tag> +\(repeatable\)/],
  [["--set <pair>", { type: "pairs" }], /--set <pair> +\(repeatable\)/],
  [["--tag <tag...>", { greedy: true }], /--tag <tag\.\.\.>\n/],
  [["--since [ref]", { implied: "HEAD" }], /--since \[ref\] +\(without a value: HEAD\)/],
])("help shows how %j takes its values", async (declaration, shown) => {
  expect((await capture(commandWith({ options: { value: declaration } }), ["--help"])).stdout).toMatch(shown);
});

test("every group is listed with <command>, unless it has a default", async () => {
  @command("db")
  @desc("The database")
  class Db {}
  @command("jobs", { default: "list" })
  class Jobs {
    @command("list") list() {}
  }
  @command("app", { subcommands: [Db, Jobs] })
  class Grouped {
    @command("db seed") seed() {}
    @command("mail send") send() {}
  }
  for (const line of [["--help"], ["help", "--format", "markdown"]]) {
    const { stdout } = await capture(Grouped, line);
    for (const term of ["db <command>", "mail <command>"]) expect(stdout).toContain(term);
    expect(stdout).not.toContain("jobs <command>");
  }
});

test("help after a mistyped command names the word, and still succeeds", async () => {
  @command("app")
  class Deployer {
    @command("deploy") deploy() {}
  }
  expect(await capture(Deployer, ["depoly", "--help"])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("Usage: app [options] <command>"),
    stderr: 'warning: unknown command "depoly" for "app"\n  Did you mean "deploy"?\n\n',
  });
});
