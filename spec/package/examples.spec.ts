import { appendFileSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { connect } from "../addons/mcp/support.js";
import { words } from "../helpers/commands.js";
import { compile } from "../helpers/compilers.js";
import { lacks, run, tool } from "../helpers/processes.js";
import { THRUD } from "../helpers/runner.js";
import { example, link, repository, write } from "../helpers/scratch.js";

const PACKAGES = ["base", "deploy", "plugin-status", "report", "cli"];

function monorepo() {
  const cwd = example("monorepo");
  for (const name of PACKAGES) link(cwd, `@acme/${name}`, join(cwd, "packages", name));
  return cwd;
}

function cBuild() {
  const cwd = example("c-build");
  link(cwd, "cc-tasks", join(cwd, "cc-tasks"));
  return cwd;
}

const tsx = (cwd, line) =>
  run(["node", "--import", join(repository, "node_modules/tsx/dist/loader.mjs"), "-C", "source", ...words(line)], {
    cwd,
  });

test.each([() => example("installer"), monorepo, cBuild])("example %# type-checks", async (make) => {
  expect(
    (await compile(make(), 7, { noEmit: true, noImplicitOverride: true, customConditions: ["source"] })).stdout,
  ).toBe("");
});

test("the installer copies, lists and removes", async () => {
  const cwd = example("installer");
  expect((await tsx(cwd, "app.ts install foo")).stdout).toBe("Installed foo\n");
  expect(readFileSync(join(cwd, "installed/foo/main.sh"), "utf8")).toContain("Hello from foo");
  expect(await tsx(cwd, "app.ts install foo")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("--force"),
  });
  expect((await tsx(cwd, "app.ts install foo --force")).exitCode).toBe(0);
  await tsx(cwd, "app.ts i bar");
  await tsx(cwd, "app.ts remove foo");
  expect((await tsx(cwd, "app.ts list")).stdout).toBe("bar\n");
});

test("the script counts", async () => {
  const cwd = write(example("script"), { a: "one\ntwo\n" });
  expect((await run(["./count.js"], { cwd, input: "a b c" })).stdout).toBe("3 words\n");
  expect((await run(["./count.js", "-u", "lines", "a", "a"], { cwd })).stdout).toBe("4 lines\n");
});

describe("the monorepo", () => {
  const cwd = monorepo();
  test.each([
    ["deploy web --token t --replicas 3 --canary", 0, "start 1 of web in us\nstart 2 of web in us\n"],
    ["deploy web", 2, 'missing option "--token" for "deploy". Ask your team for one.\n'],
    ["report --day 2030-01-31", 0, "reports/eu/2030-01.csv\n"],
    ["report", 2, "Which month? Give --day 2030-01-31, say.\n"],
    ["report --token t", 2, 'unknown option "--token"'],
    ["report -r us", 2, 'unknown option "-r"'],
    ["cli service status web --token t", 0, "3 of web in eu\n"],
    ["cli --token t --region us service grow web --json", 0, '{"region":"us","waves":[6]}\nstart 6 of web in us\n'],
    ["cli service grow api --token t", 0, "start 3 of api in eu\n"],
    ["cli --dry-run stop web --token t", 0, "would stop web in eu\n"],
    ["cli -n prod --region us stop web --token t", 0, "would stop web in us\n"],
    ["cli prod stop web --token t", 2, 'missing option "--region"'],
    ["cli help service", 0, "Count the copies of a service"],
  ])("%s", async (line, exitCode, text) => {
    const result = await tsx(cwd, line.replace(/^\w+/, "packages/$&/main.ts"));
    expect(result.exitCode).toBe(exitCode);
    expect(result.stdout + result.stderr).toContain(text);
  });

  test("its tools serve an agent, under tsx too", async () => {
    const args = ["-C", "source", "packages/cli/main.ts", "mcp"];
    const { client, call } = await connect({ cwd, env: { ACME_TOKEN: "t" }, command: tool("tsx") }, args);
    const { tools } = await client.listTools();
    const answer = await call("service_status", { service: "web", region: "us" }).finally(() => client.close());
    expect(tools.map(({ name }) => name)).toEqual(["service_grow", "service_status"]);
    expect(answer.structuredContent).toEqual({ service: "web", region: "us", copies: 5 });
  });

  test("its Thrudfile compiles the packages, and skips those that are fresh", async () => {
    const cwd = monorepo();
    link(cwd, ".bin/tsc", tool("tsc"));
    const compiled = async () => (await run([THRUD], { cwd })).stderr.match(/^\S+(?= \$ tsc$)/gm);
    expect(await compiled()).toEqual(PACKAGES);
    expect(await compiled()).toBe(null);
    appendFileSync(join(cwd, "packages/report/index.ts"), "export const added = 1;\n");
    expect(await compiled()).toEqual(["report", "cli"]);
    appendFileSync(join(cwd, "packages/base/index.ts"), "export const added = 1;\n");
    expect(await compiled()).toEqual(PACKAGES);
    const report = await run(["node", "packages/report/dist/main.js", "--day", "2030-01-31"], { cwd });
    expect(report.stdout).toBe("reports/eu/2030-01.csv\n");
    const status = await run(["node", "packages/cli/dist/main.js", ...words("service status api --token t")], { cwd });
    expect(status.stdout).toBe("2 of api in eu\n");
  });

  test("its guard passes, until one edit to the base breaks both tools", async () => {
    const edited = monorepo();
    expect((await tsx(edited, "guard.ts")).stdout).toBe("No breaking changes.\n");
    const base = "packages/base/index.ts";
    write(edited, { [base]: readFileSync(join(edited, base), "utf8").replace("-v, --verbose", "--verbose") });
    const stderr =
      "error: these changes would break scripts:\n  deploy: the flag -v of --verbose was removed\n  report: the flag -v of --verbose was removed\n";
    expect(await tsx(edited, "guard.ts")).toMatchObject({ exitCode: 1, stderr });
  });
});

test.skipIf(lacks("cc"))("the C build is incremental, with an added prerequisite and a wrapped task", async () => {
  const cwd = cBuild();
  const built = async (line) => {
    const { stderr, stdout } = await run([THRUD, line], { cwd });
    return [stderr.match(/(?<=-o build\/)\S+|-fsyntax-only/g), stdout];
  };
  expect(await built("test")).toEqual([
    ["greet.o", "main.o", "program", "-fsyntax-only"],
    "Hello, world!\nThe program ran.\n",
  ]);
  expect(await built("build")).toEqual([["-fsyntax-only"], ""]);
  utimesSync(join(cwd, "src/main.c"), new Date(), new Date());
  expect(await built("build")).toEqual([["main.o", "program", "-fsyntax-only"], ""]);
  write(cwd, { "src/unused.h": "" });
  expect(await built("build")).toEqual([["-fsyntax-only"], ""]);
  appendFileSync(join(cwd, "src/greet.h"), "/* edited */\n");
  expect(await built("build")).toEqual([["greet.o", "main.o", "program", "-fsyntax-only"], ""]);
});
