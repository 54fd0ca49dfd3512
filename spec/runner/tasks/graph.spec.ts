import fc from "fast-check";
import { after, CommandError, command, onError, option } from "thrud";
import { needs, Tasks } from "thrud/tasks";
import { capture } from "thrud/testing";
import { describe, expect, test } from "vitest";
import { lines, words } from "../../helpers/commands.js";
import { tasks } from "../../helpers/runner.js";

describe("in an ordinary program", () => {
  @command("extra")
  class Extra extends Tasks {
    run() {
      this.context.say("extra");
    }
  }
  class Library extends Tasks {
    @option("--fast") fast = false;
    @command("one [n]") @option("--size <n>", { type: "integer" }) one(n, { size }) {
      this.context.say(["one", n, size, this.fast && "fast"].filter(Boolean).join(" "));
      return `result ${n}`;
    }
    @command("two") @needs("one") @option("--size <n>") two() {
      this.context.say("two");
    }
  }
  @command("app")
  class App extends Library {
    @needs(Extra, (task) => (task.fast ? [] : ["one[slow]"])) override two() {
      super.two();
    }
    @command("code") async code() {
      const results = [
        await this.invoke("one", [1], { size: 2 }),
        await this.invoke("one[1]"),
        await this.execute("two"),
      ];
      for (const _ of [1, 2]) results.push(await this.invoke("bad").catch((error) => error.message));
      this.context.say(results.join());
    }
    @command("bad") bad() {
      this.context.say("bad");
      throw new CommandError("no luck", { exitCode: 4 });
    }
    @command("blocked") @needs("bad", "one") blocked() {}
    @command("self") self() {
      return this.invoke("self");
    }
  }

  test.each([
    ["two", ["one", "extra", "one slow", "two"]],
    ["two --fast --size 3", ["one 3 fast", "extra", "two"]],
    ["code", ["one 1 2", "two", "bad", "result 1,result 1,,no luck,no luck"]],
  ])("%j runs %j", async (line, expected) => {
    const { stdout, exitCode } = await capture(App, words(line));
    expect([exitCode, lines(stdout)]).toEqual([0, expected]);
  });

  test.each([
    ["blocked", 4, "error: task failed: blocked -> bad\n  no luck\n"],
    ["self", 1, "error: tasks need each other in a cycle: self -> self\n"],
  ])("%j fails", async (line, exitCode, stderr) => {
    expect(await capture(App, words(line))).toMatchObject({ exitCode, stderr });
  });

  test("an unlisted class shares its base's options and hooks with the program", async () => {
    class Base extends Tasks {
      @option("--key <k>", { required: true }) key;
      @after done() {
        this.context.say(`after ${this.context.path.at(-1)}`);
      }
    }
    @command("unlisted")
    class Unlisted extends Base {
      run() {
        this.context.say(this.key);
      }
    }
    class Program extends Base {
      @command("go") @needs(Unlisted) go() {}
    }
    expect((await capture(Program, words("go --key k"))).stdout).toBe("k\nafter unlisted\nafter go\n");
  });

  test("each task has its hooks, and its handlers once", async () => {
    class Careful extends App {
      @after done() {
        this.context.say(`after ${this.context.path.at(-1)}`);
      }
      @onError(CommandError) tell() {
        this.context.say("handled");
      }
    }
    expect(await capture(Careful, ["blocked"])).toMatchObject({
      exitCode: 4,
      stdout: "bad\nafter bad\nhandled\n",
      stderr: "",
    });
  });
});

describe("faults", () => {
  const { thrud } = tasks(`export default class extends Tasks {
    @command("fine") fine() { console.log("fine"); }
    @command("a") @needs("fine", "b") a() {}
    @command("b") @needs("a") b() {}
    @command("c") @needs("d") c() {}
    @command("d") d() { return this.invoke("c"); }
    @command("x") async x() { await this.sh\`sleep 0.05\`; await this.invoke("y"); }
    @command("y") async y() { await this.sh\`sleep 0.05\`; await this.invoke("x"); }
    @command("typo") @needs("fine", "fien") typo() {}
    @command("bad [n]") bad(n) { return this.sh\`exit \${n}\`; }
    @command("mid") @needs("bad[3]") mid() { console.log("mid"); }
    @command("top") @needs("mid", "bad[4]", "fine") top() { console.log("top"); }
    @command("stuck") stuck() { return new Promise(() => {}); }
  }`);

  test.each([
    ["a", 1, "cycle: a -> b -> a\n"],
    ["-j 3 a", 1, "cycle: a -> b -> a\n"],
    ["c", 1, "cycle: c -> d -> c\n"],
    ["x", 1, "cycle: x -> y -> x\n"],
    ["-j 2 x y", 1, /cycle: (x -> y -> x|y -> x -> y)\n/],
    ["typo", 1, '"typo" needs "fien", which is no task or file\n  Did you mean "fine"?'],
    ["top", 3, "error: task failed: top -> mid -> bad[3]\n  command failed with exit code 3: exit 3\n"],
    ["stuck", 1, '"thrud stuck" never finished'],
  ])("thrud %s", async (line, exitCode, text) => {
    const result = await thrud(line);
    expect(result).toMatchObject({ exitCode, stdout: "" });
    expect(result.stderr).toMatch(text);
  });

  test("-k skips only the dependants, and lists every failure", async () => {
    expect(await thrud("-k top")).toMatchObject({
      exitCode: 3,
      stdout: "fine\n",
      stderr: expect.stringMatching(/Failed: bad\[3\], bad\[4\]\n$/),
    });
  });

  test("--trace says what runs and why, and ends with times", async () => {
    expect((await thrud("--trace fine")).stderr).toMatch(
      /^\[start\] fine \(asked for\)\n\[done\] fine \(\d+ ms\)\nRan 1 task in .*\n +\d+ ms {2}fine\n$/,
    );
  });
});

test("a chain 100,000 deep does not overflow the stack", async () => {
  const { said, thrud } = tasks(`const DEPTH = 100_000;
    class Chain extends Tasks {
      @command("down <n>") down(n) { return n > 0 ? this.invoke("down", [n - 1]) : console.log("bottom"); }
    }
    for (let n = 0; n < DEPTH; n++) {
      Chain.prototype["t" + n] = () => { if (n === 0 && process.env.FAIL) throw new CommandError("deep"); if (n % (DEPTH - 1) === 0) console.log(n); };
      decorate(Chain, [], { ["t" + n]: [command("t" + n), needs(...(n ? ["t" + (n - 1)] : []))] });
    }
    export default Chain;`);
  expect(await said("t99999 down[100000]")).toEqual(["0", "99999", "bottom"]);
  const { stderr } = await thrud("t99999 FAIL=1");
  expect(stderr).toMatch(/^error: task failed: t99999 -> .* \(99960 more\) .* -> t0\n {2}deep\n$/);
});

test("on random graphs each task runs once, after its prerequisites, with at most -j at work", async () => {
  const { thrud } = tasks(`const graph = JSON.parse(process.env.GRAPH);
    const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    class Random extends Tasks {}
    graph.forEach((node, n) => {
      Random.prototype["t" + n] = async function () {
        console.log("start", n);
        await pause(node.ms);
        console.log("wait", n);
        await Promise.all(node.invokes.map((other) => this.invoke("t" + other)));
        console.log("resume", n);
        await pause(node.ms);
        console.log("end", n);
      };
      decorate(Random, [], { ["t" + n]: [command("t" + n), needs(...node.needs.map((other) => "t" + other))] });
    });
    export default Random;`);
  const earlier = fc.array(fc.nat(), { maxLength: 3 });
  const graphs = fc
    .array(fc.record({ needs: earlier, invokes: earlier, ms: fc.nat(3) }), { minLength: 2, maxLength: 12, size: "max" })
    .map((nodes) =>
      nodes.map((node, n) => ({
        ...node,
        needs: n ? node.needs.map((other) => other % n) : [],
        invokes: n ? node.invokes.map((other) => other % n) : [],
      })),
    );
  await fc.assert(
    fc.asyncProperty(graphs, fc.integer({ min: 1, max: 4 }), async (graph, jobs) => {
      const names = graph.map((_, n) => `t${n}`).reverse();
      const { stdout, exitCode } = await thrud(["-j", `${jobs}`, ...names], { env: { GRAPH: JSON.stringify(graph) } });
      const events = lines(stdout);
      expect([exitCode, events.length, new Set(events).size]).toEqual([0, graph.length * 4, graph.length * 4]);
      for (const [n, { needs, invokes }] of graph.entries()) {
        for (const other of needs) expect(events.indexOf(`end ${other}`)).toBeLessThan(events.indexOf(`start ${n}`));
        for (const other of invokes) expect(events.indexOf(`end ${other}`)).toBeLessThan(events.indexOf(`resume ${n}`));
      }
      let working = 0;
      for (const event of events) {
        working += /^(start|resume)/.test(event) ? 1 : -1;
        expect(working).toBeLessThanOrEqual(jobs);
      }
    }),
    { seed: 5, numRuns: 40 },
  );
});

describe("what one task passes to another", () => {
  const { thrud, said } = tasks(
    `@command({ config: "app" }) export default class extends Tasks {
      @option("--mode <m>") mode;
      @onError(RangeError) forgive() { return 0; }
      @command("lint") lint() { throw new RangeError("soft"); }
      @command("pack") async pack() { await this.invoke("lint"); console.log("packed"); }
      @command("build") build() { console.log(this.mode); }
      @command("test") @needs("build") test() {}
      @command("ship") @needs("build") ship() {}
      @command("login <token>") @argument("token", { secret: true }) login() { throw new CommandError("refused"); }
      @command("slow") async slow() { await this.sh\`sleep 0.5\`; await this.invoke("build"); }
    }`,
    { "app.config.json": '{ "mode": "top", "build": { "mode": "own" }, "ship": { "mode": "shipping" } }' },
  );

  test.each([
    ["pack", ["packed"]],
    ["test", ["own"]],
    ["ship", ["shipping"]],
  ])("thrud %s", async (line, expected) => {
    expect(await said(line)).toEqual(expected);
  });

  test("after a failure, a task at work may still invoke, and a secret argument is not shown", async () => {
    const { stdout, stderr, exitCode } = await thrud("-j 2 slow login hunter2");
    expect([exitCode, stdout]).toEqual([1, "own\n"]);
    expect(stderr).toContain("[failed] login[********]");
  });
});
