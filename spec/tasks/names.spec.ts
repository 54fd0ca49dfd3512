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
