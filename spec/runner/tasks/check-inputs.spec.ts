import { describe, expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { lacks, tool } from "../../helpers/processes.js";
import { scratch } from "../../helpers/scratch.js";

const building = (inputs, line) =>
  `@command("build") @inputs(${inputs}) @outputs("dist") async build() { await this.sh\`mkdir -p dist; ${line}\`; }`;

describe.concurrent.skipIf(lacks("strace") || lacks("gcc"))("--check-inputs", () => {
  const typescript = { "src/a.ts": 'export * from "../lib/b.js";', "lib/b.ts": "export const b = 1;" };
  const tsconfig = JSON.stringify({
    files: ["src/a.ts"],
    compilerOptions: { outDir: "dist", rootDir: ".", types: [] },
  });
  test.each([
    ["tsc", tool("tsc"), { ...typescript, "tsconfig.json": tsconfig }, ["lib/b.ts", "package.json", "tsconfig.json"]],
    ["esbuild", `${tool("esbuild")} src/a.ts --bundle --outdir=dist`, typescript, ["lib/b.ts", "package.json"]],
    ["gcc", "gcc -c src/a.c -o dist/a.o", { "src/a.c": '#include "../é b.h"', "é b.h": "" }, ["é b.h"]],
    ["a script", "cd src; ../tool", { "src/a": "", tool: "#!/bin/sh\ncat ../data", data: "" }, ["data", "tool"]],
  ])("lists what %s reads and the task does not declare", async (_, line, files, missing) => {
    const { thrud, edit } = builder(building('"src"', line), files);
    const { exitCode, stderr } = await thrud("--check-inputs build");
    expect(stderr.split("not among its inputs:\n")[1]?.trim().split(/\n\s*/), stderr).toEqual(missing);
    expect(exitCode).toBe(1);
    await edit(`sed -i 's|@inputs("src"|&, ${missing.map((file) => `"${file}"`)}|' Thrudfile.ts`);
    expect(await thrud("--check-inputs build")).toMatchObject({ exitCode: 0 });
  });

  test("leaves out node_modules, what the task wrote first and what a prerequisite made", async () => {
    const { thrud } = builder(
      `@file("made", "seed") make() { made("made", read("seed")); }
      @needs("made") ${building('"src"', "echo > temp; echo > t; mv t moved; cat temp moved made node_modules/x")}`,
      { "src/a": "", seed: "", temp: "", "node_modules/x": "" },
    );
    expect(await thrud("--check-inputs build")).toMatchObject({ exitCode: 0 });
  });

  test("runs a task that is fresh, and counts what the body itself reads", async () => {
    const members = '@command("t") @inputs("a") @cache() async t() { await fs.promises.readFile("b"); }';
    const { thrud } = builder(members, { a: "", b: "" });
    await thrud("t");
    expect(await thrud("--check-inputs t")).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/inputs:\s+b/),
    });
  });

  test("refuses a task without inputs", async () => {
    const { exitCode, stderr } = await builder('@command("t") t() {}').thrud("--check-inputs t");
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining("nothing to check")]);
  });
});

test.concurrent("without strace, --check-inputs says what to install", async () => {
  const { thrud } = builder(building('"src"', "true"), { "src/a": "" });
  const { exitCode, stderr } = await thrud("--check-inputs build", { env: { PATH: scratch() } });
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining("apt install strace")]);
});
