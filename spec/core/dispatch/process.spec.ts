import { expect, test } from "vitest";
import { launch, program, shell } from "../../helpers/processes.js";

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
    @command("serve") serve() {
      const timer = setInterval(() => console.log("ready"), 50);
      this.context.signal.addEventListener("abort", () => clearInterval(timer));
    }
    @command("own") own() { process.exitCode = 9; }
  }
  if (process.env.EARLY) console.log("0".repeat(300_000));
  if (process.env.ON_EXIT) {
    process.on("SIGINT", () => {}).on("exit", (code) => console.error("exit", code));
    const { emit } = process;
    process.emit = (name, ...args) => [emit.call(process, name, ...args), name === "exit" && console.error("wrapper")][0];
    if (process.env.ON_EXIT === "exit") process.on("exit", () => process.exit(7));
  }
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
  ["deaf", "SIGINT", "closing\nclosed\n"],
  ["deaf", "SIGTERM", "closing\nclosed\n"],
  ["polite", "SIGINT", "stopping\nclosing\nclosed\n"],
])("a %s body gets %s, @after runs, and the process ends by that signal", async (name, signal, stderr) => {
  const { child, saw, done } = launch(["app", "hooked", name], place);
  await saw("ready");
  child.kill(signal);
  expect(await done).toMatchObject({ signal, stderr });
});

test("a second signal ends it at once", async () => {
  const { child, saw, done } = launch(["app", "hooked", "polite", "--stuck"], place);
  await saw("ready");
  child.kill("SIGINT");
  await saw("closing");
  child.kill("SIGINT");
  expect(await done).toMatchObject({ signal: "SIGINT", stderr: "stopping\nclosing\n" });
});

test.each([
  ["hooked polite", "1", { signal: "SIGINT", stderr: "stopping\nclosing\nclosed\nexit 130\nwrapper\n" }],
  ["serve", "1", { signal: "SIGINT", stderr: "exit 130\nwrapper\n" }],
  ["serve", "exit", { exitCode: 7, stderr: "exit 130\nwrapper\n" }],
])("exit listeners run once before the end: app %s, ON_EXIT=%s", async (line, ON_EXIT, end) => {
  const { child, saw, done } = launch(["app", ...line.split(" ")], { ...place, env: { ...place.env, ON_EXIT } });
  await saw("ready");
  child.kill("SIGINT");
  expect(await done).toMatchObject(end);
});

test("Ctrl-C stops the shell loop around the program", async () => {
  const loop = "for n in 1 2; do app hooked polite; done; echo went on";
  const { child, saw, done } = launch(["bash", "--norc", "-c", loop], { ...place, detached: true });
  await saw("ready");
  process.kill(-child.pid, "SIGINT");
  expect(await done).toMatchObject({ signal: "SIGINT", stdout: "ready\n", stderr: "stopping\nclosing\nclosed\n" });
});

test("the shell sees 143 after SIGTERM, and its pipe blocks again for the next writer", async () => {
  const writer = "app serve & sleep 0.1; until [ -e up ]; do sleep 0.1; done; kill $!; wait $!; echo $? >&2";
  const reader = "read -r _; touch up; sleep 1; tr -cd '\\0' | wc -c";
  const { stdout, stderr } = await shell(`{ ${writer}; head -c 500000 /dev/zero; } | { ${reader}; }`, place);
  expect(stdout).toBe("500000\n");
  expect(stderr).toMatch(/^143$/m);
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
