import { argument, Command, command, desc, dispatch, lazy, option, reopen, required, without } from "thrud";
import { capture } from "thrud/testing";
import { expect, test, vi } from "vitest";
import { words } from "../../helpers/commands.js";

abstract class Base extends Command {
  @option("-v, --verbose") verbose = false;
  @option("--token <t>") token = "base";
  show() {
    this.context.say(JSON.stringify({ path: this.context.path.join(" "), own: this, parent: this.context.parent }));
  }
}

@command("install", { aliases: ["i", "-I"] })
@reopen("token", { default: "install" })
class Install extends Base {
  @argument("<name>") name;
  @option("-f, --force") force = false;
  @option("--out <file>") out;
  @option("-h, --host <name>") host;
  run() {
    this.show();
  }
}

@command("open")
@without("token")
class Open extends Base {
  run() {
    this.show();
  }
}

@command("db", { default: "status" })
class Db extends Base {
  @command("status") @option("--long") status() {
    this.show();
  }
  @command("migrate") migrate() {
    this.show();
  }
}

@command("files", { default: "cat" })
class Files extends Base {
  @command("cat <file>") cat(file) {
    this.context.say(JSON.stringify({ file }));
  }
}

let loads = 0;
const later = lazy("later", "Loaded on demand", async () => {
  loads++;
  return { default: Install };
});

@command("app", { version: "1.2.3", subcommands: [Install, Open, Db, Files, later] })
class App extends Base {
  @option("--out <dir>") out;
  @option("--color [when]") color;
}

test.each([
  ["install foo --force", { path: "app install", own: { name: "foo", force: true } }],
  ["-I install", { path: "app install", own: { name: "install" } }],
  ["i help", { own: { name: "help" } }],
  ["-v install a", { own: { verbose: true }, parent: { verbose: true } }],
  ["install a -v", { own: { verbose: true }, parent: { verbose: true } }],
  ["install a", { own: { token: "install" }, parent: { token: "install" } }],
  ["--out dir install a --out file", { own: { out: "file" }, parent: { out: "dir" } }],
  ["install a --color never -h there", { own: { host: "there" }, parent: { color: "never" } }],
  ["--color install a", { parent: { color: true } }],
  ["install -- -x", { own: { name: "-x" } }],
  ["open", { own: { token: "base" } }],
  ["db", { path: "app db status" }],
  ["db --long", { path: "app db status" }],
  ["db migrate --out x", { path: "app db migrate", parent: { out: "x" } }],
  ["files a.txt", { file: "a.txt" }],
  ["files -- cat", { file: "cat" }],
])("%j runs as %j", async (line, expected) => {
  expect(JSON.parse((await capture(App, words(line))).stdout)).toMatchObject(expected);
});

test.each([
  [
    "instal",
    "unknown-command",
    'error: unknown command "instal" for "app"\n  Did you mean "install"?\n  Run "app help" for usage.\n',
  ],
  [
    "install a --froce",
    "unknown-option",
    'error: unknown option "--froce" for "app install"\n  Did you mean "--force"?\n  Run "app help install" for usage.\n',
  ],
  ["constructor", "unknown-command", '"constructor"'],
  ["show", "unknown-command", '"show"'],
  ["__proto__", "unknown-command", '"__proto__"'],
  ["inst", "unknown-command", 'Did you mean "install"?'],
  ["--host x install a", "unknown-option", 'It belongs to "app install"'],
  ["db --long migrate", "unknown-option", 'It belongs to "app db status"'],
  ["--token t open", "unknown-option", '"--token" for "app open"'],
  ["open --token t", "unknown-option", '"--token" for "app open"'],
  ["db migrat", "unknown-command", 'Did you mean "migrate"?'],
  ["help nope", "unknown-command", '"nope"'],
  ["-- install", "unexpected-argument", '"install"'],
])("%j is %s", async (line, code, text) => {
  const { exitCode, stdout, stderr, error } = await capture(App, words(line));
  expect([exitCode, stdout, error.code]).toEqual([2, "", code]);
  expect(stderr).toContain(text);
});

test.each([
  ["help install", "Usage: app install [options] <name>"],
  ["install --nope a b c --help", "Usage: app install"],
  ["db help migrate", "Usage: app db migrate"],
  ["db -h", "Usage: app db [options] [command]"],
  ["nope --help", "Usage: app [options] <command>", 'warning: unknown command "nope" for "app"\n\n'],
  ["install --version", "1.2.3\n"],
])("%j is answered whatever else is wrong", async (line, text, warning = "") => {
  const { exitCode, stdout, stderr } = await capture(App, words(line));
  expect([exitCode, stderr]).toEqual([0, warning]);
  expect(stdout).toContain(text);
});

test("a group without a subcommand prints its help on stderr, before asking for options", async () => {
  @command("group", { subcommands: [Open] })
  class Group {
    @option("--key <k>") @required key;
  }
  expect(await capture(Group, [])).toMatchObject({
    exitCode: 2,
    stdout: "",
    stderr: expect.stringContaining("Usage: group"),
  });
});

test("a lazy command is loaded only when the line goes through it", async () => {
  expect((await capture(App, ["--help"])).stdout).toMatch(/later +Loaded on demand/);
  await capture(App, words("install a --nope"));
  expect(loads).toBe(0);
  expect(JSON.parse((await capture(App, words("later a"))).stdout).path).toBe("app later");
});

test("a lazy default is not loaded for its group's help, and its class may be deprecated", async () => {
  @command("old", { deprecated: true })
  class Loaded {
    run() {}
  }
  const load = vi.fn(async () => ({ default: Loaded }));
  @command("app", { default: "old", subcommands: [lazy("old", "", load)] })
  class Group {}
  await capture(Group, ["--help"]);
  expect(load).not.toHaveBeenCalled();
  expect((await capture(Group, [])).stderr).toBe('warning: "app old" is deprecated\n');
});

test("abbreviations reach commands, and a user's own help and --version win", async () => {
  @command("app", { abbreviations: true, version: "1", subcommands: [Install] })
  class Own extends Command {
    @option("--version <v>") version;
    @command("init") init() {}
    @command("help") @desc("Mine") help() {
      this.context.say(`mine ${this.version}`);
    }
  }
  expect((await capture(Own, words("he --version 2"))).stdout).toBe("mine 2\n");
  expect((await capture(Own, ["in"])).error).toMatchObject({
    code: "ambiguous-name",
    suggestions: ["init", "install"],
  });
});

test("concurrent runs share nothing, and leave the process alone", async () => {
  @command("app")
  class Slow extends Command {
    @option("--tag <t...>", { type: async (text) => text }) tags;
    @option("--who <w>", { env: "WHO" }) who;
    async run() {
      await new Promise((resolve) => setTimeout(resolve, 20 - Number(this.who)));
      this.context.say(`${this.tags} ${this.who} ${this.context.source("who")} ${this.context.cwd}`);
      return 7;
    }
  }
  const runs = Array.from({ length: 20 }, async (_, n) => {
    const said = [];
    const stdout = { write: (text) => said.push(text) };
    const exitCode = await dispatch(Slow, ["--tag", `t${n}`], { stdout, env: { WHO: `${n}` }, cwd: `/${n}` });
    expect([exitCode, ...said]).toEqual([0, `t${n} ${n} env /${n}\n`]);
  });
  await Promise.all(runs);
  expect(process.exitCode).toBeUndefined();
});

test.each([
  ["--color stop", 'It belongs to "app serve"'],
  ["-1", '[null,{"1":true}]'],
  ["—color", 'Did you mean "--color"?'],
  ["--color=x help", "Usage: app [options] [command]"],
])("with a default command, %j is read as its word", async (line, text) => {
  @command("app", { default: "serve" })
  class Group extends Command {
    @command("serve [dir]") @option("--color [when]") @option("-1") serve(...args) {
      this.context.say(JSON.stringify(args));
    }
    @command("stop") stop() {}
  }
  const { stdout, stderr } = await capture(Group, words(line));
  expect(stdout + stderr).toContain(text);
});

test("a parent's missing option whose flag the subcommand has taken says where to type it", async () => {
  @command("app", { subcommands: [Install] })
  class Group {
    @option("--out <dir>") @required out;
  }
  expect((await capture(Group, words("install a --out x"))).stderr).toContain('--out <dir> before "install"');
});
