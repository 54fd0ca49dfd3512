import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, TYPESCRIPTS } from "../../helpers/compilers.js";
import { link, project, repository } from "../../helpers/scratch.js";

const source = readFileSync(new URL("fixtures/checked.ts", import.meta.url), "utf8");
const expected = source.split("\n").flatMap((line, index) => {
  const words = /@ts-expect-error (.*)/.exec(line)?.[1];
  return words ? [[index + 2, words]] : [];
});

const setups = Object.keys(TYPESCRIPTS).flatMap((version) => [
  [version, false],
  [version, true],
]);

test.each(setups)(
  "TypeScript %s, experimentalDecorators %s: each mistake is a readable error",
  async (version, experimentalDecorators) => {
    const cwd = project({ "marked.ts": source, "bare.ts": source.replaceAll("@ts-expect-error", "") });
    for (const name of ["zod", "valibot"]) link(cwd, name);
    const { stdout } = await compile(cwd, version, { experimentalDecorators, noEmit: true, skipLibCheck: true });
    const errors = stdout.split(/\n(?=\S)/).filter(Boolean);

    expect(errors.filter((error) => !error.startsWith("bare.ts"))).toEqual([]);
    for (const [line, words] of expected) {
      expect(errors.filter((error) => error.startsWith(`bare.ts(${line},`)).join()).toContain(words);
    }
  },
);

test("the public types have no any", () => {
  const folder = join(repository, "dist/types");
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".d.ts"));
  const code = (name) => readFileSync(join(folder, name), "utf8").replace(/\/\*.*?\*\//gs, "");
  expect(files).toContain("index.d.ts");
  expect(files.filter((name) => /\bany\b/.test(code(name)))).toEqual([]);
});
