import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const project = () =>
  builder(
    `@command("deploy [tag]") @inputs("chart") deploy(tag) {
      console.log(tag ?? "latest");
      if (process.env.KILL) process.kill(process.pid, "SIGKILL");
    }
    @command("other") @inputs("chart") other() {}
    @command("again") async again() { await this.execute("deploy", ["v2"]); }`,
    { chart: "" },
  );

test.concurrent("a rollback runs although that argument has run before", async () => {
  const { said } = project();
  for (const tag of ["v1", "v2", "v1"]) expect(await said(`deploy ${tag}`)).toEqual([tag]);
  await said("other");
  expect(await said("deploy v1")).toEqual([]);
  expect(await said("-n deploy v2")).toEqual(["would run deploy[v2] (its last run had other arguments)"]);
  expect(await said("deploy v1")).toEqual([]);
  expect(await said("deploy")).toEqual(["latest"]);
  expect(await said("deploy v1")).toEqual(["v1"]);
});

test.concurrent("all arguments of one run stay fresh, until a run has only some of them", async () => {
  const { said } = project();
  await said("deploy[a] deploy[b]");
  expect(await said("deploy[a] deploy[b]")).toEqual([]);
  expect(await said("deploy[a]")).toEqual([]);
  expect(await said("deploy[a] deploy[b]")).toEqual(["b"]);
});

test.concurrent("a run that is killed, or that executes the task, counts as a run", async () => {
  const { said, thrud } = project();
  await said("deploy v1");
  await thrud("deploy v2", { env: { KILL: "1" } });
  expect(await said("deploy v1")).toEqual(["v1"]);
  await said("again");
  expect(await said("deploy v1")).toEqual(["v1"]);
});
