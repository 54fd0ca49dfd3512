import { Command, CommandError, command, lazy, onError, option } from "thrud";
import { describe as describeProgram } from "thrud/docs";
import { ask, confirm } from "thrud/terminal";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { lines, words } from "../../helpers/commands.js";
import { launch, program, run } from "../../helpers/processes.js";

function appWith(body, settings = {}) {
  const broken = lazy("broken", "", () => Promise.reject(new Error("no module")));
  @command("app", { json: true, version: "1.2", subcommands: settings.broken ? [broken] : [], ...settings })
  class App extends Command {
    @option("--key <key>", { secret: true }) key;
    @command("go [words...]") go() {
      return body(this.context, this);
    }
    @command("own") @option("--json") own({ json }) {
      console.log(`own ${json} ${this.context.json}`);
    }
    @onError(RangeError) forgive(error) {
      return Number(error.message);
    }
  }
  return App;
}

async function outcomeOf(body, line = "go --json", settings = {}) {
  const result = await capture(appWith(body, settings), words(line), { stdin: "typed\n" });
  expect(lines(result.stdout)).toHaveLength(1);
  return { ...result, json: JSON.parse(result.stdout) };
}

const fail = (error) => () => Promise.reject(error);
const shared = { a: 1 };

test.each([
  [undefined, null],
  ["text", "text"],
  [
    { big: 2n ** 64n, odd: [Number.NaN, -Infinity, undefined], gone: undefined },
    { big: "18446744073709551616", odd: ["NaN", "-Infinity", null] },
  ],
  [new Map([[1n, new Set(["a"])]]), [["1", ["a"]]]],
  [
    [new Date(0), new URL("https://example.com"), /a/g, Uint8Array.of(7)],
    ["1970-01-01T00:00:00.000Z", "https://example.com/", "/a/g", [7]],
  ],
  [
    [shared, shared],
    [{ a: 1 }, { a: 1 }],
  ],
  [{ failures: [new TypeError("bad")] }, { failures: [{ name: "TypeError", message: "bad" }] }],
])("%o is printed as %j", async (value, json) => {
  const outcome = await outcomeOf(() => value);
  expect([outcome.exitCode, outcome.json, outcome.stderr]).toEqual([0, json, ""]);
});

const cycle = { list: [] };
cycle.list.push({ back: cycle });

test.each([
  [cycle, "result.list[0].back is a cycle"],
  [{ act() {} }, "result.act is a function"],
  [[Promise.resolve(1)], "result[0] is a promise"],
  [{ keys: new Map().keys() }, "result.keys is an iterator"],
])("%o is an error", async (value, problem) => {
  const message = expect.stringContaining(`the command has run, but JSON cannot hold what it returned: ${problem}`);
  expect(await outcomeOf(() => value)).toMatchObject({
    exitCode: 1,
    json: { error: { code: "not-json", message } },
    stderr: message,
  });
});

class Refused extends CommandError {
  code = "refused";
  sent = { headers: ["Bearer hunter2"], hunter2: 1 };
  self = cycle;
}

test.each([
  [
    "go --json --kye",
    undefined,
    2,
    { code: "unknown-option", flag: "--kye", path: ["app", "go"], suggestions: ["--key"] },
  ],
  ["og --json", undefined, 2, { code: "unknown-command", word: "og" }],
  ["--json", undefined, 2, { code: "missing-argument", remedy: "Choose from: go, own." }],
  ["go --json", fail(new CommandError("no", { exitCode: 4 })), 4, { code: "failed", message: "no" }],
  ["go --json", fail(new CommandError("")), 1, { code: "failed", message: "it ended with exit code 1" }],
  ["go --json", fail("text"), 1, { code: "unexpected", message: "text" }],
  ["go --json", fail(new RangeError("9")), 9, { code: "unexpected", message: "9" }],
  ["go --json", (context) => context.invoke(7), 1, { code: "definition" }],
  ["go --json", (context) => ask(context, "Name?"), 2, { code: "missing-value", message: 'no answer to "Name?"' }],
])("%j, failing by %s, exits %i with %j", async (line, body, exitCode, error) => {
  expect(await outcomeOf(body, line)).toMatchObject({ exitCode, json: { error } });
});

test("an error has no secret, and only a typed one has facts", async () => {
  const sent = { headers: ["Bearer ********"], "********": 1 };
  expect((await outcomeOf(fail(new Refused("hunter2 is wrong")), "go --json --key hunter2")).json).toEqual({
    error: { code: "refused", message: "******** is wrong", sent },
  });
  const error = Object.assign(new Error("gone"), { code: "ENOENT", request: "private" });
  expect((await outcomeOf(fail(error))).json).toEqual({ error: { code: "ENOENT", message: "gone" } });
});

test.each([
  ["go --json", (context) => confirm(context, "Sure?", { default: false }), {}, false],
  ["go --json", fail(new RangeError("0")), {}, null],
  ["--json go", (context) => context.json, {}, true],
  ["go --js", () => 1, { abbreviations: true }, 1],
  ["go -j", () => 1, { builtins: { json: "-j" } }, 1],
  ["--json --version", undefined, {}, "1.2"],
  [
    "go --json --help",
    undefined,
    {},
    expect.objectContaining({ commands: [expect.objectContaining({ path: ["app", "go"] })] }),
  ],
  ["help go --json", undefined, {}, expect.objectContaining({ formatVersion: 1 })],
  ["broken --json", undefined, { broken: true }, { error: { code: "unexpected", message: "no module" } }],
  ["--json", undefined, { default: "gone" }, { error: expect.objectContaining({ code: "definition" }) }],
])("%j gives its value (%#)", async (line, body, settings, json) => {
  expect((await outcomeOf(body, line, settings)).json).toEqual(json);
});

test.each([
  ["go", {}, "false\n"],
  ["go --json=false", {}, "false\n"],
  ["go -- --json", {}, "false\n"],
  ["go --key=--json", {}, "false\n"],
  ["own --json", {}, "own true false\n"],
  ["go --json", { json: false }, ""],
])("%j with %j is an ordinary run", async (line, settings, stdout) => {
  const App = appWith((context) => context.say(context.json) ?? 1, settings);
  expect((await capture(App, words(line))).stdout).toBe(stdout);
});

test("captures side by side keep what is printed apart, and off stdout", async () => {
  const body = async (context) => {
    await new Promise(setImmediate);
    console.log("logged");
    context.say("said");
  };
  const results = await Promise.all(
    ["go --json", "go", "go --json"].map((line) => capture(appWith(body), words(line))),
  );
  const json = { stdout: "null\n", stderr: "logged\nsaid\n" };
  expect(results).toMatchObject([json, { stdout: "logged\nsaid\n", stderr: "" }, json]);
});

test("--json is in help and in the description", async () => {
  expect((await capture(appWith(), ["go", "-h"])).stdout).toMatch(/--json +Print the result as JSON/);
  expect((await describeProgram(appWith())).commands[1].options.map(({ label }) => label)).toContain("--json");
});

const place = program(
  `import { execSync, fork, spawn, spawnSync } from "node:child_process";
  import { once } from "node:events";
  import { Tasks } from "thrud/tasks";
  const held = process.stdout;
  const { spawn: early } = process.getBuiltinModule("node:child_process");
  @command("app", { json: true, subcommands: [lazy("later", "", () => import("../later.js"))] }) class App extends Tasks {
    @command("noisy") async noisy() {
      console.log("console");
      process.stdout.write("process\\n");
      held.write("held\\n");
      this.context.stdout.write("context\\n");
      execSync("echo execSync", { stdio: "inherit" });
      spawnSync("echo", ["spawnSync"], { stdio: [0, 1, 2] });
      await once(spawn("echo", ["spawn"], { stdio: ["ignore", held, "inherit"] }), "close");
      await once(early("echo", ["early"], { stdio: "inherit" }), "close");
      await once(fork("forked.js"), "close");
      await this.sh({ quiet: true })\`echo sh\`;
      setTimeout(() => console.log("late"), 10);
      return [String(execSync("echo piped")), "x".repeat(300_000).length];
    }
    @command("big") big() { return "x".repeat(300_000); }
    @command("exit <code>") exit(code) { process.exit(Number(code)); }
    @command("wait") wait() { this.context.signal; console.log("ready"); return new Promise((done) => setTimeout(done, 60_000)); }
  }
  await start(App);`,
  {
    "later.js": 'console.log("loading"); export default class { run() { return 1; } }',
    "forked.js": 'console.log("fork");',
  },
);

test.each([
  [
    "noisy --json",
    0,
    '["piped\\n",300000]',
    "console process held context execSync spawnSync spawn early fork sh late",
  ],
  ["later --json", 0, "1", "loading"],
  ["later --json=no", 0, "loading", ""],
  ["exit 0 --json", 0, "null", ""],
  ["exit 3 --json", 3, '{"error":{"code":"failed","message":"it ended with exit code 3"}}', ""],
])("as a process, %j exits %i and prints %s", async (line, exitCode, stdout, stderr) => {
  const result = await run(["app", ...words(line)], place);
  expect([result.exitCode, result.stdout, lines(result.stderr).join(" ")]).toEqual([exitCode, `${stdout}\n`, stderr]);
});

test("a long value arrives whole", async () => {
  expect(JSON.parse((await run(["app", "big", "--json"], place)).stdout)).toHaveLength(300_000);
});

test("an interruption is an error", async () => {
  const { child, saw, done } = launch(["app", "wait", "--json"], place);
  await saw("ready");
  child.kill("SIGTERM");
  const { signal, stdout } = await done;
  expect([signal, JSON.parse(stdout).error.code]).toEqual(["SIGTERM", "interrupted"]);
});

test.each([
  ["", {}],
  ['return ["a.ts"];', { result: ["a.ts"] }],
])("a body that sets process.exitCode has failed, and keeps what it returns: %j", async (rest, details) => {
  const settings = program(`@command("app", { json: true }) class App { run() { process.exitCode = 3; ${rest} } }
    await start(App);`);
  const { exitCode, stdout } = await run(["app", "--json"], settings);
  const error = { code: "failed", message: "it ended with exit code 3", ...details };
  expect([exitCode, JSON.parse(stdout)]).toEqual([3, { error }]);
});
