import { fromJsonSchema } from "@modelcontextprotocol/server";
import { command, decorate } from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { mcp } from "thrud/mcp";
import { capture, verify } from "thrud/testing";
import { afterAll, beforeAll, expect, test } from "vitest";
import { executable, program, run } from "../../helpers/processes.js";
import { tasks } from "../../helpers/runner.js";
import { connect, textsOf } from "./support.js";

const place = program(
  `import { mcp } from "thrud/mcp"; import { discover } from "thrud/plugins";
  @command("db copy", { tool: { destructive: false, idempotent: true } }) @desc("Copy tables", "  More.")
  class Copy extends Command {
    @argument("<tables...>") @desc("What to copy") tables;
    @option("-f, --force") force;
    @option("--jobs <n>", { type: "integer", min: 1, max: 8, conflicts: ["force"] }) jobs = 2;
    @option("--format <name>", { choices: ["sql", "csv"] }) format = "sql";
    @option("--[no-]proxy <url>", { type: "url" }) proxy;
    @option("--color [when]") color;
    @option("--from <id>", { type: "bigint", default: 5n }) from;
    @option("--since <day>", { type: "date", deprecated: "use from" }) since;
    @option("--set <pair>", { type: "pairs" }) set;
    @option("--size <n>", { type: Number }) size = 3;
    @option("-v", { type: "count" }) verbose;
    @option("--debug", { hidden: true }) debug;
    run() { return { ...this, ...this.context.parent, token: this.context.parent.token.length }; }
  }
  const found = discover(new URL("../commands", import.meta.url));
  @command("app", { version: "1.2.3", config: "app", envFile: ".env", subcommands: [Copy, lazy("later", "Later", () => import("../later.js")), found, mcp()] })
  @desc("Keeps apps") class App extends Command {
    @option("--token <t>", { secret: true, env: "TOKEN" }) @required token;
    @option("--stage <name>") @required stage;
    @option("--region <name>") @required region;
    @option("--team <name>") @required team;
    constructor() { super(); console.log("constructed"); }
    @command("log:tail [n]", { tool: { readOnly: true } }) @option("--stage <name>") tail(n, options) { return [n, options.stage, this.stage]; }
    @command("private") private() {}
  }
  await start(App);`,
  {
    ".env": "TOKEN=hunter2",
    "app.config.json": '{ "region": "eu", "debug": true }',
    "later.js": executable(
      'console.log("loading"); @command("x", { tool: true }) export default class { run() { return "late"; } }',
    ),
    "commands/cache/clear.js": executable("@command({ tool: true }) export default class { run() {} }"),
    "commands/broken.js": "export default class {",
  },
);

let session = {};
let tools = [];
beforeAll(async () => {
  session = await connect(place, ["--stage", "qa", "mcp"]);
  ({ tools } = await session.client.listTools());
});
afterAll(() => session.client.close());

test("the tools are the commands that say so, lazy and found ones too", () => {
  expect(tools.map(({ name, description, annotations }) => [name, description, annotations])).toEqual([
    ["log_tail", undefined, { readOnlyHint: true }],
    ["db_copy", "Copy tables\n\nMore.", { destructiveHint: false, idempotentHint: true }],
    ["later", "Later", undefined],
    ["cache_clear", undefined, undefined],
  ]);
  expect(session.client.getServerVersion()).toMatchObject({ name: "app", version: "1.2.3" });
  expect([session.faults, session.stderr]).toEqual([[], expect.stringMatching(/warning: cannot load .*broken.js/)]);
});

test("a schema has what a client may give, and requires what the server lacks", () => {
  const text = { type: "string" };
  expect(tools[1].inputSchema).toEqual({
    type: "object",
    additionalProperties: false,
    required: ["tables", "team"],
    properties: {
      tables: { type: "array", items: text, minItems: 1, description: "What to copy" },
      force: { type: "boolean" },
      jobs: { type: "integer", minimum: 1, maximum: 8, default: 2 },
      format: { ...text, enum: ["sql", "csv"], default: "sql" },
      proxy: {
        anyOf: [
          { ...text, format: "uri" },
          { type: "boolean", const: false },
        ],
      },
      color: { anyOf: [text, { type: "boolean", const: true }] },
      from: { ...text, pattern: "^[+-]?[0-9]+$", default: "5" },
      since: { ...text, deprecated: true, description: "(an ISO 8601 date) (deprecated: use from)" },
      set: { type: "object", additionalProperties: text },
      size: { ...text, default: "3" },
      verbose: { type: "integer", minimum: 0 },
      stage: text,
      region: text,
      team: text,
    },
  });
});

test("input that fits the schema arrives by key, and stays text", async () => {
  const input = {
    tables: ["--force", "--", "a b"],
    team: "--help",
    jobs: 3,
    proxy: false,
    color: true,
    set: { a: "=" },
    verbose: 2,
  };
  const more = { from: "9007199254740993", size: "7" };
  expect(await fromJsonSchema(tools[1].inputSchema)["~standard"].validate({ ...input, ...more })).toHaveProperty(
    "value",
  );
  expect((await session.call("db_copy", { ...input, ...more })).structuredContent).toEqual({
    ...input,
    ...{ from: "9007199254740993", size: 7, force: false, format: "sql" },
    ...{ debug: true, stage: "qa", region: "eu", token: 7 },
  });
});

test.each([
  ["log_tail", { n: "5", stage: "own" }, ["5", "own", "qa"]],
  ["later", {}, "late"],
  ["cache_clear", { stage: "prod" }, null],
])("%s with %j gives %j under result", async (name, input, result) => {
  const answer = await session.call(name, { team: "t", ...input });
  expect([answer.isError, answer.structuredContent, textsOf(answer).at(-1)]).toEqual([
    undefined,
    { result },
    JSON.stringify({ result }),
  ]);
});

test.each([
  [{ team: undefined }, "missing-option", 'missing option "--team" for "app db copy"\n  That is the input "team".'],
  [{ tables: [] }, "missing-argument", 'That is the input "tables".'],
  [{ jobs: 9 }, "invalid-value", "It must be from 1 to 8."],
  [{ jobs: 1, force: true }, "constraint", '"--jobs" cannot be used with "--force"'],
  [{ format: "cvs" }, "invalid-value", 'Did you mean "csv"?'],
  [{ team: ["a"] }, "invalid-value", "Expected one value, not a list."],
  [{ team: 1.1 }, "invalid-value", "Expected a string."],
  [{ from: 2 ** 60 }, "invalid-value", "Expected a string."],
  [{ job: 1 }, "unknown-option", 'unknown input "job" for "app db copy"\n  Did you mean "jobs"?'],
  [{ token: "mine" }, "unknown-option", 'unknown input "token"'],
  [{ debug: false }, "unknown-option", 'unknown input "debug"'],
  [{ config: "/etc/passwd" }, "unknown-option", 'unknown input "config"'],
])("the input %j is the error %s", async (input, code, text) => {
  const answer = await session.call("db_copy", { tables: ["a"], team: "t", ...input });
  expect(answer).toMatchObject({ isError: true, structuredContent: { error: { code } } });
  expect(textsOf(answer).at(-1)).toContain(text);
});

test.each(["private", "mcp"])("%s is no tool", async (name) => {
  await expect(session.call(name, {})).rejects.toMatchObject({ code: -32602 });
});

test("a client of the protocol's stateless revision is served too", async () => {
  const { client, call } = await connect(place, ["mcp"], { versionNegotiation: { mode: { pin: "2026-07-28" } } });
  const answer = await call("later", { team: "t", stage: "s" }).finally(() => client.close());
  expect(answer.structuredContent).toEqual({ result: "late" });
});

test.each([
  [["mcp", "--help"], 0, "Usage: app mcp"],
  [["help"], 0, "Serve tools to an agent"],
  [["mcp", "--port=1"], 2, 'unknown option "--port"'],
])("%j starts no server", async (line, exitCode, text) => {
  const { stdout, stderr, ...rest } = await run(["app", ...line], place);
  expect([rest.exitCode, stdout + stderr]).toEqual([exitCode, expect.stringContaining(text)]);
});

const leaf = (name, tool) =>
  decorate(
    class Leaf {
      run() {}
    },
    [command(name, { tool })],
  );
const appOf = (...subcommands) => decorate(class App {}, [command("app", { subcommands: [...subcommands, mcp()] })]);

test.each([
  [[leaf("a b", true), leaf("a:b", true)], '"app a b" and "app a:b" would both be the tool "a_b".'],
  [[leaf("a".repeat(129), true)], "is over 128 characters"],
  [[leaf("a", { readonly: true })], 'tool has no setting "readonly". Did you mean "readOnly"?'],
  [[decorate(class {}, [command("a", { tool: true })]), leaf("a b")], "a group cannot be a tool"],
])("verify reports a mistake in the tools (%#)", async (subcommands, message) => {
  await expect(verify(appOf(...subcommands))).rejects.toThrow(message);
});

test("a container is not asked for the server's own class", async () => {
  const asked = [];
  await verify(appOf(leaf("a", true)), { create: (Class) => asked.push(Class.name) && new Class() });
  expect(asked).toEqual(["App", "Leaf"]);
});

test("a command that stops being a tool is a breaking change", async () => {
  const changes = breakingChanges(await describe(appOf(leaf("a", true))), await describe(appOf(leaf("a"))));
  expect(changes.map(({ message }) => message)).toEqual(["app a: it is no longer a tool"]);
});

test("without a process of its own it is an error", async () => {
  const expected = { exitCode: 1, stderr: expect.stringContaining("the MCP server needs the process to itself") };
  expect(await capture(appOf(), ["mcp"])).toMatchObject(expected);
  const { thrud } = tasks(
    'import { mcp } from "thrud/mcp"; @command({ subcommands: [mcp()] }) export default class {}',
  );
  expect(await thrud("mcp")).toMatchObject(expected);
});
