import fc from "fast-check";
import {
  argument,
  Command,
  command,
  decorate,
  defaultTo,
  desc,
  include,
  option,
  parse,
  reopen,
  required,
  without,
} from "thrud";
import { describe as describeProgram } from "thrud/docs";
import { capture } from "thrud/testing";
import { describe, expect, test } from "vitest";
import { words } from "../../helpers/commands.js";

const valuesOf = async (type, line = "", env = {}) => ({ ...(await parse(type, words(line), { env })) });

describe("defaults", () => {
  class Declared extends Command {
    @option("--x <x>") @defaultTo("declared") x = "beside";
  }
  class Initialised extends Declared {
    override x = "nearer";
  }
  @reopen("x", { default: "reopened" })
  class Reopened extends Initialised {}
  class Required extends Command {
    @required @option("--x <x>") x = "beside";
  }
  @reopen("x", { required: true })
  class NowRequired extends Initialised {}

  test.each([
    ["a declared default beats the initialiser beside it", Declared, "declared"],
    ["and stays through a plain subclass", class extends Declared {}, "declared"],
    ["a nearer initialiser wins", class extends Initialised {}, "nearer"],
    [
      "one that repeats the base's goes unseen",
      class extends Declared {
        override x = "beside";
      },
      "declared",
    ],
    ["a nearer declared default wins", class extends Reopened {}, "reopened"],
    [
      "@defaultTo alone reopens",
      class extends Initialised {
        @defaultTo("alone") override x = "";
      },
      "alone",
    ],
    [
      "@option replaces",
      class extends Declared {
        @option("--y <y>") override x = "new";
      },
      "new",
    ],
    [
      "a nearer initialiser satisfies required",
      class extends Required {
        override x = "nearer";
      },
      "nearer",
    ],
  ])("%s", async (_name, type, x) => {
    expect(await valuesOf(type)).toEqual({ x });
  });

  test.each([
    ["an initialiser beside @required", Required],
    ["the same in a subclass", class extends Required {}],
    ["an inherited default, once required", NowRequired],
    [
      "an empty list",
      class {
        @required @option("--x <x...>") x = [];
      },
    ],
    [
      "an inherited empty list",
      class extends class {
        @required @option("--x <x...>") x = [];
      } {},
    ],
  ])("%s does not satisfy required", async (_name, type) => {
    await expect(parse(type, [])).rejects.toMatchObject({ code: "missing-option", key: "x" });
  });

  test("no run sees what another did to a default", async () => {
    const shared = ["a"];
    class App {
      @option("--x <x...>", { default: shared }) x;
      @option("--y <y...>") y = shared;
      @option("--z <z>", { type: JSON.parse, default: { deep: [1] } }) z;
    }
    const first = await parse(App, []);
    for (const list of [first.x, first.y, first.z.deep]) list.push("more");
    expect(await valuesOf(App)).toEqual({ x: ["a"], y: ["a"], z: { deep: [1] } });
  });
});

describe("changing what is inherited", () => {
  @command({ envPrefix: "APP", passthrough: true, aliases: ["b"] })
  abstract class Base extends Command {
    @argument("<first>") first;
    @option("-p, --port <n>", { type: "integer", default: 80 }) @desc("The port") port;
    run() {}
  }

  test("a base's arguments come first, and its root settings hold", async () => {
    class Sub extends Base {
      @argument("[second]") second;
    }
    expect(await valuesOf(Sub, "a -b", { APP_PORT: "1" })).toEqual({ first: "a", second: "-b", port: 1 });
  });

  test("@reopen keeps what it does not name", async () => {
    @reopen("port", { flags: "--listen <n>" })
    class Sub extends Base {}
    expect(await valuesOf(Sub, "--listen 2 a")).toMatchObject({ port: 2 });
    expect((await capture(Sub, ["-h"])).stdout).toMatch(/--listen <n> +The port \(default: 80\) \(env: APP_LISTEN\)/);
    await expect(parse(Sub, words("-p 2 a"))).rejects.toMatchObject({ code: "unknown-option" });
  });

  test.each([
    ["[url]", true, "<url>", 2],
    ["[url...]", true, "<url...>", 2],
    ["<url>", false, "[url]", 0],
  ])("the argument %s, reopened with required: %j, is shown as %s", async (text, required, shown, exitCode) => {
    const Fetch = decorate(
      class {
        run() {}
      },
      [],
      { url: [argument(text)] },
    );
    const Sub = decorate(class extends Fetch {}, [command("app"), reopen("url", { required })]);
    expect((await capture(Sub, ["--help"])).stdout).toContain(`Usage: app [options] ${shown}`);
    expect(await capture(Sub, [])).toMatchObject({ exitCode, stderr: expect.stringContaining(exitCode ? shown : "") });
  });

  test("a removed option is gone, and its field keeps its default", async () => {
    @without("port", "first")
    class Sub extends Base {}
    expect(await valuesOf(Sub, "", { APP_PORT: "1" })).toEqual({ port: 80 });
    expect((await capture(Sub, ["-h"])).stdout).not.toMatch(/port|first/);
    expect((await capture(Sub, ["--port=1"])).error.code).toBe("unknown-option");
  });

  test("@without removes what was inherited, and spares the class's own declaration of that key", async () => {
    @without("port")
    class Sub extends Base {
      @argument("<port>") override port = "";
    }
    expect(await valuesOf(Sub, "a b")).toEqual({ first: "a", port: "b" });
    await expect(parse(Sub, words("--port 1 a b"))).rejects.toMatchObject({ code: "unknown-option" });
  });

  test("#private and accessor fields hold options", async () => {
    class App {
      @option("--a <a>") #a = "default";
      @option("--b") accessor b = false;
      get a() {
        return this.#a;
      }
    }
    const { a, b } = await parse(App, words("--a x --b"));
    expect([a, b]).toEqual(["x", true]);
  });
});

describe("included sets", () => {
  class Database {
    @option("--host <name>") @defaultTo("local") host;
    @option("--user <name>", { requires: ["password"] }) user;
    @option("--password <text>") password;
  }
  @reopen("to.host", { flags: "--to <name>", default: "remote" })
  @without("to.user", "to.password")
  class Copy {
    @include(Database) from;
    @include(Database) to;
  }

  test("each field gets its own filled instance", async () => {
    const { from, to } = await parse(Copy, words("--host a"));
    expect(from).toBeInstanceOf(Database);
    expect([from.host, to.host]).toEqual(["a", "remote"]);
  });

  test("their rules come along", async () => {
    await expect(parse(Copy, words("--user me"))).rejects.toThrow('"--user" also needs "--password"');
  });
});

describe("method commands", () => {
  class Base extends Command {
    @option("--token <t>") @required token;
    @argument("[ignored]") ignored;

    @command("copy <from> [to] [more...]")
    @argument("to", { type: "integer" })
    @option("-d, --dry-run")
    @option("--limit <n>", { type: "integer", default: 20 })
    @reopen("token", { required: false })
    copy(...args) {
      this.context.say(JSON.stringify(args));
    }

    @command("run") run() {
      this.context.say("ran");
    }
  }
  const said = async (type, line) => (await capture(type, words(line))).stdout.trim();

  test("get their arguments in order, then their own options", async () => {
    expect(await said(Base, "copy a 2 b c -d")).toBe('["a",2,["b","c"],{"dryRun":true,"limit":20}]');
    expect(await said(Base, "copy a")).toBe('["a",null,[],{"dryRun":false,"limit":20}]');
  });

  test("have the class's options, and one may be named run", async () => {
    expect((await capture(Base, ["run"])).error.code).toBe("missing-option");
    expect(await said(Base, "--token t run")).toBe("ran");
    expect((await capture(Base, [])).stderr).toContain("Commands:");
  });

  test("an override keeps the command, and may change it", async () => {
    class Plain extends Base {
      override copy(from) {
        this.context.say(`plain ${from}`);
      }
    }
    class Changed extends Base {
      @without("dryRun")
      @reopen("limit", { default: 5 })
      override copy(...args) {
        super.copy(...args);
      }
    }
    expect(await said(Plain, "copy a")).toBe("plain a");
    expect(await said(Changed, "copy a")).toBe('["a",null,[],{"limit":5}]');
  });

  test("@without spares a command or an option that is declared beside it", async () => {
    @without("copy")
    class Anew extends Base {
      @command("copy") @without("token") @option("--token") override copy(options) {
        this.context.say(JSON.stringify(options));
      }
    }
    expect(await said(Anew, "copy --token")).toBe('{"token":true}');
  });

  test("@without removes one", async () => {
    @without("copy", "ignored")
    class Less extends Base {}
    expect((await capture(Less, words("copy a"))).error.code).toBe("unknown-command");
  });
});

test("no subclass in any hierarchy changes its base or a sibling", async () => {
  const key = fc.constantFrom("a", "b", "c");
  const change = fc.record({
    kind: fc.constantFrom("declare", "reopen", "require", "remove", "method", "initialise"),
    key,
    text: fc.string(),
  });
  const hierarchy = fc.array(fc.record({ base: fc.nat(), changes: fc.array(change, { maxLength: 3 }) }), {
    maxLength: 8,
  });
  // A new plain subclass is merged afresh, so a cache cannot hide a change.
  const observe = async (type) => {
    const probe = decorate(class extends type {}, [command("probe")]);
    return JSON.stringify([await describeProgram(probe).catch(String), await parse(probe, ["--a=1"]).catch(String)]);
  };
  await fc.assert(
    fc.asyncProperty(hierarchy, async (plans) => {
      const classes = [decorate(class {}, [], { a: [option("--a <a>")], b: [option("--b <b>", { default: "b" })] })];
      const seen = [await observe(classes[0])];
      for (const { base, changes } of plans) {
        const initial = Object.fromEntries(
          changes.filter((one) => one.kind === "initialise").map((one) => [one.key, one.text]),
        );
        const Base = classes[base % classes.length];
        class Sub extends Base {
          constructor() {
            super();
            Object.assign(this, initial);
          }
          act() {}
        }
        for (const { kind, key, text } of changes) {
          if (kind === "declare") decorate(Sub, [], { [key]: [option(`--${key} <new>`, { desc: text })] });
          if (kind === "reopen") decorate(Sub, [reopen(key, { default: text })]);
          if (kind === "require") decorate(Sub, [], { [key]: [required] });
          if (kind === "remove") decorate(Sub, [without(key)]);
          if (kind === "method") decorate(Sub, [], { act: [command(key), option(`--own-${key}`)] });
        }
        classes.push(Sub);
        seen.push(await observe(Sub));
      }
      expect(await Promise.all(classes.map(observe))).toEqual(seen);
    }),
    { seed: 3, numRuns: 200 },
  );
});
