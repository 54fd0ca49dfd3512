import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { referencePage } from "../../scripts/reference.js";
import { screenshot } from "../../scripts/screenshot.js";
import { run } from "../helpers/processes.js";
import { repository } from "../helpers/scratch.js";

const read = (name) => readFileSync(join(repository, name), "utf8");

test.each([
  ["docs/reference.md", referencePage],
  ["docs/help.svg", screenshot],
])("%s is what npm run docs writes", (name, generate) => {
  expect(read(name)).toBe(generate());
});

test("the reference has every value that an entry point exports", async () => {
  const entries = Object.entries(JSON.parse(read("package.json")).exports).filter(([, entry]) => entry.import);
  const imports = entries.map(([path]) => `await import("${path.replace(".", "thrud")}")`);
  const script = `console.log([${imports}].flatMap(Object.keys).join())`;
  const { stdout } = await run([process.execPath, "--input-type=module", "-e", script], { cwd: repository });
  const names = stdout.trim().split(",");
  expect(names).toContain("bundle");
  expect(names.filter((name) => !read("docs/reference.md").includes(`\n### ${name}\n`))).toEqual([]);
});
