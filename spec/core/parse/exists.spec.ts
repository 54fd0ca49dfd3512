import { symlinkSync } from "node:fs";
import { Command, command, InvalidValueError, onError, option, reopen, resume } from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, lines, words } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

const cwd = scratch({ "a.txt": "", "all/b.txt": "", "all/app.json": '{ "in": "a.txt" }' });
symlinkSync("all", `${cwd}/link`);
symlinkSync("gone", `${cwd}/broken`);
symlinkSync("loop", `${cwd}/loop`);

const FILE = { type: "path", exists: "file" };
const App = commandWith({
  settings: { config: "app" },
  options: {
    in: ["--in <file>", { ...FILE, env: "IN" }],
    dir: ["--dir <dir>", { type: "path", exists: "directory" }],
    log: ["--log [file]", { ...FILE, implied: "app.log" }],
    key: ["--key <file>", { ...FILE, secret: true }],
    ci: ["--ci", { implies: { in: "ci.txt" } }],
  },
  arguments: { files: ["[files...]", FILE] },
});

test.each(["", "--in a.txt", "--in -", "--in /dev/null", "--dir all", "--dir link", "a.txt link/b.txt"])(
  "%j passes",
  async (line) => {
    expect(await capture(App, words(line), { cwd })).toMatchObject({ exitCode: 0, stderr: "" });
  },
);

test.each([
  ["--in nope", 'invalid value "nope" for "--in"', `There is no file at ${cwd}/nope.`],
  ["--in a.txt/x", 'invalid value "a.txt/x" for "--in"', `There is no file at ${cwd}/a.txt/x.`],
  ["--in broken", 'invalid value "broken" for "--in"', `There is no file at ${cwd}/broken.`],
  ["--in loop", 'invalid value "loop" for "--in"', `Cannot look up ${cwd}/loop (ELOOP).`],
  ["--in all", 'invalid value "all" for "--in"', `Expected a file, but ${cwd}/all is a directory.`],
  ["--dir a.txt", 'invalid value "a.txt" for "--dir"', `Expected a directory, but ${cwd}/a.txt is a file.`],
  ["--dir -", 'invalid value "-" for "--dir"', 'Expected a directory, and "-" stands for a stream.'],
  ["a.txt nope", 'invalid value "nope" for [files...]', `There is no file at ${cwd}/nope.`],
  ["--key nope", 'invalid value for "--key"', "There is no file at that path."],
  ["--log", 'invalid value for "--log"', `There is no file at ${cwd}/app.log.`],
  ["--ci", 'invalid value for "--in" (implied by "--ci")', `There is no file at ${cwd}/ci.txt.`],
  [
    "--config all/app.json",
    `invalid value "a.txt" for "--in" (from "in" in ${cwd}/all/app.json)`,
    `There is no file at ${cwd}/all/a.txt.`,
  ],
])("%j is refused", async (line, message, remedy) => {
  const { exitCode, error } = await capture(App, words(line), { cwd });
  expect([exitCode, error.code, error.message, error.remedy]).toEqual([2, "invalid-value", message, remedy]);
});

class Base extends Command {
  @option("--in <file>", { ...FILE, default: "input.txt" }) in;
  run() {
    this.context.say(this.in);
  }
}

test("a default is checked too, and a handler can supply another path", async () => {
  class Asks extends Base {
    @onError(InvalidValueError) mend() {
      return resume("a.txt");
    }
  }
  expect((await capture(Base, [], { cwd })).error.message).toBe('invalid default for "--in"');
  for (const line of ["", "--in nope"])
    expect((await capture(Asks, words(line), { cwd })).stdout).toBe(`${cwd}/a.txt\n`);
});

test("a value from code is checked, and a subclass can drop the check", async () => {
  @reopen("in", { exists: undefined })
  class Lenient extends Base {}
  const calling = (Callee) =>
    @command("app")
    class extends Command {
      run() {
        return this.context.invoke(Callee, { in: "nope" });
      }
    };
  expect((await capture(calling(Base), [], { cwd })).exitCode).toBe(2);
  expect((await capture(calling(Lenient), [], { cwd })).stdout).toBe(`${cwd}/nope\n`);
});

test.each([
  ["--dir", ["all/"]],
  ["--in", ["a.txt", "all/"]],
])("Tab after %s offers %j", async (flag, offered) => {
  expect(lines((await capture(App, ["completion", "fish", "--", flag, "a"], { cwd })).stdout)).toEqual(offered);
});

test("help shows the check, and adding it is a breaking change", async () => {
  expect((await capture(App, ["--help"])).stdout).toMatch(/--dir <dir> +\(an existing directory\)/);
  const [loose, strict] = await Promise.all(
    [{ type: "path" }, FILE].map((settings) => describe(commandWith({ options: { x: ["--x <a>", settings] } }))),
  );
  expect(breakingChanges(loose, strict)).toMatchObject([{ message: "app: --x must now be an existing file" }]);
  expect(breakingChanges(strict, loose)).toEqual([]);
});

test.each([{ exists: "file" }, { type: "path", exists: "folder" }, { type: "path", exists: true }])(
  "%j is a mistake",
  async (settings) => {
    const { stderr } = await capture(commandWith({ options: { x: ["--x <a>", settings] } }), []);
    expect(stderr).toContain('"exists" checks a path');
  },
);
