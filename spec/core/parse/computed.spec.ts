import {
  argument,
  Command,
  command,
  include,
  MissingOptionError,
  onError,
  option,
  parse,
  reopen,
  resume,
  without,
} from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, printed } from "../../helpers/commands.js";

class Base extends Command {
  @option("--url <url>", { defaultFrom: (app) => `https://${app.bucket}` }) url;
  @option("--bucket <name>", { defaultFrom: (app) => `assets-${app.stage}`, env: "BUCKET" }) bucket;
  @option("--stage <name>") stage = "dev";
  @option("--prod", { implies: { stage: "prod" } }) prod = false;
  run() {
    this.context.say(this.url);
  }
}

test.each([
  ["", {}, "https://assets-dev"],
  ["--stage qa", {}, "https://assets-qa"],
  ["--prod", {}, "https://assets-prod"],
  ["--bucket b", {}, "https://b"],
  ["", { BUCKET: "e" }, "https://e"],
  ["--url u", {}, "u"],
])("%j with %j gives %j, in whatever order the options are declared", async (line, env, url) => {
  expect(await printed(Base, line, { env })).toBe(url);
});

test("the fields are ordinary fields afterwards", async () => {
  expect(Object.getOwnPropertyDescriptor(await parse(Base, []), "bucket")).toMatchObject({
    value: "assets-dev",
    writable: true,
  });
});

test("a subclass replaces or removes it like any default", async () => {
  @reopen("bucket", { default: "fixed" })
  class Fixed extends Base {}
  class Initialised extends Base {
    bucket = "mine";
  }
  @reopen("bucket", { defaultFrom: (app) => app.stage })
  class Again extends Fixed {}
  @reopen("bucket", { required: true })
  class Needed extends Base {}
  @without("bucket")
  class Removed extends Base {}
  expect(
    await Promise.all([Fixed, Initialised, Again, Needed, Removed].map((App) => printed(App, "--stage qa"))),
  ).toEqual([
    "https://fixed",
    "https://mine",
    "https://qa",
    expect.stringContaining('missing option "--bucket"'),
    "https://assets-qa",
  ]);
});

test("an invoked command computes it from its own values", async () => {
  @command("go")
  class Go extends Base {
    run() {
      return this.context.invoke(Base, { stage: "prod" });
    }
  }
  expect(await printed(Go, "--stage qa")).toBe("https://assets-prod");
});

test("a set's function gets the set, and a reopening command's gets the command", async () => {
  class Server {
    @option("--url <url>", { defaultFrom: (server) => `http://${server.host}` }) url;
    @option("--host <name>") host = "local";
  }
  @reopen("server.host", { defaultFrom: (app) => app.name })
  class App {
    @include(Server) server;
    @argument("<name>") name;
  }
  expect((await parse(App, ["web"])).server.url).toBe("http://web");
});

test("a method's function gets the method's values", async () => {
  @command("app")
  class App extends Command {
    @command("copy <from> [to]")
    @argument("[to]", { defaultFrom: (_, { from, suffix }) => from + suffix })
    @option("--suffix <text>", { defaultFrom: (app) => `.${app.extension}` })
    copy(_from, to) {
      this.context.say(to);
    }
    @option("--extension <text>") extension = "bak";
  }
  expect(await printed(App, "copy a")).toBe("a.bak");
});

test("it waits for a missing value, and counts for required and requires", async () => {
  class App extends Command {
    @option("--name <text>", { required: true }) name;
    @option("--loud <text>", { required: true, defaultFrom: (app) => app.name.toUpperCase() || undefined }) loud;
    @option("--shout", { requires: ["loud"] }) shout = false;
    run() {
      this.context.say(this.loud);
    }
  }
  class Asks extends App {
    @onError(MissingOptionError) ask({ key }) {
      return resume(key);
    }
  }
  expect(await printed(App)).toMatch(/^error: missing option "--name"/);
  expect(await printed(App, "--name a --shout")).toBe("A");
  expect(await printed(App, "--name=")).toMatch(/^error: missing option "--loud"/);
  expect(await printed(Asks)).toBe("NAME");
  expect(await printed(Asks, "--name=")).toBe("loud");
});

test("a path is made absolute before another default reads it, and is checked", async () => {
  const App = commandWith({
    options: {
      log: ["--log <file>", { type: "path", exists: "file", defaultFrom: (app) => `${app.dir}/log` }],
      dir: ["--dir <dir>", { type: "path", defaultFrom: () => "out" }],
    },
  });
  expect((await capture(App, [], { cwd: "/here" })).stderr).toContain("There is no file at /here/out/log.");
});

const from = (key) => ({ defaultFrom: (app) => app[key] });

test.each([
  [{ a: from("b"), b: from("c"), c: from("b") }, "computed defaults depend on each other: -b -> -c -> -b"],
  [{ a: from("a") }, "computed defaults depend on each other: -a -> -a"],
  [{ a: { defaultFrom: () => 1 } }, "the default of -a must be a value of type string"],
  [{ a: { defaultFrom: async () => "a" } }, "the default of -a must be a value of type string"],
  [{ a: { defaultFrom: "b" } }, '"defaultFrom" takes a function'],
  [{ a: { ...from("b"), default: "a" } }, 'both a default and "defaultFrom"'],
])("mistake %# names its cause", async (table, text) => {
  const options = Object.fromEntries(Object.entries(table).map(([key, settings]) => [key, [`-${key} <v>`, settings]]));
  expect(await printed(commandWith({ options }))).toContain(text);
});

test("two defaults may read each other when one of them is given", async () => {
  const App = commandWith({ options: { a: ["-a <v>", from("b")], b: ["-b <v>", from("a")] } });
  expect(await parse(App, ["-b", "x"])).toMatchObject({ a: "x", b: "x" });
});

test("help, --explain-options and breakingChanges know of it", async () => {
  expect(await printed(Base, "--help")).toMatch(/--url <url> +\(default: from the other values\)/);
  expect(await printed(Base, "--explain-options")).toMatch(/--bucket = "assets-dev"\n +from: +default, computed/);
  const [before, after] = await Promise.all(
    [{}, from("b")].map((settings) => describe(commandWith({ options: { a: ["-a <v>", settings] } }))),
  );
  expect(breakingChanges(before, after)).toMatchObject([{ kind: "changed" }]);
});
