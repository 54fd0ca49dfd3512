import { join } from "node:path";
import { Command, ConfigError, command, onError, option, parse, reopen, resume } from "thrud";
import { capture } from "thrud/testing";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { words } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

@command({ envPrefix: "APP", config: { name: "app", loaders: { ".yaml": parseYaml } } })
class Base extends Command {
  @option("--port <n>", { type: "integer", default: 80 }) port;
  @option("--name <text>") name;
  @option("--dry-run") dryRun = false;
  @option("--tag <tag...>") tags;
  @option("--out <dir>", { type: "path" }) out;
  @option("--define <pair>", { type: "pairs" }) define;
  @option("--token <t>", { secret: true }) token;
}
@command("serve")
@reopen("port", { desc: "Reopened" })
class Serve extends Base {
  run() {
    this.context.say(
      `${this.port} ${this.context.source("port")} ${this.context.source("name")} ${this.context.source("dryRun")}`,
    );
  }
}
@command("app", { subcommands: [Serve] })
class App extends Base {
  @command("list") @option("--sort <by>") list() {}
}

const withFile = (content) => ({ cwd: scratch({ "app.config.json": content }), env: {} });
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["--port 1", { APP_PORT: "2" }, "1 argv"],
  ["", { APP_PORT: "2" }, "2 env"],
  ["", { APP_PORT: "" }, "3 config"],
  ["--config empty.json", {}, "80 default"],
  ["", { APP_CONFIG: "empty.json" }, "80 default"],
])("%j with %j takes the port from %j", async (line, env, said) => {
  const cwd = scratch({ "app.config.json": '{ "port": 3 }', "empty.json": "" });
  expect((await capture(App, ["serve", ...words(line)], { cwd, env })).stdout).toBe(`${said} undefined default\n`);
});

test("the nearest file is read, else the user's, and paths start from it", async () => {
  const top = scratch({
    "work/app.config.json": '{ "out": "dist" }',
    "work/deep/er/file": "",
    "xdg/app/config.json": '{ "name": "xdg" }',
    "home/.config/app/config.yaml": "name: home\ntag: [1, b]",
  });
  const read = (cwd, env) => parse(App, ["serve"], { cwd: join(top, cwd), env: { HOME: `${top}/home`, ...env } });
  expect(await read("work/deep/er")).toMatchObject({ out: `${top}/work/dist`, name: undefined });
  expect(await read(".", { XDG_CONFIG_HOME: `${top}/xdg` })).toMatchObject({ name: "xdg" });
  expect(await read(".")).toMatchObject({ name: "home", tags: ["1", "b"] });
});

test.each([
  ['{ "dry-run": true, "tag": "a" }', { dryRun: true, tags: ["a"] }],
  ['{ "dryRun": "yes", "port": "8" }', { dryRun: true, port: 8 }],
  ['{ "port": 1, "serve": { "port": 2 }, "list": { "port": 3 } }', { port: 2 }],
  ['{ "name": 1.10, "tag": [9007199254740993, -1e3] }', { name: "1.10", tags: ["9007199254740993", "-1e3"] }],
  ['{ "define": { "a": 1, "b": "c=d" }, "port": null }', { define: { a: "1", b: "c=d" }, port: 80 }],
  ['// note "\n{ /* 1 [ */ "name": "a // b \\" 2", }', { name: 'a // b " 2' }],
  ['{ "__proto__": { "port": 1 }, "constructor": 1 }', { port: 80 }],
  ['{ "port": 8080.0, "name": 2.0 }', { port: 8080, name: "2.0" }],
  ["// nothing yet", { port: 80 }],
  [" \r\n", { port: 80 }],
])("%j gives %j", async (content, values) => {
  expect(await parse(App, ["serve"], withFile(content))).toMatchObject(values);
});

describe("as people save it", () => {
  const clean = '{\n  "name": "Zoë 日本" // who\n}\n';
  test.each([
    ["a byte-order mark", `\ufeff${clean}`],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["CR", clean.replaceAll("\n", "\r")],
    ["UTF-16LE", utf16(`\ufeff${clean}`)],
    ["UTF-16BE", utf16(`\ufeff${clean}`).swap16()],
    ["UTF-16LE without a mark", utf16(clean)],
    ["UTF-16BE without a mark", utf16(clean).swap16()],
  ])("%s", async (_name, content) => {
    expect((await parse(App, ["serve"], withFile(content))).name).toBe("Zoë 日本");
  });
});

const nested = (depth) => `{ "a": ${"[".repeat(depth - 1)}${"]".repeat(depth - 1)} }`;
const sized = (bytes) => `{}${" ".repeat(bytes - 2)}`;

test.each([
  ["a code page", Buffer.from('{\n"name": "Zoë"}', "latin1"), "config", "line 2: it is not valid UTF-8"],
  ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), "config", "not UTF-8 or UTF-16"],
  ["a syntax error", '{\n"token": "hunter2"\n"a": 1}', "config", "line 3: invalid character"],
  ["a Windows path", '{\n\n"out": "C:\\data" }', "config", "line 3: a backslash"],
  ["an open comment", "{} /* a", "config", "line 1"],
  ["a list", "[1]", "config", "does not hold an object"],
  ["101 levels", nested(101), "config", "more than 100 levels"],
  ["a million levels", "[".repeat(1_000_000), "config", "more than 100 levels"],
  ["over 8 MiB", sized(8 * 2 ** 20 + 1), "config", "larger than 8 MiB"],
  ["a wrong value", '{ "serve": { "port": 1.5 } }', "invalid-value", 'from "serve.port" in'],
  ["a list for one value", '{ "name": ["a"] }', "invalid-value", "Expected one value, not a list."],
  ["an object in a list", '{ "tag": [{}] }', "invalid-value", "not an object"],
])("%s is refused, naming the file", async (_name, content, code, text) => {
  const { error, stderr, exitCode } = await capture(App, ["serve"], withFile(content));
  expect([exitCode, error.code]).toEqual([2, code]);
  expect(stderr).toContain("app.config.json");
  expect(stderr).toContain(text);
  expect(stderr).not.toContain("hunter2");
});

test.each([nested(100), sized(8 * 2 ** 20)])("a file at a limit is read (%#)", async (content) => {
  expect((await capture(App, ["serve"], withFile(content))).exitCode).toBe(0);
});

test.each([
  ["nope.json", "there is no such file"],
  [".", "it is a folder"],
  ["/dev/zero", "larger than 8 MiB"],
  ["bad.yaml", "at line 2"],
  ["other.yml", "It was read as JSON, since this program knows only .json and .yaml files."],
  ["loop.yaml", "more than 100 levels"],
])("--config %s is refused", async (file, text) => {
  const cwd = scratch({ "bad.yaml": "token: hunter2\ntoken: hunter2", "loop.yaml": "a: &a [*a]", "other.yml": "a: b" });
  const { stderr, error } = await capture(App, ["serve", "--config", file], { cwd });
  expect(error).toBeInstanceOf(ConfigError);
  expect(stderr).toContain(text);
  expect(stderr).not.toContain("hunter2");
});

test("help works with a broken file, and a handler can go on without it", async () => {
  class Tolerant extends Serve {
    @onError(ConfigError) ignore() {
      return resume();
    }
  }
  expect((await capture(App, ["serve", "-h"], withFile("{"))).exitCode).toBe(0);
  expect((await capture(Tolerant, [], withFile("{"))).stdout).toContain("80 default");
});

test("only a near miss that is no other command's key draws a warning", async () => {
  const { stderr, exitCode } = await capture(App, ["serve"], withFile('{ "prot": 1, "sort": "a", "unrelated": 1 }'));
  expect(exitCode).toBe(0);
  expect(stderr).toMatch(/^warning: unknown key "prot" in \S+\n {2}Did you mean "port"\?\n$/);
});

test("--explain-options gives each value, its source and its classes, and runs nothing", async () => {
  const { cwd } = withFile('{ "port": 3 }');
  const { stdout, exitCode } = await capture(App, words("serve --explain-options --tag a"), {
    cwd,
    env: { APP_TOKEN: "hunter2" },
  });
  expect(exitCode).toBe(0);
  expect(stdout).toContain(
    `--port = 3\n  from:        config file ${cwd}/app.config.json, key "port"\n  declared by: Base.port\n  reopened by: Serve\n`,
  );
  expect(stdout).toContain('--tag = ["a"]\n  from:        flag --tag\n');
  expect(stdout).toContain("--dry-run = false\n  from:        default\n");
  expect(stdout).toContain("--token = ********\n  from:        variable APP_TOKEN\n");
  expect(stdout).not.toMatch(/hunter2|3 config/);
});
