import {
  after,
  argument,
  before,
  Command,
  CommandError,
  command,
  MissingOptionError,
  onError,
  option,
  required,
  resume,
  UsageError,
} from "thrud";
import { capture } from "thrud/testing";
import { describe, expect, test } from "vitest";
import { lines, words } from "../../helpers/commands.js";

const failing = (error) =>
  class extends Command {
    run() {
      throw error;
    }
  };

test.each([
  [new CommandError("no luck"), 1, /^error: no luck\n$/],
  [new CommandError("no luck", { exitCode: 7 }), 7, /^error: no luck\n$/],
  [new CommandError("no luck", { exitCode: 256 }), 1, /no luck/],
  [new UsageError("not both"), 2, /^error: not both\n {2}Run ".* --help" for usage.\n$/],
  [new TypeError("a bug"), 1, /TypeError: a bug\n +at /],
  ["text", 1, /^error: text\n$/],
  [undefined, 1, /undefined/],
])("unhandled, %s exits %i", async (error, exitCode, stderr) => {
  expect(await capture(failing(error), [])).toEqual({
    exitCode,
    stdout: "",
    stderr: expect.stringMatching(stderr),
    error,
  });
});

test("a secret is masked in what the body throws", async () => {
  class App extends failing(new CommandError("hunter2 was refused")) {
    @option("--token <t>", { secret: true }) token;
  }
  expect((await capture(App, ["--token=hunter2"])).stderr).toBe("error: ******** was refused\n");
});

describe("lookup", () => {
  const passOn = (self, name, error) => {
    self.context.say(name);
    throw error;
  };
  class Base extends Command {
    @onError(MissingOptionError) inBase(error) {
      passOn(this, "base", error);
    }
  }
  @command("sub")
  class Sub extends Base {
    @option("--x <x>") @required x;
    @onError() anything(error) {
      passOn(this, "anything", error);
    }
    @onError(UsageError) usage(error) {
      passOn(this, "usage", error);
    }
    @onError(MissingOptionError, RangeError) missing(error) {
      passOn(this, "missing", error);
    }
    run() {}
  }
  const appAnswering = (answer) => {
    @command("app", { subcommands: [Sub] })
    class App extends Base {
      @onError(Error) last() {
        this.context.say("parent");
        return answer();
      }
    }
    return App;
  };

  test.each([
    ["nothing", () => {}, 2, ""],
    ["a number", async () => 0, 0, ""],
    ["another error", () => Promise.reject(new CommandError("other", { exitCode: 5 })), 5, "error: other\n"],
  ])(
    "goes from the most specific in the class, to bases, to parents; the last gives %s",
    async (_name, answer, exitCode, stderr) => {
      const result = await capture(appAnswering(answer), ["sub"]);
      expect(lines(result.stdout)).toEqual(["missing", "usage", "anything", "base", "parent"]);
      expect(result).toMatchObject({ exitCode, stderr });
    },
  );
});

describe("resume", () => {
  const appResuming = (answers) => {
    @command("app")
    class App extends Command {
      @option("--size <n>", { type: "integer" }) size = 1;
      @option("--key <k>", { env: "KEY" }) @required key;
      @option("-a", { conflicts: ["b"] }) a = false;
      @option("-b") b = false;
      seen = [];
      @command("go <to>") go(to) {
        this.context.say(JSON.stringify({ ...this, to }));
      }
      @onError(UsageError) mend(error) {
        this.seen.push(`${error.code} ${this.key}`);
        return resume(answers.shift());
      }
    }
    return App;
  };

  test.each([
    ["go", ["there"], { to: "there", seen: ["missing-argument k"] }],
    ["go x --size", ["5"], { size: 5 }],
    ["go x --size", [], { size: 1 }],
    ["go x --size no", ["5"], { size: 5 }],
    ["go x --size 3 --size no", [], { size: 3 }],
    ["go x --size no", [], { size: 1 }],
    ["go x --sise=4", ["--size"], { size: 4 }],
    ["og x", ["go"], { to: "x", seen: ["unknown-command k"] }],
    ["please go x", [], { to: "x" }],
    ["--what go x y --what", [], { to: "x", seen: ["unknown-option k", "unexpected-argument k", "unknown-option k"] }],
    ["go x -ab", [], { a: false, b: true }],
  ])("%j resumed with %j gives %j", async (line, answers, values) => {
    const { stdout, stderr } = await capture(appResuming(answers), words(line), { env: { KEY: "k" } });
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toMatchObject(values);
  });

  test.each([
    ["go x", [], "missing-option"],
    ["go x --key k --size no", ["still no", "5"], "invalid-value"],
    ["og --key k", ["gone", "go"], "unknown-command"],
  ])("%j resumed with %j is the same fault again, and unhandled", async (line, answers, code) => {
    expect(await capture(appResuming(answers), words(line))).toMatchObject({
      exitCode: 2,
      error: { code },
      stderr: expect.stringContaining("error:"),
    });
  });

  test("does not resume a body", async () => {
    class App extends failing(new CommandError("no luck")) {
      @onError() again() {
        return resume();
      }
    }
    expect(await capture(App, [])).toMatchObject({ exitCode: 1, stderr: "error: no luck\n" });
  });
});

describe("hooks", () => {
  class Base extends Command {
    @before open() {
      this.context.say(`open ${this.constructor.name}`);
    }
    @after close() {
      this.context.say(`close ${this.constructor.name}`);
    }
  }
  @command("sub")
  class Sub extends Base {
    @argument("[fail...]") fail;
    step(name) {
      this.context.say(name);
      if (this.fail.includes(name)) throw new CommandError(`${name} failed`);
    }
    @before async enter() {
      this.step("enter");
    }
    @after async leave() {
      this.step("leave");
    }
    run() {
      this.step("body");
    }
  }
  @command("app", { subcommands: [Sub] })
  class App extends Base {
    @before outerIn() {
      this.context.say("in");
    }
    @after outerOut() {
      this.context.say("out");
    }
  }

  test.each([
    ["sub", "open Sub,in,enter,body,leave,out,close Sub", []],
    ["sub body", "open Sub,in,enter,body,leave,out,close Sub", ["body"]],
    ["sub enter", "open Sub,in,enter,leave,out,close Sub", ["enter"]],
    ["sub body leave", "open Sub,in,enter,body,leave,out,close Sub", ["leave", "body"]],
  ])("%j runs %s", async (line, order, failed) => {
    const { stdout, stderr } = await capture(App, words(line));
    expect(lines(stdout).join()).toBe(order);
    expect(lines(stderr)).toEqual(failed.map((name) => `error: ${name} failed`));
  });

  test("none runs for a mistake", async () => {
    expect((await capture(App, words("sub --nope"))).stdout).toBe("");
  });
});

test("a CommandError without a message only sets the exit code", async () => {
  class App {
    run() {
      throw new CommandError("", { exitCode: 3 });
    }
  }
  expect(await capture(App, [])).toMatchObject({ exitCode: 3, stdout: "", stderr: "" });
});
