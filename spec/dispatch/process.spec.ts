import { expect, test } from "vitest";
import { launch, program, shell } from "../support/processes.js";

const place = program(`
  const forever = () => new Promise(() => setInterval(() => {}, 1000));
  @command("hooked")
  class Hooked extends Command {
    @option("--stuck") stuck = false;
    @after async close() {
      this.context.warn("closing");
      await (this.stuck ? forever() : new Promise((resolve) => setTimeout(resolve, 50)));
      this.context.warn("closed");
    }
    @command("deaf") deaf() { console.log("ready"); return forever(); }
    @command("polite") async polite() {
      const { setTimeout } = await import("node:timers/promises");
      console.log("ready");
      await setTimeout(60_000, null, { signal: this.context.signal }).finally(() => this.context.warn("stopping"));
    }
    @command("never") never() { return new Promise(() => {}); }
    @command("yes") async yes() { for (;;) await new Promise((resolve) => setImmediate(resolve, console.log("y"))); }
  }
  @command("app", { subcommands: [Hooked] })
  class App extends Command {
    @command("list") list() { for (let n = 0; n < 200_000; n++) this.context.say("line " + n); }
    @command("log") log() { for (let n = 0; n < 200_000; n++) process.stdout.write("line " + n + "\\n"); }
    @command("flood") flood() { this.context.stdout.write("x".repeat(5_000_000)); throw new CommandError("late", { exitCode: 3 }); }
    @command("busy") busy() { console.log("ready"); for (;;); }
    @command("never") never() { return new Promise(() => {}); }
    @command("mixed") mixed() { this.context.say("1"); console.log("2".repeat(300_000)); this.context.say("3"); }
    @command("own") own() { process.exitCode = 9; }
  }
  if (process.env.EARLY) console.log("0".repeat(300_000));
  await start(App);
`);

test.each([
  ["app list", "line 0\n", ""],
  ["app log", "line 0\n", ""],
  ["app hooked yes", "y\n", "closing\nclosed\n"],
])("%s | head -1 is quiet", async (line, stdout, stderr) => {
  expect(await shell(`set -o pipefail; ${line} | head -1`, place)).toMatchObject({ exitCode: 0, stdout, stderr });
});

test("megabytes written before a failure all arrive through a slow pipe", async () => {
  const result = await shell("set -o pipefail; app flood | (sleep 1; wc -c)", place);
  expect(result).toMatchObject({ exitCode: 3, stdout: "5000000\n", stderr: "error: late\n" });
});

test.each([
  ["app mixed | (sleep 0.3; tr -s 02)", "1\n2\n3\n"],
  ["EARLY=1 app mixed | (sleep 0.3; tr -s 02)", "0\n1\n2\n3\n"],
  ["app mixed > out; tr -s 02 < out", "1\n2\n3\n"],
])("say and console.log keep their order: %s", async (line, stdout) => {
  expect((await shell(line, place)).stdout).toBe(stdout);
});

test("a full disk is a failure", async () => {
  const { exitCode, stderr } = await shell("app list > /dev/full", place);
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/^error: cannot write to stdout: ENOSPC[^\n]*\n$/);
});

test.each([
  ["deaf", "SIGINT", 130, "closing\nclosed\n"],
  ["deaf", "SIGTERM", 143, "closing\nclosed\n"],
  ["polite", "SIGINT", 130, "stopping\nclosing\nclosed\n"],
])("a %s body gets %s, and @after runs", async (name, signal, exitCode, stderr) => {
  const { child, saw, done } = launch(["app", "hooked", name], place);
  await saw("ready");
  child.kill(signal);
  expect(await done).toMatchObject({ exitCode, stderr });
});

test("a second signal ends it at once", async () => {
  const { child, saw, done } = launch(["app", "hooked", "polite", "--stuck"], place);
  await saw("ready");
  child.kill("SIGINT");
  await saw("closing");
  child.kill("SIGINT");
  expect(await done).toMatchObject({ exitCode: 130, stderr: "stopping\nclosing\n" });
});

test("without a hook, Ctrl-C stops a busy loop", async () => {
  const { child, saw, done } = launch(["app", "busy"], place);
  await saw("ready");
  child.kill("SIGINT");
  expect((await done).signal).toBe("SIGINT");
});

test.each([
  ["app never", /^error: "app never" never finished/],
  ["app hooked never", /^closing\nclosed\nerror: "app hooked never" never finished/],
])("%s can never settle, and fails", async (line, stderr) => {
  expect(await shell(line, place)).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(stderr) });
});

test("an exit code that the body sets itself stays", async () => {
  expect((await shell("app own", place)).exitCode).toBe(9);
});
