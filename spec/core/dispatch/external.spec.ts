import { command } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { executable, launch, program, shell } from "../../helpers/processes.js";
import { scratch } from "../../helpers/scratch.js";

const PRIMARY = `@command("app", { external: true }) class App extends Command { @option("-v, --verbose") verbose = false; }`;
const onPath = scratch({
  "app-echo": '#!/bin/sh\nprintf "[%s]" "$@"; cat; exit 7',
  "app-wait": '#!/bin/sh\ntrap "echo trapped; exit 9" TERM; echo ready; while :; do sleep 0.05; done',
  "app-die": "#!/bin/sh\nkill -TERM $$",
  "app-notes": "not executable",
  "app-sub/x": "#!/bin/sh\necho reached",
});
const place = program(`${PRIMARY} await start(App);`, {
  "bin/app-foo.js": executable(`${PRIMARY}
    @command("app foo") class Foo extends App { run() { this.context.say("foo " + this.verbose); } }
    await start(Foo);`),
});
place.env.PATH += `:${onPath}`;

test.each([
  ["app echo 'a b' '$(id)' --help -- -x", 7, "[a b][$(id)][--help][--][-x]"],
  ["echo in | app -v echo a", 7, "[-v][a]in\n"],
  ["app help echo", 7, "[--help]"],
  ["app -v foo", 0, "foo true\n"],
  ["app sub/x", 2, ""],
  ["app notes", 2, ""],
])("%s", async (line, exitCode, stdout) => {
  expect(await shell(line, place)).toMatchObject({ exitCode, stdout });
});

test("help lists the programs", async () => {
  expect((await shell("app help", place)).stdout).toContain("External commands:\n  die\n  echo\n  foo\n  wait\n");
  expect((await shell("app help foo", place)).stdout).toMatch(/Usage: app foo.*--verbose/s);
});

test("signals pass through, both ways", async () => {
  const { child, saw, done } = launch(["app", "wait"], place);
  await saw("ready");
  child.kill("SIGTERM");
  expect(await done).toMatchObject({ exitCode: 9, stdout: "ready\ntrapped\n" });
  expect((await launch(["app", "die"], place).done).signal).toBe("SIGTERM");
});

test("capture has its streams", async () => {
  @command("app", { external: true })
  class App {}
  expect(await capture(App, ["echo", "a"], { env: place.env, stdin: "in" })).toMatchObject({
    exitCode: 7,
    stdout: "[a]in",
  });
});
