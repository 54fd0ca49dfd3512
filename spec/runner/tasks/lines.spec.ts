import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const target = (body) =>
  builder(
    `@file("out", "in") async out() { made("out"); ${body}; } @command("next") @needs("out") next() { console.log("next"); }`,
    { in: "" },
  );

test.concurrent.each([
  "this.sh`sleep 0.2; exit 3`",
  "this.sh`exit 3`; await this.sh`sleep 0.2`",
  "this.sh`true`.then(() => { this.sh`sleep 0.1; exit 3`; })",
])("a line that was not awaited fails its task: %s", async (body) => {
  const { thrud } = target(body);
  const failed = { exitCode: 3, stdout: "out\n", stderr: expect.stringContaining("task failed: next -> out") };
  expect([await thrud("next"), await thrud("next")]).toMatchObject([failed, failed]);
});

test("a line that fails inside a callback leaves its target stale", async () => {
  const { thrud } = target("[1].forEach(async () => { await this.sh`sleep 0.1; exit 3`; })");
  for (const { exitCode, stdout } of [await thrud("out"), await thrud("out")])
    expect([exitCode === 0, stdout]).toEqual([false, "out\n"]);
});

test("a failure that the body has caught is none", async () => {
  const { said } = target("const line = this.sh`exit 3`; await this.sh`sleep 0.1`; await line.catch(() => {})");
  expect([await said("out"), await said("out")]).toEqual([["out"], []]);
});

test("the next task starts when the lines of a plain one have ended", async () => {
  const { said } = builder(
    '@command("one") one() { this.sh`sleep 0.2; echo one`; } @command("two") @needs("one") two() { console.log("two"); }',
  );
  expect(await said("two")).toEqual(["one", "two"]);
});

test.concurrent.each([
  "process.exitCode = 1",
  'setTimeout(() => Promise.reject(new Error("late")), 200)',
  'setTimeout(() => { throw new Error("late"); }, 200)',
])("a task that fails by %s is not skipped next time", async (body) => {
  const { thrud } = builder(`@command("lint") @inputs("in") lint() { ${body}; }`, { in: "" });
  expect([(await thrud("lint")).exitCode, (await thrud("lint")).exitCode]).toEqual([1, 1]);
});
