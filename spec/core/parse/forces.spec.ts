import { Command, command, include, option, parse } from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, words } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

@command("export")
class Export extends Command {
  @option("--csv", { conflicts: ["xml"] }) csv = false;
  @option("--xml") xml = false;
  run() {
    this.context.say(this.csv ? "csv" : "xml");
  }
}

@command("app", { config: "app", envPrefix: "APP", envFile: ".env", subcommands: [Export] })
class App extends Command {
  @option("--dry-run", { conflicts: ["yes"] }) dryRun = false;
  @option("--yes") yes = false;
  @option("--plan", { implies: { dryRun: true } }) plan = false;
  @option("--preview", { forces: { dryRun: true } }) preview = false;
  @option("--audit", { forces: { preview: true } }) audit = false;
  @option("--live", { forces: { dryRun: false } }) live = false;
  run() {
    this.context.say(this.dryRun ? "dry" : "real");
  }
}

async function running(line, { config = {}, env = {}, envFile = "" }) {
  const cwd = scratch({ "app.config.json": JSON.stringify(config), ".env": envFile });
  const { stdout, stderr, error } = await capture(App, words(line), { cwd, env });
  return [stdout.trim() || error.code, stderr.replaceAll(`${cwd}/`, "").split("\n")[0]];
}

const real = { "dry-run": false };

test.each([
  ["--preview", { config: real }, "dry", ""],
  ["--preview", { env: { APP_DRY_RUN: "0" } }, "dry", ""],
  ["--preview", { config: { yes: true } }, "dry", ""],
  ["--preview --dry-run", {}, "dry", ""],
  ["--audit", { config: real }, "dry", ""],
  ["--no-dry-run", { config: { preview: true } }, "real", ""],
  ["--yes", { config: { preview: true } }, "real", ""],
  ["--no-preview", { config: { preview: true } }, "real", ""],
  ["--preview", { config: { live: true } }, "dry", ""],
  ["--preview --no-dry-run", {}, "constraint", 'error: "--preview" forces another value for "--dry-run"'],
  [
    "--preview --live",
    {},
    "constraint",
    'error: "--live" forces another value for "--dry-run" (forced by "--preview")',
  ],
  ["--preview --yes", {}, "constraint", 'error: "--dry-run" (forced by "--preview") cannot be used with "--yes"'],
  ["", { config: { preview: true, ...real } }, "constraint", expect.stringContaining("forces another value")],
  [
    "--plan",
    { config: real },
    "real",
    'warning: "dry-run" in app.config.json overrides what "--plan" implies for "--dry-run"',
  ],
  [
    "--plan",
    { env: { APP_DRY_RUN: "0" } },
    "real",
    'warning: APP_DRY_RUN overrides what "--plan" implies for "--dry-run"',
  ],
  ["--plan", { env: { APP_YES: "1" } }, "real", 'warning: APP_YES overrides what "--plan" implies for "--dry-run"'],
  ["--plan", { env: { APP_DRY_RUN: "1" } }, "dry", ""],
  ["--plan --no-dry-run", {}, "real", ""],
  ["", { config: { plan: true, ...real } }, "real", ""],
  ["export", { config: { csv: true, export: { xml: true } } }, "xml", ""],
  ["export", { env: { APP_XML: "1" }, envFile: "APP_CSV=1" }, "xml", ""],
  ["export", { config: { export: { csv: true, xml: true } } }, "constraint", expect.stringContaining("cannot be used")],
])("%j with %j is %s", async (line, sources, ...expected) => {
  expect(await running(line, sources)).toEqual(expected);
});

test("a set's forces names its own options", async () => {
  class Mode {
    @option("--dry-run") dryRun = false;
    @option("--plan", { forces: { dryRun: true } }) plan = false;
  }
  class Including {
    @include(Mode) mode;
  }
  expect((await parse(Including, ["--plan"])).mode.dryRun).toBe(true);
});

test("help, --explain-options and breakingChanges know what is forced", async () => {
  expect((await capture(App, ["--help"])).stdout).toContain("(forces: --dry-run)");
  expect((await capture(App, words("--preview --explain-options"))).stdout).toContain("forced by --preview");
  const version = (forces) => describe(commandWith({ options: { a: "--a", b: ["--b", { forces }] } }));
  expect(breakingChanges(await version({ a: true }), await version(undefined))).toMatchObject([
    { message: expect.stringContaining('"forces" of --b for --a changed') },
  ]);
});

test.each([
  [{ c: true }, 'a rule names "c"'],
  [{ a: "yes" }, "what it forces for --a must be true or false"],
])("forces: %j is a mistake", async (forces, message) => {
  await expect(parse(commandWith({ options: { a: "--a", b: ["--b", { forces }] } }), [])).rejects.toThrow(message);
});

test("a class's rule names its field, though the method has an option of that key", async () => {
  class Tool extends Command {
    @option("--dry-run") dryRun = false;
    @option("--plan", { forces: { dryRun: true } }) plan = false;
    @command("purge") @option("--dry-run") purge(options) {
      this.context.say(`${this.dryRun} ${options.dryRun}`);
    }
  }
  expect((await capture(Tool, words("--plan purge"))).stdout).toBe("true false\n");
});
