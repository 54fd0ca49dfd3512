import { afterAll, expect, test } from "vitest";
import { program } from "../../helpers/processes.js";
import { connect, textsOf } from "./support.js";

const session = await connect(
  program(`
    import { setTimeout } from "node:timers/promises";
    import { mcp } from "thrud/mcp";
    import { progress, spinner } from "thrud/terminal";
    @command("app", { subcommands: [mcp()] })
    class App extends Command {
      @command("work", { tool: true }) async work() {
        await progress(this.context, "Copying", 3, async (bar) => {
          for (const amount of [1, -1, 2, 1]) bar.advance(await setTimeout(70, amount));
        });
        await setTimeout(70);
        await spinner(this.context, "Checking", async ({ message }) => message(await setTimeout(70, "almost")));
      }
      @command("flood", { tool: true }) flood() {
        return progress(this.context, "Counting", 1e5, (bar) => { for (let n = 0; n < 1e5; n++) bar.advance(); });
      }
      @command("fail <kind>", { tool: true }) fail(kind) {
        const long = "a" + "😀".repeat(3e6) + "z";
        console.log(long.slice(0, 600_001));
        throw kind === "message" ? new CommandError(long) : Object.assign(new CommandError("short"), { rows: [long] });
      }
    }
    await start(App);`),
);
afterAll(() => session.client.close());

async function updatesOf(name) {
  const updates = [];
  await session.call(name, {}, { onprogress: (update) => updates.push(update) });
  return updates;
}

test("bars and spinners send progress that only grows", async () => {
  expect(await updatesOf("work")).toMatchObject([
    ...[0, 1, 2, 3].map((progress) => ({ progress, total: 3, message: "Copying" })),
    { progress: 4, message: "Checking" },
    { progress: 5, message: "Checking: almost" },
  ]);
});

test("fast work sends few notifications, and the last is complete", async () => {
  const updates = await updatesOf("flood");
  expect(updates.length).toBeLessThan(1000);
  expect(updates.at(-1)).toMatchObject({ progress: 1e5, total: 1e5 });
});

test("a client that does not ask gets no progress", async () => {
  expect((await session.call("work", {})).isError).toBeUndefined();
  expect(session.faults).toEqual([]);
});

test.each([
  ["message", /^a(😀)+\n\[\d+ characters are left out here\]\n(😀)+z$/u],
  ["detail", /^short\n\[the error's details are left out/],
])("an error with a long %s is shortened, and no character is cut", async (kind, message) => {
  const result = await session.call("fail", { kind });
  expect(result.structuredContent.error).toEqual({ code: "failed", message: expect.stringMatching(message) });
  expect(textsOf(result).map((text) => text.isWellFormed())).toEqual([true, true]);
  expect(session.faults).toEqual([]);
});
