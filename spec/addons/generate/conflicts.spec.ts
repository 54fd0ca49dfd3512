import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { command, without } from "thrud";
import { describe, expect, test } from "vitest";
import { lacks, program } from "../../helpers/processes.js";
import { scratch, write } from "../../helpers/scratch.js";
import { terminal } from "../../helpers/terminal.js";
import { generator, runIn, treeOf } from "./support.js";

const MINE = { a: "same\nmine\x1b[2J\n", b: "mine\n" };
const NEW = { a: "same\nnew\n", b: "new\n", c: "new\n" };
const clashing = () =>
  generator((files) => {
    for (const [name, text] of Object.entries(NEW)) files.create(name, text);
  }, MINE);

test.each(["", "y\ny\n"])("without a terminal, and with %j on stdin, conflicts are an error", async (stdin) => {
  const { exitCode, stdout, stderr, tree } = await clashing().run("", { stdin });
  expect([exitCode, stdout, tree]).toEqual([1, "", MINE]);
  expect(stderr).toBe(`error: 2 files have other content, so nothing was written:
    a
    b
  Use --force to replace them or --skip to keep them.
`);
});

test.each([
  ["--force", 0, ["force a", "force b", "create c"], NEW],
  ["--skip", 0, ["skip a", "skip b", "create c"], { ...NEW, ...MINE }],
  ["--force --dry-run", 0, ["force a", "force b", "create c"], MINE],
  ["--dry-run", 1, ["conflict a", "conflict b", "create c"], MINE],
  ["--force --skip", 2, [], MINE],
])("%s exits %i", async (line, ...expected) => {
  const { exitCode, said, tree } = await clashing().run(line);
  expect([exitCode, said, tree]).toEqual(expected);
});

test.each([
  ["a\nb\n", "a\r\nb\r\n"],
  ["a\r\nb\r\n", "a\nb\n"],
  ["a\nb\n", "a\r\nb\n"],
])("%j, saved as %j, is as it was generated, unless forced", async (made, saved) => {
  const saving = () => generator((files) => files.create("a", made), { a: saved });
  expect(await saving().run()).toMatchObject({ said: ["identical a"], tree: { a: saved } });
  expect(await saving().run("--force")).toMatchObject({ said: ["force a"], tree: { a: made } });
  expect((await saving().run("--revoke")).said).toEqual(["remove a"]);
});

test.each([
  ["\0\n", "\0\r\n"],
  ["a\n", "\ufeffa\r\n"],
])("%j conflicts with %j", async (made, saved) => {
  const { run } = generator((files) => files.create("a", made), { a: saved });
  expect((await run()).error.conflicts).toEqual(["a"]);
  expect((await run("--revoke")).tree).toEqual({ a: saved });
});

test("a link conflicts with a file, and with a link to somewhere else", async () => {
  const { run, cwd } = generator(
    (files) => {
      for (const name of ["file", "link"]) files.link(name, "new");
    },
    { file: "mine" },
  );
  symlinkSync("file", join(cwd, "link"));
  expect((await run()).error.conflicts).toEqual(["file", "link"]);
  expect((await run("--force")).tree).toEqual({ file: "-> new", link: "-> new" });
});

test("the error offers no option that was removed", async () => {
  const { cwd, Generator } = clashing();
  @command("careful")
  @without("force")
  class Careful extends Generator {}
  expect((await runIn(cwd, Careful)).stderr).toContain("\n  Use --skip to keep them.\n");
  expect(await runIn(cwd, Careful, "--force")).toMatchObject({ exitCode: 2, tree: MINE });
});

describe.skipIf(lacks("tmux"))("on a terminal", () => {
  const { env } = program(`import { FileGenerator } from "thrud/generate";
    await start(class extends FileGenerator {
      generate(files) { for (const [name, text] of Object.entries(${JSON.stringify(NEW)})) files.create(name, text); }
    });`);

  async function asked(before = "") {
    const cwd = scratch(MINE);
    const screen = await terminal({ cwd, env });
    screen.enter(`${before} app`);
    await screen.shows("Replace a? (yes, no, all, diff, quit)");
    const outcome = async () => {
      await screen.shows(/\n>$/);
      screen.enter('echo "exit $?"');
      await screen.shows(/exit \d+/);
      return [Number(/exit (\d+)/.exec(screen.screen())[1]), treeOf(cwd)];
    };
    return { ...screen, cwd, outcome };
  }

  test.each([
    ["", "y", [0, { ...NEW, a: MINE.a }]],
    ["YES", "n", [0, { ...NEW, b: MINE.b }]],
    ["n", "all", [0, { ...NEW, a: MINE.a }]],
    ["a", undefined, [0, NEW]],
    ["y", "q", [1, MINE]],
  ])("%j and then %j", async (first, second, expected) => {
    const { enter, shows, outcome } = await asked();
    enter(first);
    if (second) await shows("Replace b?").then(() => enter(second));
    expect(await outcome()).toEqual(expected);
  });

  test.each(["C-c", "C-d"])("%s writes nothing", async (key) => {
    const { enter, shows, press, outcome } = await asked();
    enter("y");
    await shows("Replace b?");
    press(key);
    expect(await outcome()).toEqual([130, MINE]);
  });

  test("diff shows the change and asks again, and so does a wrong answer", async () => {
    const { enter, shows, screen } = await asked("TERM=dumb");
    enter("d");
    await shows(/\+new\nReplace a\?/);
    expect(screen()).toContain("--- a (yours)\n+++ a (generated)\n@@ -1,2 +1,2 @@\n same\n-mine\\x1b[2J\n+new\n");
    enter("yep");
    await shows(/Answer yes, no, all, diff or quit.*\nReplace a\?/);
  });

  test.each([
    ["b", "cannot write b: it was changed meanwhile"],
    ["c", "cannot write c: file already exists"],
  ])("%s, saved while the question waits, is not lost", async (name, message) => {
    const { cwd, enter, screen, outcome } = await asked();
    write(cwd, { [name]: "just saved" });
    enter("all");
    expect(await outcome()).toEqual([1, { ...MINE, [name]: "just saved" }]);
    expect(screen()).toContain(message);
  });
});
