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
