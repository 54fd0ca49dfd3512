import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { words } from "../../helpers/commands.js";
import { compile, TYPESCRIPTS } from "../../helpers/compilers.js";
import { run, tool } from "../../helpers/processes.js";
import { project } from "../../helpers/scratch.js";

const files = { "app.ts": readFileSync(new URL("fixtures/reflected.ts", import.meta.url), "utf8") };

describe.each(Object.keys(TYPESCRIPTS))("with the types that TypeScript %s emits", (version) => {
  const cwd = project(files);
  const app = (line) => run(["node", "app.js", ...words(line)], { cwd });
  beforeAll(async () => {
    const options = { experimentalDecorators: true, emitDecoratorMetadata: true, skipLibCheck: true };
    expect((await compile(cwd, version, options)).stdout).toBe("");
  });

  test.each([
    ["3 --dry-run -p 80 -vv", { dryRun: true, port: 80, verbose: 2, tag: [], size: 3 }],
    [
      "3 --port=1 --since 2030-01-31 --tag a --loose 1",
      { port: 1, since: "2030-01-31T00:00:00.000Z", tag: ["a"], loose: "1" },
    ],
    ["scale 1 2.5 yes 3", ["1", 2.5, true, 3]],
  ])("%j gives %j", async (line, values) => {
    expect(JSON.parse((await app(line)).stdout)).toMatchObject(values);
  });

  test.each([
    ["scale a b yes", 2, 'invalid value "b" for <count>'],
    ["scale a 1 yes 1.5", 2, "whole number"],
    ["scale a 1 maybe", 2, "Expected true or false"],
    ["vague", 1, "Vague.what: the emitted type does not say what this field is"],
  ])("%j fails", async (line, exitCode, text) => {
    expect(await app(line)).toMatchObject({ exitCode, stderr: expect.stringContaining(text) });
  });
});

test("without emitted types, nothing is guessed", async () => {
  const { exitCode, stderr } = await run([tool("tsx"), "app.ts", "1"], { cwd: project(files) });
  expect(exitCode).toBe(1);
  expect(stderr).toContain("App.dryRun: the emitted type does not say");
});
