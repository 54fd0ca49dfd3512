import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lacks, program, until } from "../support/processes.js";
import { terminal } from "../support/terminal.js";

const place = program(`
  import { ask, confirm, page, password, progress, select, spinner, table } from "thrud/terminal";
  import { setTimeout } from "node:timers/promises";
  @command("app") @desc("Tall", Array.from({ length: 60 }, (_, n) => "paragraph " + n).join("\\n"))
  class App extends Command {
    @after close() { this.context.warn("cleaned up"); }
    @command("quiz") async quiz() {
      const { context } = this;
      await progress(context, "Warming", 2, async (bar) => { bar.advance(); await setTimeout(200); bar.advance(); });
      console.log(await ask(context, "Name?"), await password(context, "Key?"), await select(context, "Which?", ["a", "b"]), await confirm(context, "Sure?"));
    }
    @command("spin") spin() { return spinner(this.context, "Spinning", () => setTimeout(60_000, null, { signal: this.context.signal })); }
    @command("page") async page() { await page(this.context, "row\\n".repeat(99)); console.log("aborted:", this.context.signal.aborted); }
    @command("table") table() { return table(this.context, [["one", "word ".repeat(12) + "end"]]); }
  }
  await start(App);
`);

describe.skipIf(lacks("tmux") || lacks("less"))("on a terminal", () => {
  test("prompts are drawn on stderr, and a password is not shown", async () => {
    const session = await terminal(place);
    session.enter('app quiz > answers; echo "exit $?"');
    for (const [question, keys] of [
      ["Name?", "Zoe"],
      ["Key?", "hunter2"],
      ["Which?", "j"],
      ["Sure?", ""],
    ]) {
      await session.shows(question);
      session.enter(keys);
    }
    await session.shows("exit 0");
    expect(session.screen()).not.toContain("hunter2");
    expect(readFileSync(join(place.cwd, "answers"), "utf8")).toBe("Zoe hunter2 b false\n");
  });

  test.each([
    ["quiz", "Name?"],
    ["spin", "Spinning"],
  ])("Ctrl-C in %s runs @after and exits 130", async (name, text) => {
    const session = await terminal(place);
    session.enter(`PS1='exit $? '; app ${name}`);
    await session.shows(text);
    session.press("C-c");
    await session.shows(/exit \d/);
    expect(session.screen()).toMatch(/cleaned up.*exit 130/s);
  });

  test("Ctrl-C in the pager is the pager's", async () => {
    const session = await terminal({ ...place, rows: 20 });
    session.enter('PAGER="exec less" app page; echo "exit $?"');
    await session.shows(/row\n:$/);
    session.press("C-c");
    // less drops what is typed while it deals with the signal.
    await until(() => {
      session.press("q");
      return /exit \d/.test(session.screen());
    }, session.screen);
    expect(session.screen()).toMatch(/aborted: false.*exit 0/s);
  });

  test("tall help goes through less", async () => {
    const session = await terminal({ ...place, rows: 20 });
    session.enter('app --help; echo "exit $?"');
    await session.shows(/paragraph 0.*\n:$/s);
    session.press("q");
    await session.shows("exit 0");
    expect(session.screen()).not.toContain("Usage");
  });

  test.each([
    ["PAGER='wc -l' app --help", /^7\d\n/m],
    ["PAGER=no-such-pager app --help", /Show this help/],
    ["PAGER=false app --help", /Show this help/],
    ["PAGER='less (' app --help", /Show this help/],
    ["PAGER='kill -9 $$' app --help", /Show this help/],
    ["PAGER='wc -l' app --help | cat", /Show this help/],
    ["PAGER='wc -l' app spin --help", /Show this help/],
    ["COLUMNS=40 app table", /^one {2}(word ){6}word\n {5}(word ){5}end$/m],
  ])("%s", async (line, pattern) => {
    const session = await terminal({ ...place, rows: 20 });
    session.enter(`${line}; echo "exit $?"`);
    await session.shows("exit 0");
    expect(session.screen()).toMatch(pattern);
  });
});
