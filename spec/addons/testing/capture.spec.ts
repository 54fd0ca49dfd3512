import { text } from "node:stream/consumers";
import { argument, Command } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";

class App extends Command {
  @argument("<name>") name;
  async run() {
    const input = await text(this.context.stdin);
    console.log("%s read %s", this.name, input);
    console.error(Object.keys(this.context.env));
  }
}

test("captures that overlap each get their own console, input and whole environment", async () => {
  const { log } = console;
  const results = await Promise.all([capture(App, ["a"], { stdin: "é", env: { A: "1" } }), capture(App, ["b"])]);
  expect(results).toEqual([
    { exitCode: 0, stdout: "a read é\n", stderr: "[ 'A' ]\n", error: undefined },
    { exitCode: 0, stdout: "b read \n", stderr: "[]\n", error: undefined },
  ]);
  expect(console.log).toBe(log);
});
