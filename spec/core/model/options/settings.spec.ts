import { Command, command, decorate, include, option, reopen } from "thrud";
import { breakingChanges, describe as describeProgram } from "thrud/docs";
import { capture } from "thrud/testing";
import { describe, expect, test } from "vitest";
import { words } from "../../../helpers/commands.js";
import { scratch } from "../../../helpers/scratch.js";

const initialising = (Base, values) =>
  class extends Base {
    constructor(...args) {
      super(...args);
      Object.assign(this, values);
    }
  };
const mixin = (Base = Command) =>
  decorate(initialising(Base, { stage: "dev" }), [], {
    stage: [option("--stage <name>", { env: "STAGE" })],
    token: [option("--token <text>")],
  });
const changing = (Base, ...changes) => decorate(class extends Base {}, changes);
const stage = (settings) => reopen("stage", settings);

/** `app prod deploy`, which prints its stage. */
function program(Group, Leaf, Root = Command, settings = {}) {
  class Deploy extends Leaf {
    run() {
      this.context.say(this.stage ?? this.server.stage);
    }
  }
  const Prod = changing(Group, command("prod", { subcommands: [changing(Deploy, command("deploy"))] }));
  return changing(Root, command("app", { ...settings, subcommands: [Prod] }));
}

async function stageOf(App, line = "prod deploy", settings = {}) {
  const { stdout, error } = await capture(App, words(line), settings);
  return error?.code ?? stdout.trim();
}
const helpOf = async (App) => (await capture(App, words("prod deploy --help"), { columns: 200 })).stdout;

const Base = mixin();

describe.each([
  ["one base", () => Base],
  ["a mixin", mixin],
])("with %s", (_way, base) => {
  const qa = (Below = base()) => changing(Below, stage({ default: "qa" }));
  const prod = (Below = base()) => changing(Below, stage({ default: "prod" }));
  const needed = (Below = base()) => changing(Below, stage({ required: true }));
  const Company = initialising(Base, { stage: "company" });
  const company = () => (base === mixin ? initialising(mixin(), { stage: "company" }) : Company);

  test.each([
    ["a group's default", [prod(), base()], "prod"],
    ["a group's initialiser", [initialising(base(), { stage: "prod" }), base()], "prod"],
    ["the root's default", [base(), base(), qa()], "qa"],
    ["the root's default, through a group without the option", [Command, base(), qa()], "qa"],
    ["the nearer group's default", [prod(), base(), qa()], "prod"],
    ["the command's own default", [prod(), qa()], "qa"],
    ["the command's own initialiser", [needed(), initialising(base(), { stage: "own" })], "own"],
    ["a group's default, over one that both inherit", [prod(qa()), qa()], "prod"],
    ["a group's default, over an initialiser that both inherit", [prod(company()), company()], "prod"],
    ["a group's required", [needed(), base()], "missing-option"],
    ["the command's own required", [prod(), needed()], "missing-option"],
    [
      "the declared default, if it cannot hold the group's",
      [prod(), changing(base(), stage({ choices: ["dev"] }))],
      "dev",
    ],
    [
      "a group's default, though it has added a short flag",
      [prod(), decorate(initialising(base(), { stage: "dev" }), [], { stage: [option("-s, --stage <name>")] })],
      "prod",
    ],
    [
      "nothing from a parent with a body",
      [
        class extends prod() {
          run() {}
        },
        base(),
      ],
      "dev",
    ],
  ])("a command gets %s", async (_case, classes, expected) => {
    const App = program(...classes);
    expect(await stageOf(App)).toBe(expected);
    expect(await helpOf(App)).toMatch(
      expected === "missing-option" ? /--stage <name> +\(required\)/ : `(default: ${expected})`,
    );
  });

  test("a group's choices and rules hold below it", async () => {
    const App = program(changing(base(), stage({ choices: ["dev", "live"], requires: ["token"] })), base());
    const lines = ["--stage qa --token t", "--stage live", "--stage live --token t"];
    const results = await Promise.all(lines.map((line) => stageOf(App, `prod deploy ${line}`)));
    expect(results).toEqual(["invalid-value", "constraint", "live"]);
  });

  test("a group's flags and variable add to the command's", async () => {
    const Group = changing(base(), stage({ flags: "-t, --tier <name>", env: "TIER" }));
    const App = program(Group, base(), Command, { config: "app" });
    for (const flag of ["-t", "--tier", "--stage"]) expect(await stageOf(App, `prod deploy ${flag} x`)).toBe("x");
    expect(await stageOf(App, undefined, { env: { STAGE: "old" } })).toBe("old");
    expect(await stageOf(App, undefined, { env: { STAGE: "old", TIER: "new" } })).toBe("new");
    const Go = decorate(
      class extends base() {
        run() {
          return this.context.invoke(["prod", "deploy"]);
        }
      },
      [command("go")],
    );
    const Calling = program(Group, base(), changing(Command, command({ subcommands: [Go] })));
    expect(await stageOf(Calling, "go", { env: { STAGE: "old", TIER: "new" } })).toBe("new");
    expect(await stageOf(App, undefined, { cwd: scratch({ "app.config.json": '{ "tier": "file" }' }) })).toBe("file");
    expect(await helpOf(App)).toMatch(/-t, --stage, --tier <name> .*\(env: TIER, STAGE\)/);
    const changes = breakingChanges(
      await describeProgram(program(base(), base(), Command, { config: "app" })),
      await describeProgram(App),
    );
    expect(changes.filter(({ path }) => path.includes("deploy"))).toEqual([]);
  });

  test("a group's flag does not take one of the command's own", async () => {
    const Leaf = decorate(class extends base() {}, [], { tag: [option("-t, --tag <tag>")] });
    expect(
      await stageOf(program(changing(base(), stage({ flags: "-t, --stage <name>" })), Leaf), "prod deploy -t x"),
    ).toBe("dev");
  });

  test("secret passes down from any parent", async () => {
    class Parent extends changing(base(), stage({ secret: true })) {
      run() {}
    }
    const App = program(Parent, changing(base(), stage({ secret: false })));
    const { stdout } = await capture(App, words("prod --stage hunter2 deploy --explain-options"));
    expect(stdout).toContain("--stage = ********");
    expect(stdout).not.toContain("hunter2");
  });
});

test("a group's changes to a set reach a command that includes it", async () => {
  const Server = mixin(class {});
  const including = (Server) => decorate(class extends Command {}, [], { server: [include(Server)] });
  const Reopening = changing(including(Server), reopen("server.stage", { default: "prod" }));
  expect(await stageOf(program(Reopening, including(Server)))).toBe("prod");
  expect(await stageOf(program(including(initialising(Server, { stage: "prod" })), including(Server)))).toBe("prod");
});

test("a group's default holds where the base cannot be constructed without arguments", async () => {
  class Injected extends Command {
    @option("--stage <name>") stage = "dev";
    constructor(services) {
      super();
      this.name = services.name;
    }
  }
  const create = (Class) => new Class({ name: "db" });
  const app = (Leaf) => {
    const Deploy = decorate(
      class extends Leaf {
        run() {
          this.context.say(this.stage);
        }
      },
      [command("deploy")],
    );
    return changing(Injected, command("app", { create, subcommands: [Deploy] }), stage({ default: "prod" }));
  };
  const Deploy = decorate(
    class extends Injected {
      run() {
        this.context.say(this.stage);
      }
    },
    [command("deploy")],
  );
  const Initialising = decorate(initialising(Injected, { stage: "qa" }), [
    command("app", { create, subcommands: [Deploy] }),
  ]);
  expect(await stageOf(Initialising, "deploy")).toBe("qa");
  expect(await stageOf(app(Injected), "deploy")).toBe("prod");
  expect(await stageOf(app(initialising(Injected, { stage: "own" })), "deploy")).toBe("own");
});

test("a subcommand may require its parent's option, and does not lift the parent's requirement", async () => {
  const own = (settings) => decorate(class extends Command {}, [], { stage: [option("--stage <name>", settings)] });
  for (const App of [
    program(own(), own({ shared: true, required: true })),
    program(own({ required: true }), own({ shared: true })),
  ]) {
    const lines = ["prod deploy --stage x", "prod --stage x deploy", "prod deploy"];
    expect(await Promise.all(lines.map((line) => stageOf(App, line)))).toEqual(["x", "x", "missing-option"]);
  }
});
