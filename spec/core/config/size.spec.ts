import { onError, resume } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith } from "../../helpers/commands.js";
import { program, run } from "../../helpers/processes.js";
import { scratch } from "../../helpers/scratch.js";

test("a list of two million items is read in a heap of 300 MB", async () => {
  const place = program(
    `@command("app", { config: "app" }) class App {
      @option("--id <n...>", { type: "integer" }) ids;
      run() { console.log(this.ids.length, this.ids.at(-1)); }
    }
    await start(App);`,
    { "app.config.json": JSON.stringify({ id: Array.from({ length: 2e6 }, (_, index) => index % 1000) }) },
  );
  const { stdout } = await run([process.execPath, "--max-old-space-size=300", "bin/app"], place);
  expect(stdout).toBe("2000000 999\n");
});

test("a handler that resumes hears of every wrong item in a long list", async () => {
  let heard = 0;
  class App extends commandWith({
    settings: { config: "app" },
    options: { ids: ["--id <n...>", { type: "integer" }] },
  }) {
    @onError() skip() {
      heard++;
      return resume();
    }
    run() {
      this.context.say(this.ids.join());
    }
  }
  const cwd = scratch({ "app.config.json": JSON.stringify({ id: [1, ...Array(2500).fill("x"), 2] }) });
  expect([(await capture(App, [], { cwd })).stdout, heard]).toEqual(["1,2\n", 2500]);
});
