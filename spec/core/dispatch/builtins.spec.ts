import { command, DefinitionError, decorate, parse } from "thrud";
import { breakingChanges, describe, toMan } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, words } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

function programWith(builtins) {
  @command({ version: "1.2.3", builtins })
  class Base {}
  class App extends Base {
    @command("go") go() {}
  }
  return decorate(App, [command("app")]);
}

const RESPELLED = { help: "-?, --usage", version: "-V, --version", explain: "--why", completion: "tab" };
const NONE = { help: false, version: false, explain: false, completion: false };

test.each([
  [RESPELLED, "go -?", 0, "-?, --usage"],
  [RESPELLED, "help", 0, "  tab  "],
  [RESPELLED, "-V", 0, "1.2.3"],
  [RESPELLED, "go --why", 0, "has no options"],
  [RESPELLED, "tab bash", 0, " tab bash -- "],
  [RESPELLED, "tab -?", 0, "app tab fish | source"],
  [RESPELLED, "tab fish -- --us", 0, "--usage"],
  [RESPELLED, "-h", 2, 'unknown option "-h"'],
  [RESPELLED, "completion bash", 2, 'unknown command "completion"'],
  [NONE, "go --help", 2, 'unknown option "--help"'],
  [NONE, "--version", 2, 'unknown option "--version"'],
  [NONE, "go --explain-options", 2, "unknown option"],
  [NONE, "completion bash", 2, 'unknown command "completion"'],
])("with %j, %j exits %i and says %j", async (builtins, line, exitCode, text) => {
  const result = await capture(programWith(builtins), words(line));
  expect(result.exitCode).toBe(exitCode);
  expect(result.stdout + result.stderr).toContain(text);
});

test("an error points only to help that there is", async () => {
  expect((await capture(programWith(NONE), ["help"])).stderr).toBe('error: unknown command "help" for "app"\n');
  const App = commandWith({ settings: { builtins: { help: "-?" } } });
  expect((await capture(App, ["-x"])).stderr).toContain(`Run "app '-?'" for usage.`);
});

test.each([
  ["-c, --settings", "-c other.json", "other"],
  ["-c, --settings <path>", "--no-settings", undefined],
  [false, "", "found"],
])("with config as %j, %j gives %j", async (config, line, name) => {
  const cwd = scratch({ "app.config.json": '{ "name": "found" }', "other.json": '{ "name": "other" }' });
  const App = commandWith({ settings: { config: "app", builtins: { config } }, options: { name: "--name <n>" } });
  expect((await parse(App, words(line), { cwd })).name).toBe(name);
  await expect(parse(App, ["--config=other.json"], { cwd })).rejects.toThrow("unknown option");
});

test.each([
  [{ help: "help" }, "App: builtins.help does not describe flags."],
  [{ version: "--version <v>" }, "App: builtins.version does not describe flags."],
  [{ version: "-h" }, "App: its builtins give -h to two options."],
  [{ completion: "a b" }, "App: builtins.completion does not name a command."],
])("%j is a mistake", async (builtins, message) => {
  const { error } = await capture(programWith(builtins), ["go"]);
  expect(error).toBeInstanceOf(DefinitionError);
  expect(error.message).toContain(message);
});

test("generated docs follow the spellings", async () => {
  const [usual, respelled] = await Promise.all(
    [undefined, { help: "-?, --help", completion: false }].map((builtins) => describe(programWith(builtins))),
  );
  expect(toMan(respelled)).toContain("\\-?, \\-\\-help");
  expect(breakingChanges(usual, respelled).map(({ message }) => message)).toEqual([
    'app: the command "completion" was removed',
    "app: the flag -h of --help was removed",
    "app go: the flag -h of --help was removed",
  ]);
});

test("each built-in option is labelled by its long flag", async () => {
  @command("app", { version: "1", config: "app", json: true })
  class App {
    run() {}
  }
  const { stdout } = await capture(App, ["--help", "--json"]);
  const labels = JSON.parse(stdout).commands[0].options.map(({ label }) => label);
  expect(labels.sort()).toEqual(["--config", "--explain-options", "--help", "--json", "--version"]);
});
