import { command, parse, without } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, words } from "../../helpers/commands.js";

const App = commandWith({
  settings: { envPrefix: "APP" },
  options: {
    json: ["--json", { conflicts: ["width"] }],
    width: ["--width <n>", { type: "integer", default: 80 }],
    user: ["--user <name>", { requires: ["host", "sure"] }],
    host: ["--host <name>", { default: "here" }],
    sure: "--sure",
    old: ["--old", { deprecated: "use --json" }],
  },
});

test.each([
  ["--json", {}, { json: true, width: 80 }],
  ["--no-json --width 9", {}, { json: false, width: 9 }],
  ["--json", { APP_WIDTH: "not even a number" }, { json: true, width: 80 }],
  ["--width 9", { APP_JSON: "1" }, { json: false, width: 9 }],
  ["--user me --sure", {}, { user: "me", host: "here" }],
])("%j with %j gives %j", async (line, env, values) => {
  expect(await parse(App, words(line), { env })).toMatchObject(values);
});

test.each([
  ["--width 9 --json", {}, '"--json" cannot be used with "--width"'],
  ["", { APP_JSON: "1", APP_WIDTH: "9" }, '"--json" (from APP_JSON) cannot be used with "--width" (from APP_WIDTH)'],
  ["--user me", {}, '"--user" also needs "--sure"'],
])("%j with %j is refused", async (line, env, message) => {
  await expect(parse(App, words(line), { env })).rejects.toMatchObject({ code: "constraint", message });
});

test("a removed option is gone from the rules", async () => {
  @command("app", { atLeastOne: [["json", "user"], ["sure"]] })
  @without("sure", "json")
  class Less extends App {}
  expect(await parse(Less, words("--user me --width 9"))).toMatchObject({ user: "me" });
  await expect(parse(Less, [])).rejects.toThrow('at least one of "--user" is needed');
});

test("what is deprecated works, with a warning", async () => {
  expect(await capture(App, ["--old"])).toMatchObject({
    exitCode: 0,
    stderr: 'warning: "--old" is deprecated: use --json\n',
  });
  expect((await capture(App, [])).stderr).toBe("");
  expect((await capture(commandWith({ settings: { deprecated: true } }), [])).stderr).toBe(
    'warning: "app" is deprecated\n',
  );
});
