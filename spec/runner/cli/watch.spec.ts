import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { until } from "../../helpers/processes.js";
import { freePort, GET, SERVER, survivors } from "../../helpers/services.js";
import { pause, watching } from "../../helpers/watching.js";

const BUILD = `@command("build") @inputs("src", "!src/*.log") @outputs("dist") build() {
    const names = fs.readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".txt")).sort();
    const all = names.map((name) => read("src/" + name)).join("+");
    if (all.includes("bad")) throw new CommandError("bad");
    fs.mkdirSync("dist", { recursive: true });
    fs.writeFileSync("dist/all", all);
    console.log(all);
  }`.replace("fs.readdirSync", 'fs["read" + "dirSync"]');

test.concurrent("each kind of change gives one run, and other files give none", async (context) => {
  const { settled, after, ignores } = watching(context, builder(BUILD, { "src/a.txt": "1" }), "build");
  expect((await settled()).said).toEqual(["1"]);
  expect(await after("echo 2 > src/a.txt")).toEqual(["2"]);
  expect(await after("echo 3 > tmp; mv tmp src/a.txt")).toEqual(["3"]);
  expect(await after("mv src/a.txt src/a.txt~; echo 4 > src/a.txt; rm src/a.txt~")).toEqual(["4"]);
  expect(await after("mkdir -p src/new/deep; echo 5 > src/new/deep/b.txt")).toEqual(["4+5"]);
  expect(await after("echo 6 > src/new/deep/b.txt")).toEqual(["4+6"]);
  expect(await after("rm -r src/new")).toEqual(["4"]);
  expect(await after("mkdir src/empty")).toEqual(["4"]);
  expect(await after("rmdir src/empty")).toEqual(["4"]);
  expect(await after("echo bad > src/a.txt")).toEqual([]);
  expect((await after("for n in $(seq 200); do echo $n > src/a.txt; done")).at(-1)).toBe("200");
  expect((await after("rm -r src; sleep 0.3; mkdir src; echo 7 > src/c.txt")).at(-1)).toBe("7");
  expect(await after("echo 8 > src/c.txt")).toEqual(["8"]);
  await ignores("touch other src/x.log dist/y; mkdir src/node_modules; touch src/node_modules/z Thrudfile.ts");
});

test.concurrent("only stale tasks and plain ones run, for globs, used files and files outside", async (context) => {
  const project = builder(
    `@rule("out/%", "in/%.txt") one({ target, uses }) { uses("later/" + target); made(target); }
    @file("all", ["out/a", "out/b", "../" + outside + "/*.txt"]) all() { made("all"); }
    @command("go") @needs("all", "notes/**/*.md") go() { console.log("go"); }`,
    { "in/a.txt": "", "in/b.txt": "", "notes/a.md": "" },
    'const outside = process.cwd().split("/").at(-1) + "/../" + process.cwd().split("/").at(-1) + "-beside";',
  );
  context.onTestFinished(() => project.edit("rm -r $PWD-beside"));
  await project.edit("mkdir $PWD-beside; touch $PWD-beside/a.txt");
  const { settled, after, ignores } = watching(context, project, "-B go");
  expect((await settled()).said).toEqual(["out/a", "out/b", "all", "go"]);
  expect(await after("touch in/b.txt")).toEqual(["out/b", "all", "go"]);
  expect(await after("mkdir -p later/out; touch later/out/a")).toEqual(["out/a", "all", "go"]);
  expect(await after("mkdir notes/x; touch notes/x/b.md")).toEqual(["go"]);
  expect(await after("touch $PWD-beside/b.txt")).toEqual(["all", "go"]);
  await ignores("touch notes/c.txt in/c.txt");
});

test.concurrent("changes during a run give one more run", async (context) => {
  const project = builder(
    `@command("slow") @inputs("a", "b") async slow() {
      console.log(read("a") + read("b"));
      await this.sh\`touch began; until test -f go; do sleep 0.02; done\`;
    }`,
    { a: "1", b: "1" },
  );
  const { after } = watching(context, project, "slow");
  await until(() => project.has("began"));
  expect(await after("echo 2 > a; sleep 0.2; echo 2 > b; sleep 0.2; touch go")).toEqual(["11", "22"]);
  await project.edit("rm go began; echo 3 > a");
  await until(() => project.has("began"));
  expect(await after("rm b; sleep 0.2; echo 3 > b; touch go")).toEqual(["32", "33"]);
});

test.concurrent("a task that writes among the inputs does not set itself off", async (context) => {
  const project = builder(
    `@command("stamp") stamp() { made("src/stamp", Math.random()); }
    @command("build") @needs("stamp") @inputs(".") @outputs("dist") build() { made("dist/x", Math.random()); }
    @command("format") @needs("build", "dist") format() { made("src/a", read("src/a")); }`,
    { "src/a": "1" },
  );
  const { settled, after } = watching(context, project, "format");
  expect((await settled()).said).toEqual(["src/stamp", "dist/x", "src/a"]);
  expect(await after("printf 2 > src/a")).toEqual(["src/stamp", "dist/x", "src/a"]);
});

test.concurrent("changed code is loaded again, and broken code or a crash is survived", async (context) => {
  const project = builder(
    `@command("go <word>") @needs("in") go(word) {
      if (read("in") === "exit") process.exit(3);
      console.log(text, read("in"), word, process.env.SEEN ?? "fresh");
      process.env.SEEN = "stale";
    }`,
    { "lib.ts": 'export const text = "one";', in: "1" },
    'import { text } from "./lib.js";',
  );
  const { settled, after } = watching(context, project, "go A=1");
  expect((await settled()).said).toEqual(["one 1 A=1 fresh"]);
  expect(await after("sed -i s/one/two/ lib.ts")).toEqual(["two 1 A=1 fresh"]);
  await project.edit("cp lib.ts good; echo '{' >> lib.ts");
  expect((await settled()).stderr).toMatch(/error: .*lib.ts/s);
  expect(await after("cp good lib.ts")).toEqual(["two 1 A=1 fresh"]);
  await project.edit("rm in");
  expect((await settled()).stderr).toContain('needs "in", which is no task or file');
  expect(await after("echo 2 > in")).toEqual(["two 2 A=1 fresh"]);
  await project.edit("echo exit > in");
  expect((await settled()).stderr).toContain("exit code 3");
  expect(await after("echo 3 > in")).toEqual(["two 3 A=1 fresh"]);
  expect(await after("sed -i s/fresh/new/ Thrudfile.ts")).toEqual(["two 3 A=1 new"]);
});

test.concurrent("code that lists files as it loads sees a new one", async (context) => {
  const project = builder(
    `@rule("out/%.o", "src/%.c") compile({ target }) { made(target); }
    @file("app", fs.readdirSync("src").map((name) => "out/" + name.replace(".c", ".o"))) link({ sources }) { made("app", sources); }`,
    { "src/a.c": "" },
  );
  const { settled, after } = watching(context, project, "app");
  await settled();
  expect(await after("touch src/b.c")).toEqual(["out/b.o", "app"]);
  expect(await after("rm src/a.c")).toEqual(["app"]);
  expect(project.read("app")).toBe("out/b.o");
});

test.concurrent.for(["SIGINT", "SIGHUP", "SIGKILL"])(
  "a service restarts only for its own inputs, and ends on %s",
  async (signal, context) => {
    const project = builder(
      `@file("page", "page.in") page() { fs.copyFileSync("page.in", "page"); }
    @command("api") @needs("page") @service({ port: PORT }) async api() { await serve(this); }
    @command("e2e") @needs("api") @inputs("spec") async e2e() { console.log(await get(PORT, read("spec"))); }`,
      { "server.js": SERVER.replace("console.log", ""), "page.in": "one", spec: "" },
      `const PORT = ${await freePort()}; ${GET}`,
    );
    const { settled, after, child, done } = watching(context, project, "e2e");
    const starts = () => project.read("pids").split("\n").length;
    expect([(await settled()).said, starts()]).toEqual([["one"], 1]);
    expect([await after("echo a > spec"), starts()]).toEqual([["one"], 1]);
    expect([await after("echo two > page.in"), starts()]).toEqual([["two"], 2]);
    child.kill(signal);
    expect((await done).signal).toBe(signal);
    expect(await survivors(project)).toBe("");
  },
);

test.concurrent.each([
  ["-w nope", 2, "unknown task"],
  ["-w -n go", 2, "--dry-run"],
  ["-w go --help", 0, "Usage"],
])("thrud %s ends at once", async (line, exitCode, text) => {
  const result = await builder('@command("go") go() {}').thrud(line);
  expect([result.exitCode, result.stdout + result.stderr]).toEqual([exitCode, expect.stringContaining(text)]);
});

test.concurrent("tasks that name no files draw a warning", async (context) => {
  const { settled } = watching(context, builder('@command("go") go() {}'), "go");
  expect((await settled()).stderr).toContain("only their code is watched");
});

test.concurrent("a second signal ends a task that is busy for ever", async () => {
  const project = builder('@command("go") go() { made("pids", process.pid); for (;;); }');
  const { child, done } = project.start("-w go");
  await until(() => project.has("pids"));
  child.kill("SIGINT");
  await pause(300);
  child.kill("SIGINT");
  expect([(await done).signal, await survivors(project)]).toEqual(["SIGINT", ""]);
});

test.concurrent("a module that a task has loaded is never used again once it has changed", async (context) => {
  const project = builder(
    `@file("made.mjs", "in") generate() { fs.writeFileSync("made.mjs", "export default " + read("in")); }
    @command("go") @needs("made.mjs") @inputs("own.mjs", "own.json") async go() {
      const load = async (name) => (await import(process.cwd() + "/" + name)).default;
      console.log(await load("own.mjs"), await load("made.mjs"), require(process.cwd() + "/own.json"));
    }`,
    { "own.mjs": "export default 1", "own.json": "1", in: "1" },
  );
  await project.said("go");
  const { settled, after } = watching(context, project, "--rerun go go");
  expect((await settled()).said).toEqual(["1 1 1"]);
  expect(await after("echo 2 > in")).toEqual(["1 2 1"]);
  expect(await after("sed -i s/1/2/ own.mjs")).toEqual(["2 2 1"]);
  expect(await after("echo 2 > own.json")).toEqual(["2 2 2"]);
});

test.concurrent("a formatter runs once for each edit", async (context) => {
  const project = builder(
    '@command("format") @inputs("src") @outputs("src") format() { made("src/a", read("src/a").toUpperCase()); }',
    { "src/a": "a" },
  );
  const { settled, after } = watching(context, project, "format");
  expect((await settled()).said).toEqual(["src/a"]);
  expect([await after("echo b > src/a"), project.read("src/a"), await after("touch src/b")]).toEqual([
    ["src/a"],
    "B",
    ["src/a"],
  ]);
});

test.concurrent("a build that failed before it named its files is tried again for those beside its sources", async (context) => {
  const project = builder(
    '@file("out", "src/main") out({ uses }) { made("out", JSON.parse(read("src/deep/part"))); uses("src/deep/part"); }',
    { "src/main": "", "src/deep/part": "(" },
  );
  const { settled, after, ignores } = watching(context, project, "out");
  expect((await settled()).said).toEqual([]);
  expect(await after("echo 1 > src/deep/part")).toEqual(["out"]);
  await ignores("touch src/other");
});

test.concurrent("a task that changes its own input each time is stopped with a remedy", async (context) => {
  const project = builder('@command("log") @inputs("log") log() { made("log", Math.random()); }', { log: "" });
  const { child, saw, done } = project.start("-w log");
  context.onTestFinished(() => child.kill() && done);
  await saw("name it in @outputs");
  const last = project.read("log");
  await pause(700);
  expect(project.read("log")).toBe(last);
});

test.concurrent.each([
  ['@command("go") @inputs(".") go() {}', "> said 2>&1"],
  ['@command("go") @needs("missing") go() {}', "> said 2>&1"],
  ["{", "2>&1 | tee said.log > /dev/null"],
])("what it prints into the project starts no run: %s %s", async (members, redirection) => {
  const line = `(echo $BASHPID > .git; exec $THRUD -w go) ${redirection} &
    until grep -qs watching said*; do sleep 0.1; done; sleep 2; kill $(cat .git); wait; grep -c watching said*`;
  expect(await builder(members).edit(line)).toBe("1");
});
