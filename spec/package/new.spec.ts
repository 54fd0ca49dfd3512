import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { consumer, succeed } from "../helpers/installed.js";
import { lacks, run } from "../helpers/processes.js";
import { scratch, write } from "../helpers/scratch.js";
import { terminal } from "../helpers/terminal.js";

const project = join(scratch(), "My Tool");
const elsewhere = scratch({ "package.json": "{}" });
const env = { PATH: `${elsewhere}/node_modules/.bin:${process.env.PATH}` };

beforeAll(async () => {
  const maker = consumer({});
  await succeed(maker, "node_modules/.bin/thrud", "--new", project);
  // The project must not need the thrud that made it.
  rmSync(maker, { recursive: true });
  await succeed(project, "npm", "install");
  await succeed(project, "npm", "run", "build");
  await succeed(project, "npm", "pack");
  await succeed(elsewhere, "npm", "install", join(project, "my-tool-0.1.0.tgz"));
});

test("it installs as one package, which runs and has help", async () => {
  expect(readdirSync(join(elsewhere, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["my-tool"]);
  const said = (...words) => run(["my-tool", ...words], { env });
  expect(await said("greet", "you", "-v")).toMatchObject({
    exitCode: 0,
    stdout: "Hello, you!\n",
    stderr: "Greeting you\n",
  });
  expect((await said("--version")).stdout).toBe("0.1.0\n");
  expect((await said("help", "greet")).stdout).toContain("Usage: my-tool greet [options] <name>");
  expect(await said("gret")).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('Did you mean "greet"?') });
});

test.skipIf(lacks("tmux"))("Tab completes its commands and flags", async () => {
  const { enter, shows } = await terminal({ cwd: elsewhere, env });
  enter(`eval "$(my-tool completion bash)"; echo set''up`);
  await shows("setup");
  enter("my-tool gr\t--lo\tyou");
  await shows("HELLO, YOU!");
});

test("the installed program keeps its compiled code", async () => {
  const HOME = scratch();
  expect((await run(["my-tool", "--version"], { env: { ...env, HOME, XDG_CACHE_HOME: "" } })).stdout).toBe("0.1.0\n");
  expect(readdirSync(join(HOME, ".cache/thrud"))).toEqual([expect.stringMatching(/^my-tool/)]);
});

test("its tests pass, and fail when the program is wrong", async () => {
  expect(await succeed(project, "npm", "test")).toMatch(/pass 2\n/);
  const npmTest = () => run(["npm", "test"], { cwd: project, env: process.env });
  write(project, { "spec/deep/more.spec.ts": 'throw new Error("it was found");' });
  expect(await npmTest()).toMatchObject({ exitCode: 1, stdout: expect.stringContaining("it was found") });
  write(project, { "spec/deep/more.spec.ts": 'export const count: number = "one";' });
  expect(await npmTest()).toMatchObject({ exitCode: 2, stdout: expect.stringContaining("TS2322") });
});
