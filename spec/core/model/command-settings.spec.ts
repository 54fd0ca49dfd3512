import { Command, command, decorate, lazy, option } from "thrud";
import { capture, verify } from "thrud/testing";
import { describe, expect, test } from "vitest";
import { words } from "../../helpers/commands.js";

describe("atLeastOne", () => {
  @command({ atLeastOne: [["user", "token"]] })
  class Base extends Command {
    @option("--user") user;
    @option("--token") token;
    @option("--csv") csv;
    @option("--xml") xml;
    run() {}
  }

  test.each([
    [[["csv", "xml"]], "--user", 2],
    [[["csv", "xml"]], "--csv", 2],
    [[["csv", "xml"]], "--csv --token", 0],
    [[["user", "csv"]], "--csv", 0],
    [[["user", "csv"]], "--token", 2],
    [[], "", 0],
    [undefined, "", 2],
  ])("a subclass with %j exits %j with %i", async (atLeastOne, line, exitCode) => {
    const App = decorate(class extends Base {}, [command("app", atLeastOne && { atLeastOne })]);
    expect((await capture(App, words(line))).exitCode).toBe(exitCode);
  });
});

describe("a nameless @command", () => {
  const saying = (name, Base = Command, text = name) =>
    decorate(
      class extends Base {
        run() {
          this.context.say(text);
        }
      },
      [command(name)],
    );
  const Doctor = saying("doctor");
  const login = lazy("login", "", async () => ({ default: saying("login") }));
  const company = (doctor = Doctor) =>
    decorate(class extends Command {}, [command({ subcommands: [doctor, login], default: "doctor" })]);
  const Company = company();
  const group = (name, Base, subcommands) => decorate(class extends Base {}, [command(name, { subcommands })]);
  const App = group("app", Company, [
    saying("deploy", Company),
    saying("plugin", company(saying("doctor"))),
    group("db", Company, [saying("seed")]),
  ]);

  test.each([
    [App, "doctor", "doctor\n"],
    [App, "login", "login\n"],
    [App, "", "doctor\n"],
    [App, "deploy", "deploy\n"],
    [App, "db seed", "seed\n"],
    [App, "db doctor", "unknown command"],
    [App, "db", "Usage: app db"],
    [App, "deploy doctor", "unexpected argument"],
    [App, "plugin doctor", "unexpected argument"],
    [group("app", Command, [group("db", Company, [])]), "db doctor", "doctor\n"],
    [group("app", Company, [Doctor]), "doctor", "doctor\n"],
    [group("app", Company, [saying("doctor", Command, "own")]), "doctor", "own\n"],
    [saying("app", Company), "", "app\n"],
  ])("gives its subcommands to the topmost command that has it (%#)", async (Root, line, said) => {
    const { stdout, stderr } = await capture(Root, words(line));
    expect(stdout || stderr).toContain(said);
    await verify(Root);
  });

  test("passes on its settings, except tool and aliases", async () => {
    const settings = { group: "Old", deprecated: "use new", examples: ["app x"], aliases: ["o"], tool: true };
    const Old = saying("old", decorate(class extends Command {}, [command(settings)]));
    const Secret = saying("secret", decorate(class extends Command {}, [command({ hidden: true })]));
    const Root = group("app", Command, [Old, Secret, saying("copy", group("named", Old, []))]);
    const { commands } = JSON.parse((await capture(Root, words("help --format json"))).stdout);
    expect(commands[1]).toMatchObject({ deprecated: "use new", examples: ["app x"], aliases: [] });
    expect(commands[1].tool).toBeUndefined();
    const help = (await capture(Root, ["--help"])).stdout;
    expect(help).toMatch(/Old:\n +old.*\n +copy/);
    expect(help).not.toContain("secret");
  });
});
