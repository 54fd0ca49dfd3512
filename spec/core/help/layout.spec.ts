import { stripVTControlCharacters } from "node:util";
import fc from "fast-check";
import stringWidth from "string-width";
import { argument, Command, command, desc, dispatch, helpSection, option } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import wrapAnsi from "wrap-ansi";
import { widthOf, wrap } from "../../../src/support/text/cells.js";
import { commandWith, lines } from "../../helpers/commands.js";

class Base extends Command {
  @option("-v, --verbose") @desc("Say more") verbose = false;
  @option("--registry <url>", { env: "APP_REGISTRY" }) @desc("Where apps come from") registry;
}

@command("install")
@desc("Install an app")
class Install extends Base {
  @argument("<name>") @desc("The app to install") name;
  @option("-f, --force") @desc("Replace an installed copy") force = false;
  @option("--retries <n>", { type: "integer" }) @desc("Attempts before giving up") retries = 3;
  run() {}
}

@command("app", { version: "1", subcommands: [Install], default: "list" })
@desc("Manage apps", "A longer account.")
class App extends Base {
  @command("list", { aliases: ["ls"] }) @desc("List them") list() {}
  @command("purge", { group: "Danger", deprecated: "use remove" }) purge() {}
  @command("debug", { hidden: true }) debug() {}
}

const Rich = commandWith({
  settings: {
    examples: ["app --stage dev 日本語 --a-rather-long-example of several words that cannot fit"],
    atLeastOne: [["a", "b"]],
  },
  arguments: { 名前: ["[名前]", { desc: "アプリの名前を指定します。".repeat(6) }] },
  options: {
    a: ["-a", { desc: "👩‍👩‍👧 emoji \x1b[2J and escapes" }],
    b: ["-b", { desc: `https://example.com/${"long/".repeat(30)}` }],
    stage: ["--stage <s>", { choices: ["dev", "prod"], required: true, group: "Target" }],
    cache: ["--cache", { default: true }],
    token: ["--token <t>", { secret: true, default: "hunter2", env: "TOKEN" }],
    computed: ["--a-flag-with-a-very-long-name <and-a-value>", { default: () => "hunter2", desc: "Long" }],
    hidden: ["--hidden", { hidden: true }],
  },
});

test("a command's help", async () => {
  expect((await capture(App, ["help", "install"], { env: { APP_REGISTRY: "not shown" } })).stdout).toBe(`Install an app

Usage: app install [options] <name>

Arguments:
  <name>                The app to install

Options:
  -f, --force           Replace an installed copy
      --retries <n>     Attempts before giving up (default: 3)
  -h, --help            Show this help

Shared options:
  -v, --verbose         Say more
      --registry <url>  Where apps come from (env: APP_REGISTRY)
`);
});

test("a group's help", async () => {
  expect((await capture(App, ["help"])).stdout).toContain(`Manage apps

A longer account.

Usage: app [options] [command]

Commands:
  list, ls              List them (default)
  install <name>        Install an app
  help                  Show a command's help
  completion            Print the Tab script for a shell

Danger:
  purge                 (deprecated: use remove)

Options:
  -h, --help            Show this help
      --version         Show the version
`);
});

test("at 40 columns, descriptions move below their flags", async () => {
  expect((await capture(Install, ["-h"], { columns: 40 })).stdout).toContain(
    "  -f, --force\n      Replace an installed copy\n  --retries <n>\n      Attempts before giving up\n      (default: 3)\n",
  );
});

test.each([
  [{ columns: 40 }, 40],
  [{ columns: 57 }, 57],
  [{ columns: 160 }, 160],
  [{ columns: 0 }, 80],
  [{ env: { COLUMNS: "0" } }, 80],
  [{ env: { COLUMNS: "60" } }, 60],
  [{ env: { COLUMNS: "wide" } }, 80],
  [{ env: { FORCE_COLOR: "1" }, columns: 70 }, 70],
])("with %j, the widest line has %i cells", async (settings, columns) => {
  const { stdout } = await capture(Rich, ["-h"], settings);
  expect(Math.max(...lines(stdout).map((line) => stringWidth(line)))).toBe(columns);
});

test("it shows what a user needs, lined up in cells, and no secret", async () => {
  const { stdout } = await capture(Rich, ["-h"], { columns: 100, env: { TOKEN: "hunter2" } });
  for (const text of [
    "Target:",
    "(required) (choices: dev, prod)",
    "--cache, --no-cache",
    "(required without -b)",
    "Examples:",
    "\\x1b[2J",
  ]) {
    expect(stdout).toContain(text);
  }
  expect(stdout).not.toMatch(/hunter2|--hidden/);
  const columnOf = (text) =>
    stringWidth(
      lines(stdout)
        .find((line) => line.includes(text))
        .split(text)[0],
    );
  expect(columnOf("アプリ")).toBe(columnOf("Show this help"));
});

test.each([
  [true, {}, true],
  [false, {}, false],
  [true, { NO_COLOR: "1" }, false],
  [true, { NO_COLOR: "" }, true],
  [true, { TERM: "dumb" }, false],
  [true, { FORCE_COLOR: "0" }, false],
  [false, { FORCE_COLOR: "1" }, true],
])("on a terminal: %s, with %j, there is colour: %s", async (isTTY, env, coloured) => {
  for (const [name, other, word] of [
    ["stdout", "stderr", "-h"],
    ["stderr", "stdout", "--nope"],
  ]) {
    const written = [];
    await dispatch(App, [word], {
      env,
      [name]: { isTTY, write: (text) => written.push(text) },
      [other]: { isTTY: !isTTY },
    });
    expect(written.join("").includes("\x1b[")).toBe(coloured);
  }
});

test("colour changes nothing else", async () => {
  const [plain, coloured] = await Promise.all([{}, { FORCE_COLOR: "1" }].map((env) => capture(App, ["-h"], { env })));
  expect(stripVTControlCharacters(coloured.stdout)).toBe(plain.stdout);
});

test("a class replaces, extends, drops and adds sections, and a subclass inherits that", async () => {
  class Custom extends Install {
    @helpSection("Usage") usage() {
      return "my own usage";
    }
    @helpSection("Arguments") more(text) {
      return `${text}\nSee the registry.`;
    }
    @helpSection("Shared options") none() {}
    @helpSection("Support") async support() {
      return "Ask us.";
    }
  }
  const { stdout } = await capture(class extends Custom {}, ["-h"]);
  expect(stdout).toMatch(
    /^Usage: my own usage\n\nArguments:\n {2}<name> +The app to install\n {2}See the registry.\n.*\n\nSupport:\n {2}Ask us.\n$/s,
  );
  expect(stdout).not.toContain("Shared");
});

test("the shortcuts for plain text agree with string-width and wrap-ansi", async () => {
  const word = fc.string({ unit: "grapheme-ascii", maxLength: 12 });
  const line = fc.array(
    fc.oneof({ arbitrary: word, weight: 30 }, { arbitrary: fc.string({ unit: "grapheme" }), weight: 1 }),
  );
  await fc.assert(
    fc.asyncProperty(line, fc.integer({ min: 2, max: 40 }), fc.boolean(), async (parts, width, plain) => {
      const text = (plain ? parts.map((part) => part.replace(/[^!-~]/g, "")).filter(Boolean) : parts).join(" ");
      expect(await widthOf(text)).toBe(stringWidth(text));
      expect(await wrap(text, width)).toEqual(wrapAnsi(text, width, { hard: true }).split("\n"));
    }),
    { seed: 4, numRuns: 2000 },
  );
});
