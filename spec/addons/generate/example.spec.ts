import { join } from "node:path";
import { expect, test } from "vitest";
import { words } from "../../helpers/commands.js";
import { compile } from "../../helpers/compilers.js";
import { run, tool } from "../../helpers/processes.js";
import { example } from "../../helpers/scratch.js";
import { treeOf } from "./support.js";

test("the example type-checks", async () => {
  expect((await compile(example("generator"), 7, { noEmit: true, noImplicitOverride: true })).stdout).toBe("");
});

test("the example adds a page that works, and takes it out again", async () => {
  const cwd = join(example("generator"), "site");
  const scaffold = (line) => run([tool("tsx"), "../scaffold.ts", ...words(line)], { cwd });
  const before = treeOf(cwd);
  expect(JSON.parse((await scaffold("page about --json")).stdout)).toEqual([
    { path: "src/components/about/about.css", status: "create" },
    { path: "src/components/about/about.js", status: "create" },
    { path: "src/components/index.js", status: "update" },
    { path: "src/routes.js", status: "update" },
  ]);
  const page = await run(["node", "src/main.js", "/about"], { cwd });
  expect(page.stdout).toBe('<section class="about">\n  <p>/about</p>\n</section>\n');
  expect((await scaffold("page about --revoke")).exitCode).toBe(0);
  expect(treeOf(cwd)).toEqual(before);
});
