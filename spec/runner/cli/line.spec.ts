import { describe, expect, test } from "vitest";
import { lacks } from "../../helpers/processes.js";
import { THRUD, tasks } from "../../helpers/runner.js";
import { write } from "../../helpers/scratch.js";
import { terminal } from "../../helpers/terminal.js";

const { cwd, thrud, said } = tasks(
  `class Base extends Tasks {
    @option("-v, --verbose") verbose = false;
    log(...parts) { console.log([this.context.path.slice(1).join(":"), ...parts, this.verbose && "verbose"].filter(Boolean).join(" ")); }
  }
  @command("db", { default: "status", group: "Data" }) class Db extends Base {
    @command("status") status() { this.log(); }
    @command("build") build() { this.log(); }
    @command("migrate [version]") @desc("Migrate") @needs("build", ":build", "lint") migrate(version) { this.log(version); }
  }
  @command("tasks", { subcommands: [Db], default: "test" })
  export default class extends Base {
    @command("build") @desc("Compile") @option("--target <t>") build({ target }) { this.log(target); }
    @command("test") @desc("Test") @needs("build") @option("--watch") test({ watch }) { this.log(watch && "watch"); }
    @command("lint") lint() { this.log(); }
    @command("greet <who> [how]") greet(who, how) { this.log(who, how, process.env.A); }
    @command("twice") @needs("greet[a]", "greet[b]", "greet[a]") twice() {}
    @command("exec [words...]", { passthrough: true }) exec(words) { this.log(...words); }
    @command("wrap -- [tail...]") wrap(tail) { this.log(...tail); }
    @command("place") @option("--out <p>", { type: "path" }) place({ out }) { this.log(this.context.cwd, process.cwd(), out); }
    @command("key") @option("--key <k>", { required: true }) key() {}
    @command("locked") @needs("build", "key") locked() {}
    @file("out/x") @desc("Make x") x() { this.log(); }
  }`,
  { "sub/folder/file": "" },
);

test.each([
  ["", ["build", "test"]],
  ["test build test", ["build", "test"]],
  ["db", ["db:status"]],
  ["db lint", ["db:status", "lint"]],
  ["db:migrate 3", ["db:build", "build", "lint", "db:migrate 3"]],
  ["db migrate[3] lint", ["db:build", "build", "lint", "db:migrate 3"]],
  ["db -v status", ["db:status verbose"]],
  ["greet lint lint", ["greet lint", "lint"]],
  ["greet a b greet[c\\,d,lint] greet a b", ["greet a b", "greet c,d lint"]],
  ["greet A=1", ["greet A=1"]],
  ["greet a A=1 b", ["greet a b 1"]],
  ["A=2 greet a", ["greet a 2"]],
  ["twice", ["greet a", "greet b"]],
  ["test --watch build --target es", ["build es", "test watch"]],
  ["test -v lint", ["build verbose", "test verbose", "lint"]],
  ["lint test -- -v --target es --watch", ["lint verbose", "build es verbose", "test watch verbose"]],
  ["-- lint build -- -v", ["lint verbose", "build verbose"]],
  ["-- --watch", ["build", "test watch"]],
  ["greet -- a -v -- -b", ["greet a -b verbose"]],
  ["exec ls -l lint -- x", ["exec ls -l lint -- x"]],
  ["wrap -- -v -- a --b", ["wrap a --b verbose"]],
  ["out/x", ["out/x"]],
  ["greet a out/x", ["greet a", "out/x"]],
  ["--dependants build -- --key k", ["build", "test", "db:build", "lint", "db:migrate"]],
  ["-n test", ["would run build (needed by test)", "would run test (asked for)"]],
])("thrud %s", async (line, expected) => {
  expect(await said(line)).toEqual(expected);
});

test.each([
  ["build biuld", 'unknown task "biuld"\n  Did you mean "build"'],
  ["migrate", 'Did you mean "db:migrate"?'],
  ["db nope", 'unknown command "nope" for "thrud db"'],
  ["build greet", "missing argument <who>"],
  ["build greet[a,b,c]", 'unexpected argument "c"'],
  ["build test --wach", 'Did you mean "--watch"?\n  Run "thrud help test"'],
  ["build -- --watch", 'unknown option "--watch" for "thrud build"\n  Run "thrud help build"'],
  ["lint build -- --watch", '"--watch": no task of this run has it'],
  ["locked -- --kye k", 'Did you mean "--key"?'],
  ["build -- --target", '"--target" needs a value'],
  ["build -- stray", 'unexpected argument "stray"'],
  ["build --target a build --target b", "named twice with different options"],
  ["locked", 'missing option "--key" for "thrud key"'],
  ["--target es test", "go after its name"],
  ["build -n", "before the first task"],
  ["-j 0", "1 or more"],
  ["-C nowhere", "there is no folder"],
  ["-f nothing.ts", "there is no task file"],
])("thrud %s is refused before anything runs", async (line, text) => {
  expect(await thrud(line)).toMatchObject({ exitCode: 2, stdout: "", stderr: expect.stringContaining(text) });
});

test.each([
  ["-T", /^build +Compile\ntest +Test \(default\)\ndb:migrate \[version\] +Migrate\nout\/x +Make x\n$/],
  ["-T MIG", /^db:migrate \[version\] +Migrate\n$/],
  ["--all", /^lint$/m],
  ["--group data", /^db:status +\(default\)\ndb:build\ndb:migrate.*\n$/],
  ["help", /--keep-going.*Tasks:\n {2}build +Compile/s],
  ["help db:migrate", /Usage: thrud db migrate \[options\] \[version\]/],
  ["build greet --help", /^Usage: thrud greet/],
  ["test -- --help", /Usage: thrud test/],
  ["build --target a --explain-options", /--target = "a"/],
  ["-W db:migrate", /^\/.*\/Thrudfile.ts:9\n$/],
  ["-W out/x", /Thrudfile.ts:23\n$/],
  ["--graph test", /^build\ntest\n {2}build\n$/],
  ["--graph dot twice", /^digraph tasks \{.*"twice" -> "greet\[b\]";\n\}\n$/s],
  ["build help", /Usage: thrud \[options\]/],
  ["--version", /^\d+\.\d+\.\d+\n$/],
])("thrud %s answers", async (line, stdout) => {
  expect(await thrud(line)).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(stdout), stderr: "" });
});

test("--graph json has every task, even one whose options are missing", async () => {
  expect(JSON.parse((await thrud("--graph json")).stdout).tasks).toContainEqual({
    name: "locked",
    needs: ["build", "key"],
  });
});

test("a task runs in the task file's folder, and knows where the user stood", async () => {
  const expected = [`place ${cwd}/sub/folder ${cwd} ${cwd}/sub/folder/x`];
  expect(await said("place --out x", { cwd: `${cwd}/sub/folder` })).toEqual(expected);
  expect(await said(`-C ${cwd}/sub/folder place --out x`, { cwd: "/" })).toEqual(expected);
});

test("the file of -f is looked for from the folder of -C", async () => {
  const other = tasks('export default class extends Tasks { @command("which") which() { console.log("other"); } }');
  expect(await said(`-C ${other.cwd} -f Thrudfile.ts which`)).toEqual(["other"]);
  expect(await said(`-f ${other.cwd}/Thrudfile.ts -C sub which`)).toEqual(["other"]);
  expect(await said(["completion", "bash", "--", `thrud -C ${other.cwd} -f Thrudfile.ts whi`, "whi"])).toEqual([
    "which",
  ]);
});

test("a file of -f that is only where the user stands is still used, with a warning", async () => {
  expect(await thrud("-C sub -f Thrudfile.ts place")).toMatchObject({
    exitCode: 0,
    stderr: `warning: there is no ${cwd}/sub/Thrudfile.ts, so ${cwd}/Thrudfile.ts is used. Give -f its whole path.\n`,
  });
});

describe.skipIf(lacks("tmux"))("Tab", () => {
  test("completes task names and their flags", async () => {
    write(cwd, { "bin/thrud": `#!/bin/sh\nexec ${THRUD} "$@"` });
    const session = await terminal({ cwd, env: { PATH: `${cwd}/bin:${process.env.PATH}` } });
    session.enter('eval "$(thrud completion bash)"');
    session.enter("thrud --dry\tdb:mi\tte\t--wa\t");
    await session.shows("would run test");
    expect(session.screen()).toContain("thrud --dry-run db:migrate test --watch");
  });
});
