import { existsSync, readFileSync } from "node:fs";
import { Command, CommandError, command, decorate, option, reopen } from "thrud";
import { FileGenerator } from "thrud/generate";
import { needs } from "thrud/tasks";
import { capture } from "thrud/testing";
import { describe, expect, test } from "vitest";
import { words } from "../../../helpers/commands.js";
import { scratch } from "../../../helpers/scratch.js";

class Base extends Command {
  @option("--stage <name>") stage = "dev";
  @option("--dry-run") dryRun = false;
  @option("--csv", { conflicts: ["xml"] }) csv = false;
  @option("--xml") xml = false;
  @option("--token <text>") token;
}

function commandOf(name, From, body, decorators = [], members = {}) {
  class Made extends From {
    run() {
      return body(this);
    }
  }
  return decorate(Made, [command(name), ...decorators], members);
}

const showing = (key, From = Base, decorators = []) =>
  commandOf("show", From, (self) => self.context.say(self[key]), decorators);
const invoking = (name, From, Callee, values, ...rest) =>
  commandOf(name, From, (self) => self.context.invoke(Callee, values), ...rest);
const needing = (name, From, Callee, _values, decorators = [], members = {}) =>
  commandOf(name, From, () => {}, [needs(Callee), ...decorators], members);

async function said(subcommands, line, { config, ...files } = {}, env = {}) {
  const App = decorate(class {}, [command("app", { config: "app", subcommands })]);
  const texts = Object.entries({ "app.config": config ?? {}, ...files }).map(([name, table]) => [
    `${name}.json`,
    JSON.stringify(table),
  ]);
  const { stdout, stderr, error } = await capture(App, words(line), { cwd: scratch(Object.fromEntries(texts)), env });
  return error?.code ?? (stdout + stderr).trim();
}

describe.each([
  ["invokes", invoking],
  ["needs", needing],
])("a command that %s another", (_relation, calling) => {
  test("hands a value on through a command that lacks the option", async () => {
    const Show = showing("dryRun");
    const Docs = calling("docs", Command, Show);
    expect(await said([Show, Docs, calling("go", Base, Docs)], "go --dry-run")).toBe("true");
  });

  test.each([
    ["implies", {}, "true"],
    ["implies", { show: { "dry-run": false } }, expect.stringMatching(/^false\nwarning: "show.dry-run" .* overrides/)],
    ["forces", { show: { "dry-run": false } }, "true"],
  ])("hands on what its own option %s, with the config %j", async (rule, config, expected) => {
    const Show = showing("dryRun");
    const Docs = calling("docs", Command, Show);
    const Go = calling("go", Base, Docs, undefined, [], { plan: [option("--plan", { [rule]: { dryRun: true } })] });
    expect(await said([Show, Docs, Go], "go --plan", { config })).toEqual(expected);
  });

  test("silences a conflicting value of the callee's section with one of its own section", async () => {
    const Show = showing("xml");
    const config = { go: { csv: true }, show: { xml: true } };
    expect(await said([Show, calling("go", Base, Show)], "go", { config })).toBe("false");
  });

  test("keeps its secret out of the callee's errors", async () => {
    const Fail = commandOf("fail", Base, (self) => {
      throw new CommandError(`refused ${self.token}`);
    });
    const App = decorate(class {}, [
      command("app", {
        subcommands: [Fail, calling("go", Base, Fail, undefined, [reopen("token", { secret: true })])],
      }),
    ]);
    expect((await capture(App, words("go --token hunter2"))).stderr).toContain("refused ********");
  });
});

test.each([
  ["--config qa.json", "qa"],
  ["--config empty.json", "dev"],
  ["--no-config", "dev"],
  ["", "section"],
])("an invoked line with %j has the stage %s", async (more, stage) => {
  const Go = invoking("go", Base, words(`show ${more}`));
  const files = { config: { stage: "top", go: { stage: "section" } }, qa: { stage: "qa" }, empty: {} };
  expect(await said([showing("stage"), Go], "go", files)).toBe(stage);
});

test("a value given to invoke silences a conflicting one that flows, at each depth", async () => {
  const Show = showing("csv");
  const Inner = invoking("inner", Base, Show, { csv: true });
  expect(await said([Show, invoking("go", Base, Show, { xml: true })], "go --csv")).toBe("false");
  expect(await said([Show, Inner, invoking("go", Base, Inner, { xml: true })], "go")).toBe("true");
  expect(await said([Show, invoking("go", Base, Show, { xml: true, csv: true })], "go")).toBe("constraint");
});

test("an implied value stops where its cause is turned off, though the command between lacks it", async () => {
  const ci = { ci: [option("--ci", { shared: true })] };
  const Show = commandOf("show", Base, (self) => self.context.say(self.dryRun), [], ci);
  const Between = invoking("between", Command, Show, { ci: false }, [], ci);
  const Go = invoking("go", Base, Between, undefined, [], { ci: [option("--ci", { implies: { dryRun: true } })] });
  expect(await said([Show, Between, Go], "go --ci")).toBe("false");
});

const Live = decorate(class extends Base {}, [reopen("stage", { default: "live" })]);
const [own, required, live] = [{ default: "own" }, { required: true }, { default: "live" }].map((settings) => [
  reopen("stage", settings),
]);

test.each([
  ["a base's default", "required", Base, [], required, "missing-option"],
  ["a base's default", "default", Base, [], own, "own"],
  ["an inherited change", "required", Live, [], required, "missing-option"],
  ["an inherited change", "default", Live, [], own, "own"],
  ["an inherited change", "declaration", Live, [], [], "live"],
  ["its own default", "required", Base, live, required, "live"],
  ["its own default", "default", Base, live, own, "live"],
])("a caller with %s, and a callee with a %s of its own", async (_theirs, _ours, From, callers, callees, stage) => {
  const Show = showing("stage", Base, callees);
  expect(await said([Show, invoking("go", From, Show, undefined, callers)], "go")).toBe(stage);
});

describe("generators", () => {
  @command("readme")
  class Readme extends FileGenerator {
    generate(files) {
      files.create("README.md", "generated\n");
    }
  }
  @command("project")
  class Project extends FileGenerator {
    async generate() {
      await this.context.invoke(Readme, { skip: true });
    }
  }
  const App = decorate(class {}, [command("app", { subcommands: [Readme, Project, invoking("setup", Base, Readme)] })]);

  test("a command's --dry-run reaches the generator that it invokes", async () => {
    const cwd = scratch();
    expect(await capture(App, words("setup --dry-run"), { cwd })).toMatchObject({ exitCode: 0 });
    expect(existsSync(`${cwd}/README.md`)).toBe(false);
  });

  test("skip, given to invoke, silences a --force that flows", async () => {
    const cwd = scratch({ "README.md": "mine" });
    expect(await capture(App, words("project --force"), { cwd })).toMatchObject({ exitCode: 0 });
    expect(readFileSync(`${cwd}/README.md`, "utf8")).toBe("mine");
  });
});

test("a flag that reaches a parent only through a prerequisite draws no warning further on", async () => {
  const force = () => ({ force: [option("--force")] });
  const Last = commandOf("last", Command, () => {}, [], force());
  const Between = needing("between", Command, Last);
  const Go = needing("go", Command, Between, undefined, [], force());
  const App = decorate(class {}, [command("app", { subcommands: [Last, Between, Go] })], force());
  expect(await capture(App, words("go --force"))).toMatchObject({ exitCode: 0, stderr: "" });
});
