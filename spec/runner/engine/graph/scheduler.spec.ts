import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import type { Task } from "../../../../src/runner/engine/graph/graph.js";
import { Scheduler } from "../../../../src/runner/engine/graph/scheduler.js";

type Body = (invoke: (name: string) => Promise<unknown>) => unknown;

/**
 * A scheduler for a graph in which "a:b,c" means that a needs b and c. Each task waits for one turn of the event loop, so
 * that tasks can overlap, and then runs its body or returns its name.
 */
function schedule(graph: string, { jobs = 1, keepGoing = false, bodies = {} as Record<string, Body> } = {}) {
  const tasks = new Map<string, Task & { prerequisites: Task[] }>();
  const task = (name: string) => {
    const blank = { id: name, name, prerequisites: [], target: undefined, neededFiles: [], declared: undefined };
    if (!tasks.has(name)) tasks.set(name, blank);
    return tasks.get(name) as Task & { prerequisites: Task[] };
  };
  for (const [name = "", needs] of graph.split(" ").map((entry) => entry.split(":"))) {
    task(name).prerequisites.push(...(needs?.split(",") ?? []).map(task));
  }

  const log = { started: [] as string[], ended: [] as string[], active: 0, mostActive: 0 };
  const work = async () => {
    log.mostActive = Math.max(log.mostActive, ++log.active);
    await nextTurn();
    log.active--;
  };
  const scheduler: Scheduler<Task> = new Scheduler(
    async (current) => {
      const invoke = async (name: string) => {
        const value = await scheduler.invoke(current, task(name));
        await work();
        return value;
      };
      log.started.push(current.name);
      await work();
      const value = await (bodies[current.name] ?? (() => current.name))(invoke);
      log.ended.push(current.name);
      return value;
    },
    { jobs, keepGoing },
  );
  return { scheduler, task, log, run: (names: string) => scheduler.run(names.split(" ").map(task)) };
}

const fails = (message: string) => () => Promise.reject(new Error(message));
const failure = (message: string) => ({ ok: false, error: new Error(message) });

describe("order", () => {
  test.each([
    ["a chain", "a:b b:c", "a", "c b a"],
    ["prerequisites as listed", "a:c,b", "a", "c b a"],
    ["depth first", "a:b,c b:d c:e", "a", "d b e c a"],
    ["a diamond", "a:b,c b:d c:d", "a", "d b c a"],
    ["a prerequisite that is listed twice", "a:b,b", "a", "b a"],
    ["several requests", "a:c b:c", "b a", "c b a"],
    ["a request that is repeated", "a", "a a", "a"],
    ["a request that an earlier request needs", "a:b", "a b", "b a"],
    ["a task that no request needs", "a:b c:a", "a", "b a"],
  ])("with one job: %s", async (_, graph, requests, order) => {
    const { run, log } = schedule(graph);
    await run(requests);
    expect(log.started.join(" ")).toBe(order);
  });

  test.each([2, 8])("with %i jobs, each task starts once, after its prerequisites have ended", async (jobs) => {
    const { run, log } = schedule("a:b,c,d b:e c:e,f f:e", {
      jobs,
      bodies: { a: () => [...log.ended].sort().join(" "), e: () => expect(log.started).not.toContain("f") },
    });
    expect(await run("a")).toEqual({ ok: true, value: "b c d e f" });
    expect(log.started.sort().join(" ")).toBe("a b c d e f");
  });

  test("a second run reuses results, apart from those that were reset", async () => {
    const { run, scheduler, task, log } = schedule("a:b");
    await run("a");
    expect(await run("a")).toEqual({ ok: true, value: "a" });
    scheduler.reset(task("a"));
    await run("a");
    expect(log.started).toEqual(["b", "a", "a"]);
  });

  test("the result is the last request's, and undefined without requests", async () => {
    const { run, scheduler } = schedule("a:b");
    expect(await run("a b")).toEqual({ ok: true, value: "b" });
    expect(await scheduler.run([])).toEqual({ ok: true, value: undefined });
  });

  test.each([1, 4])("a chain of 20,000 tasks does not overflow the stack, with %i jobs", async (jobs) => {
    const names = Array.from({ length: 20_000 }, (_, index) => `t${index}`);
    const { run, log } = schedule(names.map((name, index) => (index ? `${name}:t${index - 1}` : name)).join(" "), {
      jobs,
    });
    expect(await run("t19999")).toEqual({ ok: true, value: "t19999" });
    expect(log.started).toEqual(names);
  });
});

describe("jobs", () => {
  test.each([
    [1, "a:b,c,d,e", 1],
    [2, "a:b,c,d,e", 2],
    [3, "a:b,c,d,e", 3],
    [9, "a:b,c,d,e", 4],
    [9, "a:b b:c", 1],
  ])("with a limit of %i, %s runs %i at once", async (jobs, graph, mostActive) => {
    const { run, log } = schedule(graph, { jobs });
    await run("a");
    expect(log.mostActive).toBe(mostActive);
  });

  test("a skipped task succeeds and frees its slot", async () => {
    const { task } = schedule("a:b,c,d");
    const scheduler = new Scheduler<Task>(() => undefined, { jobs: 1, keepGoing: false });
    expect(await scheduler.run([task("a")])).toEqual({ ok: true, value: undefined });
    expect(["a", "b", "c", "d"].filter((name) => !scheduler.hasSucceeded(task(name)))).toEqual([]);
  });
});

describe("a failure", () => {
  test.each([
    [1, false, "bad"],
    [1, true, "bad good other"],
    [2, true, "bad good other"],
  ])("with %i jobs and keepGoing %s, lets these start: %s", async (jobs, keepGoing, started) => {
    const { run, log } = schedule("top:middle,good middle:bad", { jobs, keepGoing, bodies: { bad: fails("broken") } });
    expect(await run("top other")).toEqual(failure("broken"));
    expect(log.started.join(" ")).toBe(started);
  });

  test("is the first of several, in the order of the requests", async () => {
    const { run } = schedule("a:slow", { jobs: 2, keepGoing: true, bodies: { a: fails("a"), b: fails("b") } });
    expect(await run("a b")).toEqual(failure("a"));
  });

  test("is remembered, and the task does not run again", async () => {
    const { run, scheduler, task, log } = schedule("b:a", { bodies: { a: fails("broken") } });
    await run("a");
    expect(await run("b")).toEqual(failure("broken"));
    expect(log.started).toEqual(["a"]);
    expect([scheduler.hasEnded(task("a")), scheduler.hasSucceeded(task("a"))]).toEqual([true, false]);
  });
});

describe("invoke", () => {
  test.each<[string, string, Record<string, Body>, unknown, string]>([
    ["returns the task's value", "b:c", { a: (invoke) => invoke("b") }, "b", "a c b"],
    ["can be nested", "a", { a: (invoke) => invoke("b"), b: (invoke) => invoke("c") }, "c", "a b c"],
    ["does not repeat a prerequisite", "a:b", { a: (invoke) => invoke("b") }, "b", "b a"],
    ["runs a task once", "a", { a: (invoke) => invoke("b").then(() => invoke("b")) }, "b", "a b"],
    [
      "rejects with the task's error",
      "a",
      { a: (invoke) => invoke("b").catch(String), b: fails("x") },
      "Error: x",
      "a b",
    ],
  ])("with one job, it %s", async (_, graph, bodies, value, started) => {
    const { run, log } = schedule(graph, { bodies });
    expect(await run("a")).toEqual({ ok: true, value });
    expect(log.started.join(" ")).toBe(started);
  });

  test("callers release their slots while they wait, and queue for them afterwards", async () => {
    const caller: Body = (invoke) => invoke("shared");
    const { run, log } = schedule("a:b,c,d,e", { jobs: 2, bodies: { b: caller, c: caller, d: caller, e: caller } });
    expect(await run("a")).toEqual({ ok: true, value: "a" });
    expect(log.mostActive).toBe(2);
    expect(log.started.sort().join(" ")).toBe("a b c d e shared");
  });

  test("idle waits for a task that a body did not await", async () => {
    const { run, scheduler, log } = schedule("b:c", { bodies: { a: (invoke) => void invoke("b") } });
    await run("a");
    expect(log.ended).toEqual(["a"]);
    await scheduler.idle();
    expect(log.ended).toEqual(["a", "c", "b"]);
  });

  test("the scheduler knows who invoked a task", async () => {
    const { run, scheduler, task } = schedule("a", { bodies: { a: (invoke) => invoke("b") } });
    await run("a");
    expect([scheduler.invokedBy(task("a")), scheduler.dependantsOf(task("b"))]).toEqual([[task("b")], [task("a")]]);
  });

  describe.each([1, 4])("with %i jobs, it reports a cycle", (jobs) => {
    test.each<[string, string, Record<string, Body>, string]>([
      ["of one task", "a", { a: (invoke) => invoke("a") }, "a -> a"],
      ["of invocations", "a", { a: (invoke) => invoke("b"), b: (invoke) => invoke("a") }, "a -> b -> a"],
      ["through the caller's dependants", "a:b b:c", { c: (invoke) => invoke("a") }, "a -> b -> c -> a"],
      ["through the invoked task's prerequisites", "b:c c:a", { a: (invoke) => invoke("b") }, "b -> c -> a -> b"],
    ])("%s", async (_, graph, bodies, cycle) => {
      const result = await schedule(graph, { jobs, bodies }).run("a");
      expect(result).toMatchObject({ ok: false, error: { message: `tasks need each other in a cycle: ${cycle}` } });
    });
  });
});
