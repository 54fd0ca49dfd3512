import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { until } from "../../helpers/processes.js";
import { THRUD } from "../../helpers/runner.js";

const SLOW = `@file("out", "in") async out() {
    made("out", "half");
    while (!fs.existsSync("go")) await new Promise((done) => setTimeout(done, 20));
    if (process.env.FAIL) throw new CommandError("no luck");
    fs.writeFileSync("out", "whole");
  }
  @file("other") other() { made("other"); }
  @command("show") @needs("out") show() { console.log(read("out")); }`;

async function racing(env = {}, line = "show") {
  const project = builder(SLOW, { in: "" });
  const first = project.start("out", { env });
  await first.saw("out");
  const second = project.start(line);
  await second.saw(`waiting for another thrud (process ${first.child.pid}) to finish out`);
  return { ...project, first, second };
}

test("a second runner waits, says so, and finds the target built", async () => {
  const { second, edit } = await racing();
  await edit("touch go");
  expect(await second.done).toMatchObject({ exitCode: 0, stdout: "whole\n" });
});

test("it builds the target itself if the first one fails", async () => {
  const { second, edit } = await racing({ FAIL: "1" });
  await edit("touch go");
  expect(await second.done).toMatchObject({ exitCode: 0, stdout: "out\nwhole\n" });
});

test("a killed runner's lock does not block", async () => {
  const { first, second, edit } = await racing();
  first.child.kill("SIGKILL");
  await second.saw("out\n");
  await edit("touch go");
  expect(await second.done).toMatchObject({ exitCode: 0, stdout: "out\nwhole\n" });
  expect(await edit("ls .thrud/locks")).toBe("");
});

test("a runner that waits goes on with other tasks, and can be interrupted", async () => {
  const { first, second, edit, has } = await racing({}, "-j 2 out other");
  await until(() => has("other"));
  second.child.kill("SIGTERM");
  expect((await second.done).exitCode).not.toBe(0);
  await edit("touch go");
  expect((await first.done).exitCode).toBe(0);
});

test("of many runners that start at once, one builds each target", async () => {
  const { said } = builder(
    `@rule("%.o", "in") async o({ target }) { made(target); await this.sh\`sleep 0.02\`; }
    @command("all") @needs(() => Array.from({ length: 20 }, (_, n) => n + ".o")) all() {}`,
    { in: "" },
  );
  const built = (await Promise.all(Array.from({ length: 4 }, () => said("all")))).flat();
  expect([built.length, new Set(built).size]).toEqual([20, 20]);
});

test.each([
  `await this.sh({ env })\`\${THRUD} out\``,
  'await this.invoke("nested")',
  'execFileSync(THRUD, ["out"], { env: { ...process.env, ...env }, stdio: "inherit" })',
])("a runner that a task starts does not wait for its parent: %s", async (call) => {
  const { said } = builder(
    `@file("out") async out() { if (process.env.INNER) made("out"); else ${call}; }
    @command("nested") nested() { return this.sh({ env })\`\${THRUD} out\`; }`,
    {},
    `import { execFileSync } from "node:child_process"; const THRUD = ${JSON.stringify(THRUD)}, env = { INNER: "1" };`,
  );
  expect([await said("out"), await said("out")]).toEqual([["out"], []]);
});
