import { argument, Command, command, include, option, parse, reopen, without } from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { verify } from "thrud/testing";
import { expect, test } from "vitest";
import { printed, words } from "../../../helpers/commands.js";
import { scratch } from "../../../helpers/scratch.js";

class Server {
  @option("-H, --host <name>", { oldFlags: "-s, --server" }) host = "localhost";
  @option("--[no-]tls") tls;
  @option("-p <n>", { type: "integer", defaultFrom: (server) => (server.tls ? 443 : 80) }) port;
  @option("--token <text>", { env: "TOKEN", conflicts: ["guest"] }) token;
  @option("--guest") guest = false;
}

class Copying extends Command {
  @include(Server, { prefix: "from" }) from;
  @include(Server, { prefix: "to" }) to;
  run() {
    this.context.say([this.from, this.to].map(({ host, port, token }) => `${host}:${port}:${token ?? ""}`).join(" "));
  }
}

@command("app", { envPrefix: "APP", config: "app" })
class App extends Copying {}

const said = (Program, line, settings = {}) => printed(Program, line, { cwd: scratch(), ...settings });

test.each([
  ["--from-host a --to-host b", {}, "a:80: b:80:"],
  ["--to-tls", {}, "localhost:80: localhost:443:"],
  ["--from-tls --no-from-tls --to-port 1", {}, "localhost:80: localhost:1:"],
  ["", { APP_TO_HOST: "e", APP_HOST: "x", APP_FROM_PORT: "2" }, "localhost:2: e:80:"],
  ["", { FROM_TOKEN: "t", TOKEN: "x" }, "localhost:80:t localhost:80:"],
  ["--from-token t --to-guest", {}, "localhost:80:t localhost:80:"],
])("%j with %j gives each copy of the set its own values", async (line, env, expected) => {
  expect(await said(App, line, { env })).toBe(expected);
});

test.each([
  ["--host a", 'unknown option "--host"'],
  ["-H a", 'unknown option "-H"'],
  ["-s a", 'unknown option "-s"'],
  ["--to-token t --to-guest", '"--to-token" cannot be used with "--to-guest"'],
  ["--to-server a", 'a:80:\nwarning: "--to-server" is deprecated: use "--to-host"'],
])("%j says %j", async (line, message) => {
  expect(await said(App, line)).toContain(message);
});

test("config keys get the prefix", async () => {
  const cwd = scratch({ "app.config.json": '{ "from-host": "a", "toHost": "b", "host": "x" }' });
  expect(await said(App, "", { cwd })).toBe("a:80: b:80:");
});

test("a subclass reopens and removes the options of one copy", async () => {
  @reopen("to.host", { flags: "-t, --target <name>", default: "backup" })
  @without("from.port")
  class Sub extends App {}
  expect(await said(Sub, "")).toBe("localhost:80: backup:80:");
  expect(await said(Sub, "-t b --from-tls")).toBe("localhost:443: b:80:");
  expect(await said(Sub, "--from-port 1")).toContain("unknown option");
});

test("a value flows to the copy with the same prefix, and to no other", async () => {
  class Callee extends Command {
    @include(Server, { prefix: "to" }) to;
    @include(Server, { prefix: "via" }) from;
    @include(Server) plain;
    run() {
      this.context.say([this.to, this.from, this.plain].map(({ host }) => host).join(" "));
    }
  }
  class Caller extends Copying {
    run() {
      return this.context.invoke(Callee);
    }
  }
  expect(await said(Caller, "--from-host a --to-host b")).toBe("b localhost localhost");
});

test("prefixes of nested sets add up, and an argument's name gets the prefix too", async () => {
  class Pair {
    @include(Server, { prefix: "readOnly" }) replica;
    @argument("<name>") name;
  }
  class Outer {
    @include(Pair, { prefix: "db" }) db;
  }
  expect((await parse(Outer, words("n --db-read-only-host a"))).db.replica.host).toBe("a");
  await expect(parse(Outer, [])).rejects.toThrow("missing argument <db-name>");
});

test("help and breakingChanges know the prefixed flags", async () => {
  @command("app")
  class Before {
    @include(Server) from;
  }
  expect(await said(App, "--help")).toMatch(/--\[no-\]to-tls\s+\(env: APP_TO_TLS\)/);
  const changes = breakingChanges(await describe(Before), await describe(App));
  expect(changes.map(({ message }) => message)).toContain("app: the option --host was removed");
});

test.each([
  [{ prefix: "--from" }, '"--from" cannot start a flag'],
  [{ prefix: "" }, '"" cannot start a flag'],
  [{ prefix: "no" }, '"no" cannot start a flag'],
  [{ prefx: "from" }, 'Did you mean "prefix"?'],
])("%j is a mistake", async (settings, message) => {
  class Wrong {
    @include(Server, settings) from;
  }
  await expect(verify(Wrong)).rejects.toThrow(message);
});
