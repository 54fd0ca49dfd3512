import { command, include, option } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { words } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

const ran = [];
let seen = {};

class Server {
  @option("--host <name>") host;
}

@command("app", { envPrefix: "APP", config: "app" })
class App {
  @option("--region <name>") region = "eu";
  @option("--port <n>", { type: "integer" }) port;
  @option("--tag <tag...>") tags;
  @option("--local", { implies: { region: "home" } }) local = false;
  @option("--key <text>", { type: () => ran.push("converter") }) key;
  @option("--id <text>", { default: () => ran.push("default") }) id;
  @include(Server, { prefix: "to" }) to;

  constructor() {
    ran.push("constructor");
  }

  @command("logs <project>")
  @option("--quiet <how>", { complete: () => ["very"] })
  @option("--service <name>", {
    complete(_word, { values }) {
      seen = values;
      return [];
    },
  })
  logs() {}
}

const DEFAULTS = { region: "eu", tags: [], local: false };

test.each([
  ["logs", {}, {}, {}],
  ["--region us logs shop --port 8", {}, {}, { region: "us", port: 8, project: "shop" }],
  ["logs --tag a --tag b --to-host h", {}, {}, { tags: ["a", "b"], "to.host": "h" }],
  ["logs --local", {}, {}, { local: true, region: "home" }],
  ["logs --port many --key k", {}, {}, { key: "k" }],
  [
    "logs",
    { APP_PORT: "1" },
    { "app.config.json": '{ "port": 2, "logs": { "region": "asia" } }' },
    { port: 1, region: "asia" },
  ],
  ["logs", {}, { "app.config.json": "{" }, {}],
])("after %j with %j and %j, a complete function sees %j", async (line, env, files, values) => {
  seen = {};
  const argv = ["completion", "fish", "--", ...words(line), "--service", ""];
  expect(await capture(App, argv, { env, cwd: scratch(files) })).toMatchObject({ stdout: "", stderr: "" });
  expect(seen).toEqual({ ...DEFAULTS, ...values });
  expect(ran.filter((what) => what !== "constructor")).toEqual([]);
});

test("a function that does not read the values has no command constructed for it", async () => {
  const constructed = async (...line) => {
    ran.length = 0;
    await capture(App, ["completion", "fish", "--", ...line], { cwd: scratch() });
    return ran.length;
  };
  expect(await constructed("logs", "--quiet", "")).toBe(await constructed("lo"));
});
