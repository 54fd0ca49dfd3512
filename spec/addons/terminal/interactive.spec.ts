import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lacks, program, until } from "../../helpers/processes.js";
import { terminal } from "../../helpers/terminal.js";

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
    @command("one <kind>") async one(kind) { console.log("got", await { ask, confirm, password, select }[kind](this.context, "Well?", kind === "select" ? ["a"] : undefined)); }
    @command("brave") async brave() { await ask(this.context, "Well?").catch(() => console.log("caught")); }
    @command("port") async port() { console.log("got", [await ask(this.context, "Port?", { type: "integer", default: 8 })]); }
    @command("many") async many() { for (let n = 0; n < 12; n++) await confirm(this.context, "Number " + n + "?"); }
    @command("stray") stray() { return spinner(this.context, "Spinning", async () => { Promise.reject(new Error("nobody waits")); await setTimeout(300); }); }
    @command("form") async form() {
      const { context } = this;
      const sure = await confirm(context, "Sure?");
      await setTimeout(Number(context.env.PAUSE ?? 0));
      const name = await ask(context, "Name?", { default: "nobody" });
      const stage = await select(context, "Stage?", ["dev", "qa", "prod"], { default: "qa" });
      console.log("got", sure, name, stage, await ask(context, "Port?", { type: "integer" }), await password(context, "Key?"));
    }
    @command("chatty") chatty() {
      const { context } = this;
      return spinner(context, "Outer", () => progress(context, "Inner " + "wide ".repeat(30), 2, async (bar) => {
        for (const say of [() => context.say("said"), () => console.log("logged"), () => process.stdout.write("half"), () => context.warn(" and half"), () => bar.advance(-1), () => bar.advance(9)]) {
          await setTimeout(120);
          say();
        }
      }));
    }
    @command("table") table() { return table(this.context, [["one", "word ".repeat(12) + "end"]]); }
  }
  await start(App);
`);

describe.skipIf(lacks("tmux") || lacks("less"))("on a terminal", () => {
  test.each([
    ["with a size", ""],
    ["of 0 by 0", "stty rows 0 cols 0;"],
  ])("%s, prompts are drawn on stderr, and a password is not shown", async (_, setUp) => {
    const session = await terminal(place);
    session.enter(`${setUp} app quiz > answers; echo "exit $?"`);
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
    expect(session.screen()).toContain("Warming");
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

  test.each([
    ["one ask", /cleaned up\n(?!.*round 2).*exit 130/s],
    ["brave", /caught.*round 2/s],
  ])("Ctrl-C at the prompt of %s stops a script's loop, unless the program goes on", async (line, pattern) => {
    const session = await terminal(place);
    session.enter(`PS1='exit $? '; bash -c 'for n in 1 2; do echo round $n; app ${line}; done'`);
    await session.shows("Well?");
    session.press("C-c");
    await session.shows(/exit \d|round 2/);
    expect(session.screen()).toMatch(pattern);
  });

  test.each(["ask", "password", "confirm", "select"])("Ctrl-D cancels %s, and gives the cursor back", async (kind) => {
    const session = await terminal(place);
    session.enter(`app one ${kind}; echo "exit $?"`);
    await session.shows("Well?");
    session.press("C-d");
    await session.shows(/exit \d/);
    expect(session.screen()).toMatch(/cleaned up\nerror: cancelled\nexit 130/);
    expect(session.cursorShown()).toBe(true);
  });

  test.each([
    ["xterm", "80", /got \[ 80 \]/],
    ["xterm", "", /got \[ 8 \]/],
    ["dumb", "80", /got \[ 80 \]/],
  ])("on %s, ask refuses an invalid answer and then takes %j", async (name, answer, pattern) => {
    const session = await terminal(place);
    session.enter(`TERM=${name} app port; echo "exit $?"`);
    await session.shows("Port?");
    session.enter("eighty");
    await session.shows("Expected a whole number");
    session.press("C-u");
    session.enter(answer);
    await session.shows("exit 0");
    expect(session.screen()).toMatch(pattern);
  });

  test.each(["y\rZoe\rprod\r80\rkey\r", "yes\nZoe\nprod\n80\nkey\n"])(
    "the pasted lines %j answer the questions in turn",
    async (lines) => {
      const session = await terminal(place);
      session.enter("app form");
      await session.shows("Sure?");
      session.type(lines);
      await session.shows("got true Zoe prod 80 key");
    },
  );

  test("lines that are typed before the program has started answer the questions", async () => {
    const session = await terminal(place);
    session.enter("echo start''ing; sleep 0.5; app form");
    await session.shows("starting");
    session.type("no\r\rdev\r80\rkey\r");
    await session.shows("got false nobody dev 80 key");
  });

  test.each([
    ["0", "\r"],
    ["0", "es\r"],
    ["1500", "\r"],
  ])("with a pause of %s ms after y, a following %j does not answer the next question", async (pause, rest) => {
    const session = await terminal(place);
    session.enter(`PAUSE=${pause} app form`);
    await session.shows("Sure?");
    session.type("y");
    await session.shows(pause === "0" ? "Name?" : /Sure\?\n. {2}Yes/);
    session.type(rest);
    await session.shows("Name?");
    session.type("eve\rqa\r80\rkey\r");
    await session.shows("got true eve qa 80 key");
  });

  test("a pasted line that is no answer is dropped with the lines after it", async () => {
    const session = await terminal(place);
    session.enter("app form");
    await session.shows("Sure?");
    session.type("n\rZoe\rstaging\r80\r");
    await session.shows("Stage?");
    session.type("dev\reighty\rkey\r");
    await session.shows("Expected a whole number");
    session.press("C-u");
    session.type("8\rother\r");
    await session.shows("got false Zoe dev 8 other");
  });

  test("what is printed during a spinner and a bar appears above them", async () => {
    const session = await terminal(place);
    session.enter('clear; app chatty; echo "exit $?"');
    await session.shows(/exit \d/);
    expect(session.screen()).toMatch(
      /^said\nlogged\nhalf and half\n. {2}Inner [wide \n]+\n. {2}Outer\ncleaned up\nexit 0/,
    );
    expect(session.cursorShown()).toBe(true);
  });

  test("many prompts draw no warning", async () => {
    const session = await terminal({ ...place, rows: 60 });
    session.enter('app many; echo "exit $?"');
    for (let n = 0; n < 12; n++) {
      await session.shows(`Number ${n}?`);
      session.press("Enter");
    }
    await session.shows("exit 0");
    expect(session.screen()).not.toContain("Warning");
  });

  test("a rejection that nobody handles during a spinner fails the run", async () => {
    const session = await terminal(place);
    session.enter('app stray; echo "exit $?"');
    await session.shows(/exit \d/);
    expect(session.screen()).toMatch(/Error: nobody waits.*exit 1/s);
    expect(session.cursorShown()).toBe(true);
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
    ["PAGER='wc -l' app --help", /^[78]\d\n/m],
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
