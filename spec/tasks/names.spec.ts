import { expect, test } from "vitest";
import { tasks } from "../support/runner.js";

test("two classes with one name are two tasks", async () => {
  const { said } =
    tasks(`const named = (text) => { @command("build") class Build { run() { console.log(text); } } return Build; };
    const [Web, Api] = [named("web"), named("api")];
    export default class extends Tasks {
      @command("build") build() { console.log("own"); }
      @command("all") @needs(Web, "build", Api, Web) async all() { await this.invoke(Api); await this.invoke(named("late")); }
    }`);
  expect(await said("all")).toEqual(["web", "own", "api", "late"]);
});

test("a namespace's task that needs its own name means the task further out", async () => {
  const { said, thrud } = tasks(`@command("docs") class Docs extends Tasks {
      @command("build") @needs("build") build() { console.log("docs"); }
      @command("pack") async pack() { await this.invoke("pack"); console.log("docs"); }
      @command("down [n]") async down(n = "1") { console.log(n); if (n > 0) await this.invoke("down", [n - 1]); }
      @command("loop") @needs("loop") loop() {}
    }
    @command("tasks", { subcommands: [Docs] }) export default class extends Tasks {
      @command("build") build() { console.log("root"); }
      @command("pack") pack() { console.log("root"); }
      @command("down [n]") down() { console.log("root"); }
    }`);
  expect(await said("docs:build docs:pack docs:down")).toEqual(["root", "docs", "root", "docs", "1", "0"]);
  expect((await thrud("docs:loop")).stderr).toContain("cycle: docs:loop -> docs:loop");
});

const again = tasks(`export default class extends Tasks {
  @option("--os <name>") os = "linux";
  @option("--fast") fast = false;
  @command("pack") pack() { console.log(this.os); }
  @command("ship") @needs("pack") ship() { console.log("ship", this.os); }
  @command("calls") async calls() { for (const call of JSON.parse(process.env.CALLS)) await this.invoke(call[0], [], call[1]); }
}`);

test.concurrent.each([
  [[["pack", { os: "mac" }], ["pack", { os: "mac" }], ["pack"]], 0, "mac\n", /^$/],
  [[["pack"], ["pack", { os: "linux", fast: false }]], 0, "linux\n", /^$/],
  [
    [["pack"], ["pack", { os: "mac" }]],
    1,
    "linux\n",
    /"pack" is part of this run already, with another --os\n.*execute/,
  ],
  [
    [
      ["pack", { fast: true }],
      ["pack", { fast: false }],
    ],
    1,
    "linux\n",
    /another --fast/,
  ],
  [[["pack"], ["ship", { os: "mac" }]], 0, "linux\nship mac\n", /^warning: "pack" .* does not run again for "ship"\n$/],
])("invoking %j loses no option in silence", async (calls, exitCode, stdout, stderr) => {
  const result = await again.thrud("calls", { env: { CALLS: JSON.stringify(calls) } });
  expect(result).toMatchObject({ exitCode, stdout, stderr: expect.stringMatching(stderr) });
});
