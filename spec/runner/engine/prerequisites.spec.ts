import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

/** A package's build, which copies its source and nothing of the packages that it needs. */
const library = (name, ...decorators) =>
  `@command("${name}") ${decorators.join(" ")} @inputs("${name}.src") @outputs("${name}.out")
  ${name}() { made("${name}.out", read("${name}.src").split("#")[0]); }`;
const TEST = `@command("test") @needs("ui") @inputs("spec") test() { console.log("test"); }`;
const SOURCES = { "core.src": "1", "mid.src": "1", "ui.src": "1", spec: "" };

test.concurrent.each([
  ["tasks that name each other", [library("mid", '@needs("core")'), library("ui", '@needs("mid")')]],
  ["a plain task", ['@command("mid") @needs("core") mid() {}', library("ui", '@needs("mid")')]],
  [
    "a task without outputs",
    ['@command("mid") @needs("core") @inputs("mid.src") mid() {}', library("ui", '@needs("mid")')],
  ],
  ["the producer of a needed file", [library("mid", '@needs("core")'), library("ui", '@needs("mid.out")')]],
  ["the producer of an input", [library("ui", '@inputs("core.out")')]],
  ["a plain task that invokes it", ['@command("ui") ui() { return this.invoke("core"); }']],
  ["a plain task that executes it", ['@command("ui") ui() { return this.execute("core"); }']],
  [
    "a deeper plain task that invokes it",
    ['@command("mid") mid() { return this.invoke("core"); }', library("ui", '@needs("mid")')],
  ],
  ["a plain task that needs the file", ['@command("mid") @needs("core.out") mid() {}', library("ui", '@needs("mid")')]],
  [
    "a task that invokes it",
    ['@command("ui") @inputs("ui.src") @outputs("ui.out") async ui() { await this.invoke("core"); made("ui.out"); }'],
  ],
])("a test is stale when a library's output changes, below %s", async (_, between) => {
  const { said, edit } = builder([library("core"), ...between, TEST].join("\n"), SOURCES);
  expect(await said("test")).toContain("test");
  const idle = between.join().includes("execute") ? ["core.out"] : [];
  expect(await said("test")).toEqual(idle);
  await edit("printf 2 > core.src");
  expect(await said("test")).toContain("test");
  expect(await said("test")).toEqual(idle);
  await edit("printf '2#comment' > core.src");
  expect(await said("test")).not.toContain("test");
});

test.concurrent("a test runs again after an install two steps below it, and says why", async () => {
  const { said, edit } = builder(
    `@command("install") @inputs("lock") @outputs("vendor/node_modules") install() { made("vendor/node_modules/dep/v", read("lock")); }
    ${library("ui", '@needs("install")')} ${TEST}`,
    { ...SOURCES, lock: "1" },
  );
  await said("test");
  await edit("echo 2 > lock");
  expect(await said("ui")).toEqual(["vendor/node_modules/dep/v", "ui.out"]);
  expect(await said("-n test")).toEqual(["would run test (the prerequisites of ui changed)"]);
});

test.concurrent("an edit to a target two steps below counts", async () => {
  const { said, edit } = builder(
    `@file("core.out", "core.src") core() { made("core.out", "1"); } ${library("ui", '@needs("core.out")')} ${TEST}`,
    SOURCES,
  );
  await said("test");
  await edit("echo mine > core.out");
  expect(await said("test")).toEqual(["ui.out", "test"]);
});

test.concurrent.each(['@inputs("mid.out")', '@needs("mid.out") @inputs("spec")'])(
  "a mere producer counts by the bytes of the file that is read: %s",
  async (decorators) => {
    const { said, edit } = builder(
      `${library("core")}
    @command("mid") @needs("core") @inputs("mid.src") @outputs("mid.out", "mid.log")
    mid() { made("mid.out", read("mid.src")); made("mid.log", read("core.out")); }
    @command("test") ${decorators} test() { console.log("test"); }`,
      SOURCES,
    );
    await said("test");
    await edit("echo 2 > core.src");
    expect(await said("test")).toEqual(["core.out", "mid.out", "mid.log"]);
    await edit("echo 2 > mid.src");
    expect(await said("test")).toEqual(["mid.out", "mid.log", "test"]);
  },
);

test.concurrent("a test stays stale if an output two steps below it changes while it runs, but not afterwards", async () => {
  const { said, thrud } = builder(
    `${library("core")} ${library("ui", '@needs("core")')}
    ${TEST.replace("console", 'if (process.env.EDIT) fs.writeFileSync("core.out", "meanwhile"); console')}
    @command("later") async later() { await this.sh\`sleep 0.05; echo afterwards > core.out\`; }`,
    SOURCES,
  );
  expect((await thrud("test", { env: { EDIT: "1" } })).stderr).toContain('core.out changed while "test" ran');
  expect(await said("test later")).toEqual(["core.out", "test"]);
  expect(await said("test")).toEqual(["core.out"]);
});

test.concurrent("an absolute path through a link to the project finds its producer", async () => {
  const { said, edit, cwd } = builder(
    `${library("core")} @command("pack") @inputs(process.env.PROJECT + "/core.out") pack() { console.log("pack"); }`,
    SOURCES,
  );
  await edit('ln -s "$PWD" "$PWD.link"');
  try {
    expect(await said("pack", { env: { PROJECT: `${cwd}.link` } })).toEqual(["core.out", "pack"]);
  } finally {
    await edit('rm "$PWD.link"');
  }
});

const STASH = "cp core.src saved; echo stashed > core.src; cp saved core.src";
const SOURCES_ONLY = '@command("core") @inputs("core.src") core() {}';
const during = (needs) =>
  `@command("test") @needs("${needs}") @inputs("spec") async test() { console.log("test"); await this.sh\`sh -c \${process.env.DURING ?? ":"}\`; }
  @command("die") @needs("test") die() { process.kill(process.pid, "SIGKILL"); }`;

test.concurrent.each(["core", "ui"])(
  "a source that is stashed below %s while a test runs leaves it stale",
  async (name) => {
    const { said, thrud } = builder(`${SOURCES_ONLY} ${library("ui", '@needs("core")')} ${during(name)}`, SOURCES);
    await said(name);
    expect((await thrud("test", { env: { DURING: STASH } })).stderr).toContain('core.src changed while "test" ran');
    expect([await said("test"), await said("test")]).toEqual([["test"], []]);
  },
);

test.concurrent("a change far below a task is not forgotten when the runner is killed afterwards", async () => {
  const { said, thrud } = builder(`${library("core")} ${library("ui", '@needs("core")')} ${during("ui")}`, SOURCES);
  expect((await thrud("die", { env: { DURING: "echo broken > core.out" } })).signal).toBe("SIGKILL");
  expect(await said("core")).toEqual(["core.out"]);
  expect([await said("test"), await said("test")]).toEqual([["test"], []]);
});

test.concurrent.each([
  ['@inputs("src")', "mkdir src/empty", "touch other"],
  ['@inputs("src", "!src/*.log")', "touch src/b", "touch src/a.log"],
  ['@inputs("src", { gitignore: true })', "touch src/b", "touch src/a.log"],
])("the %s of an invoked task means the same for its caller", async (declaration, counts, doesNot) => {
  const { said, edit } = builder(
    `@command("inner") ${declaration} inner() { console.log("inner"); }
    @command("outer") @inputs("spec") outer() { return this.invoke("inner"); }`,
    { spec: "", "src/a": "", ".gitignore": "*.log" },
  );
  await edit("git init -q; $THRUD outer");
  await edit(doesNot);
  expect(await said("-n outer")).toEqual([]);
  await edit(counts);
  expect([await said("outer"), await said("-n outer")]).toEqual([["inner"], []]);
});
