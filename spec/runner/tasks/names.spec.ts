import { expect, test } from "vitest";
import { tasks } from "../../helpers/runner.js";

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

const many = tasks(`class Base extends Tasks {
    @option("--fix") fix = false;
    log(...parts) { console.log([this.context.path.slice(1).join(":"), ...parts, this.fix && "fix"].filter(Boolean).join(" ")); }
  }
  @command("deep") class Deep extends Base { @command("lint") lint() { this.log(); } }
  @command("web", { subcommands: [Deep] }) class Web extends Base {
    @command("lint [what]") @option("--to [x]") lint(what) { this.log(what); }
    @command("all") @needs("*") all() { this.log(); }
    @command("lost", { hidden: true }) lost() { this.log(); }
    @command("log <text>") write(text) { this.log(text); }
  }
  @command("api") class Api extends Base { @command("lint [what]") @option("--to") lint(what) { this.log(what); } }
  @command("tasks", { subcommands: [Web, Api] }) export default class extends Base {
    @command("lint [what]") @needs("*:lint") lint() { this.log(); }
    @command("typo") @needs("*:lnit") typo() {}
  }`);

test.concurrent.each([
  ["*:lint", ["web:lint", "api:lint"]],
  ["**:lint", ["web:lint", "web:deep:lint", "api:lint"]],
  ["*:lint --fix web:deep:*", ["web:lint fix", "api:lint fix", "web:deep:lint"]],
  ["*:lint[a] -- --fix", ["web:lint a fix", "api:lint a fix"]],
  ["web:l*", ["web:lint"]],
  ["web:lint a*:lint", ["web:lint", "api:lint"]],
  ["lint", ["web:lint", "api:lint", "lint"]],
  ["web:all", ["web:lint", "web:all"]],
])("a name may have a star: thrud %s", async (line, expected) => {
  expect(await many.said(line)).toEqual(expected);
});

test.concurrent.each([
  ["*:lnit", 2, '"*:lnit" fits no task'],
  ["web.l*", 2, "fits no task"],
  ["typo", 1, '"typo" needs "*:lnit", which fits no task'],
  ["*:lint --to x", 2, "do not take the same words"],
])("thrud %s runs nothing", async (line, exitCode, text) => {
  expect(await many.thrud(line)).toMatchObject({ exitCode, stdout: "", stderr: expect.stringContaining(text) });
});

test("a star does not pass over a file of tasks that cannot be loaded", async () => {
  const { thrud } = tasks(
    `@command("web") class Web extends Tasks { @command("lint") lint() {} }
    @command("tasks", { subcommands: [Web] }) export default class extends Tasks {}`,
    { "thrud/db.ts": "export default class {" },
  );
  expect([(await thrud("*:lint")).exitCode, (await thrud("w*:lint")).exitCode]).toEqual([1, 0]);
});

test.concurrent.each([
  ["pack ship --os mac", /^warning: "pack" .* with another --os, and does not run again for "ship"\n$/],
  ["pack ship -- --os mac", /^$/],
  ["pack ship --os linux", /^$/],
  ["ship --os mac pack", /^$/],
])("thrud %s loses no option in silence", async (line, stderr) => {
  expect(await again.thrud(line)).toMatchObject({ exitCode: 0, stderr: expect.stringMatching(stderr) });
});
