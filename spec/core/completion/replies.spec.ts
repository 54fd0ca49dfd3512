import { argument, before, Command, command, desc, lazy, option, required } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, lines } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

const happened = [];

@command("install", { aliases: ["add"] })
@desc("Install\nan app")
class Install extends Command {
  @argument("<name>", { complete: async (word, { argv }) => [`${word}-${argv.length}`, { value: "two\nlines" }] }) name;
  @option("-f, --force") force = false;
  @option("--format <f>", { choices: ["json", "text"] }) @required format;
  @option("--only <f...>", { choices: ["a", "b"], split: "," }) only;
  @option("--out <path>", { type: "path" }) out;
  @option("--broken <b>", { complete: () => Promise.reject(new Error("no")) }) broken;
  @option("--fog", { hidden: true }) fog = false;
  run() {
    happened.push("body");
  }
}

const load = (name) => async () => {
  happened.push(name);
  return { default: Install };
};

@command("app", {
  subcommands: [Install, lazy("later", "Later", load("later")), lazy("never", "Never", load("never"))],
})
class App extends Command {
  @command("inner", { hidden: true }) inner() {}
  @before hook() {
    happened.push("hook");
  }
}

const cwd = scratch({ "src/a b.txt": "", "some.txt": "", ".secret": "" });

test.each([
  ["", ["install", "later", "never", "help", "completion"]],
  ["a", ["add"]],
  ["help in", ["install"]],
  ["completion z", ["zsh"]],
  ["install --fo", ["--force", "--format"]],
  ["install --no", ["--no-force"]],
  ["install --format ", ["json", "text"]],
  ["install --nope x y z --format=j", ["--format=json"]],
  ["install --only a,", ["a,a", "a,b"]],
  ["install --out s", ["some.txt", "src/"]],
  ["install --out=src/", ["--out=src/a b.txt"]],
  ["install -f x", ["x-2"]],
  ["install -- --fo", ["--fo-2"]],
  ["install x ", []],
  ["install --broken ", []],
  ["nope ", []],
  ["later --forc", ["--force"]],
])("%j offers %j", async (line, offered) => {
  const { stdout, stderr, exitCode } = await capture(App, ["completion", "fish", "--", ...line.split(" ")], { cwd });
  expect([exitCode, stderr]).toEqual([0, ""]);
  expect(lines(stdout).map((reply) => reply.split("\t")[0])).toEqual(offered);
  expect(happened.splice(0)).toEqual(line.startsWith("later") ? ["later"] : []);
});

test("a program without subcommands has it too", async () => {
  const Script = commandWith({ arguments: { files: "[files...]" }, options: { force: "--force" } });
  expect((await capture(Script, ["completion", "bash", "--", "app --f", "--f"])).stdout).toBe("--force\n");
});

test.each([[["completion"]], [["completion", "csh"]]])("%j names the shells", async (argv) => {
  expect(await capture(App, argv)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("bash, zsh, fish") });
});
