import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../helpers/compilers.js";
import { run, tool } from "../helpers/processes.js";
import { link, project, repository } from "../helpers/scratch.js";

const pages = [
  "README.md",
  ...readdirSync(join(repository, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(repository, page), "utf8");
const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);

test.each([false, true])(
  "every code block compiles, with experimentalDecorators %s",
  async (experimentalDecorators) => {
    const files = {};
    for (const page of pages) {
      // A block that starts with a file's name can be imported by the others on its page.
      for (const [index, code] of [...blocksOf(page, "ts"), ...blocksOf(page, "js")].entries()) {
        const name = /^\/\/ (\S+\.[jt]s)\n/.exec(code)?.[1] ?? `${index}.ts`;
        files[`${page}/${name}`] = code;
      }
    }
    const cwd = project(files);
    for (const name of ["zod", "yaml", "vitest", "esbuild"]) link(cwd, name);
    expect(Object.keys(files).length).toBeGreaterThan(15);
    expect(
      (await compile(cwd, 7, { experimentalDecorators, noEmit: true, skipLibCheck: true, allowJs: true })).stdout,
    ).toBe("");
  },
);

test("the YAML loader of config.md keeps numbers as written", async () => {
  const [loader] = /^const yaml =.*?;$/ms.exec(read("docs/config.md"));
  const cwd = project({
    "app.config.yaml": "release: 1.10\ntoken: 0123\nproxy: false\nname: null",
    "app.ts": `import { command, option, start } from "thrud"; ${loader}
      @command("app", { config: { name: "app", loaders: { ".yaml": yaml } } }) class App {
        @option("--release <v>") release; @option("--token <t>") token; @option("--[no-]proxy <url>") proxy;
        @option("--name <name>") name = "none";
        run() { console.log(JSON.stringify(this)); }
      }
      await start(App);`,
  });
  link(cwd, "yaml");
  const { stdout } = await run([tool("tsx"), "app.ts"], { cwd });
  expect(JSON.parse(stdout)).toEqual({ release: "1.10", token: "0123", proxy: false, name: "none" });
});

test.each([
  ["app.ts", 0, 1],
  ["cloud.ts", 1, 3],
])("the README's %s does what the README shows, in a project from npm init", async (file, index, count) => {
  const cwd = project({ "package.json": '{ "type": "commonjs" }', [file]: blocksOf("README.md", "ts")[index] });
  const sessions = blocksOf("README.md", "console")[index].split("$ npx tsx ").slice(1);
  expect(sessions).toHaveLength(count);
  for (const session of sessions) {
    const [line, ...output] = session.split("\n");
    const { stdout, stderr } = await run([tool("tsx"), ...line.split(" ")], { cwd });
    expect((stdout + stderr).trim()).toBe(output.join("\n").trim());
  }
});

test("the first task file does what its page shows", async () => {
  const cwd = project({ "Thrudfile.ts": blocksOf("docs/tasks.md", "ts")[0] });
  link(cwd, "esbuild");
  const sessions = blocksOf("docs/tasks.md", "console")[0].split("$ thrud ").slice(1);
  expect(sessions).toHaveLength(2);
  for (const [line, ...output] of sessions.map((session) => session.split("\n"))) {
    const { stdout, stderr } = await run(
      [process.execPath, join(cwd, "node_modules/thrud/bin/thrud.js"), ...line.split(" ")],
      { cwd },
    );
    expect((stdout + stderr).trim()).toBe(output.join("\n").trim());
  }
});

test("the tests on the testing page pass, with the config that it gives", async () => {
  const [app, tests] = blocksOf("docs/testing.md", "ts");
  const cwd = project({
    "app.ts": app,
    "app.test.ts": tests,
    "vitest.config.js": blocksOf("docs/testing.md", "js")[0],
  });
  for (const name of ["vitest", "esbuild"]) link(cwd, name);
  expect((await run([tool("vitest"), "run"], { cwd, env: { NO_COLOR: "1" } })).stdout).toContain("3 passed");
});

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(pages)("the links of %s lead somewhere", (page) => {
  const links = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(repository, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README lists every page", () => {
  expect(pages.slice(1).filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});
