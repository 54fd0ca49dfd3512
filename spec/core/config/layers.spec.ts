import { Command, ConfigError, command, onError, option, resume } from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { expect, test } from "vitest";
import { printed } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

class Base extends Command {
  @option("--user <name>") user = "-";
  @option("--stage <name>") stage = "-";
  @option("--tag <tag...>") tags;
  @option("--plain", { conflicts: ["fancy"] }) plain = false;
  @option("--fancy") fancy = false;

  @command("deploy") deploy() {
    const { user, stage, tags, plain, fancy } = this;
    this.context.say([user, stage, ...tags, plain && "plain", fancy && "fancy"].filter(Boolean).join(" "));
  }
  @command("release") release() {
    return this.context.invoke(["deploy"]);
  }
}
@command("app", { config: { name: "app", layered: true } })
class Layered extends Base {}
@command("app", { config: "app" })
class Single extends Base {}

const NAMED = { "a.json": '{ "user": "a", "stage": "a" }', "b.json": '{ "stage": "b" }', "bad.json": "{" };

async function said(App, line, personal = {}, local = {}) {
  const text = (data) => (typeof data === "string" ? data : JSON.stringify(data));
  const cwd = scratch({ "home/app/config.json": text(personal), "app.config.json": text(local), ...NAMED });
  const output = await printed(App, line, { cwd, env: { XDG_CONFIG_HOME: `${cwd}/home` } });
  return output.replaceAll(`${cwd}/`, "");
}

test.each([
  ["deploy", { user: "me", stage: "dev" }, { stage: "qa" }, "me qa"],
  ["deploy", { deploy: { stage: "dev" } }, { stage: "qa" }, "- qa"],
  ["deploy", { stage: "dev" }, { stage: null }, "- dev"],
  ["deploy", { tag: ["a", "b"] }, { tag: ["c"] }, "- - c"],
  ["deploy", { plain: true }, { fancy: true }, "- - fancy"],
  ["release", { release: { user: "me", stage: "dev" } }, { deploy: { stage: "qa" } }, "me qa"],
  ["release", { deploy: { stage: "dev" } }, { stage: "qa" }, "- qa"],
  ["deploy --no-config", { user: "me" }, { stage: "qa" }, "- -"],
  ["deploy --config b.json", { user: "me" }, { stage: "qa" }, "- b"],
  ["--config a.json deploy --config b.json", {}, {}, "a b"],
  ["release --config a.json --config b.json", {}, {}, "a b"],
  ["deploy --config b.json --config a.json", {}, {}, "a a"],
  ["deploy --config a.json --no-config --config b.json", {}, {}, "- b"],
  ["deploy --config a.json --no-config", {}, {}, "- -"],
])("%j with the user's %j and the project's %j gives %j", async (line, personal, local, expected) => {
  expect(await said(Layered, line, personal, local)).toBe(expected);
});

test("--explain-options names the file of each value", async () => {
  const text = await said(Layered, "deploy --explain-options", { user: "me" }, { stage: "qa" });
  expect(text).toMatch(/--user = "me"\s+from: +config file home\/app\/config.json, key "user"/);
  expect(text).toMatch(/--stage = "qa"\s+from: +config file app.config.json, key "stage"/);
});

test("an error names the layer that cannot be read", async () => {
  expect(await said(Layered, "deploy", "[")).toContain("cannot read config file home/app/config.json, line 1");
  expect(await said(Layered, "deploy --config bad.json --config a.json")).toContain("config file bad.json");
});

test("a handler replaces the layer that cannot be read", async () => {
  const mending = (App) =>
    class extends App {
      @onError(ConfigError) mend() {
        return resume("a.json");
      }
    };
  expect(await said(mending(Layered), "deploy --config bad.json --config b.json")).toBe("a b");
  expect(await said(mending(Layered), "deploy", "[")).toBe("a a");
  expect(await said(mending(Single), "deploy --config bad.json")).toBe("a a");
});

test.each([
  ["deploy", "- qa"],
  ["deploy --config b.json --config b.json", "- b"],
  ["deploy --config a.json --no-config --config b.json", "- b"],
  [
    "release --config a.json --config b.json",
    "- b\nwarning: the config file a.json is not read\n  This program reads one config file, the last: b.json.",
  ],
])("without layers, %j gives %j", async (line, expected) => {
  expect(await said(Single, line, { user: "me" }, { stage: "qa" })).toBe(expected);
});

test("turning layers on or off changes what scripts get", async () => {
  const [single, layered] = [await describe(Single), await describe(Layered)];
  expect(breakingChanges(single, layered)).toMatchObject([{ kind: "changed" }]);
  expect(breakingChanges(layered, single)).toMatchObject([{ kind: "changed" }]);
});
