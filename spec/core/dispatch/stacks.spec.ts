import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { executable, run } from "../../helpers/processes.js";
import { tasks } from "../../helpers/runner.js";
import { project, repository } from "../../helpers/scratch.js";

// The program lies where thrud's own entry point does in its package.
const FILE = "my (app)/dist/index.js";
const cwd = project({
  [FILE]: executable(`
    import { readFile } from "node:fs/promises";
    import { table } from "thrud/terminal";
    function fail(error) { throw error; }
    @command("app") class App extends Command {
      @command("plain") plain() { throw new Error("boom"); }
      @command("facts") facts() { [1].map(() => fail(Object.assign(new TypeError("outer", { cause: new Error("inner") }), { code: "E" }))); }
      @command("many") many() { throw new AggregateError([new Error("one"), new Error("two")], "both"); }
      @command("system") system() { return readFile("missing"); }
      @command("misuse") async misuse() { await table(this.context, undefined); }
      @command("raw") raw() { console.log(new Error().stack); }
    }
    await start(App);`),
});

test.each([
  ["plain", /^error: boom\n {4}at \S+plain \(.*index\.js:\d+:\d+\)\n$/],
  [
    "facts",
    /^error: TypeError: outer\n +at .*matching cause[^\n]* \{\n {2}code: 'E',\n {2}\[cause\]: Error: inner\n.*\n\}\n$/s,
  ],
  ["many", /Error: one\n +at \S+many [^\n]*\),\n +Error: two\n +at \S+many /],
  ["system", /^error: ENOENT: no such file or directory, open 'missing' \{\n/],
  ["misuse", /^error: TypeError: [^\n]*\n {4}at \S+misuse /],
])("app %s shows the user's frames alone", async (name, pattern) => {
  for (const flags of [[], ["--enable-source-maps"]]) {
    const { exitCode, stderr } = await run(["node", ...flags, FILE, name], { cwd });
    expect({ exitCode, stderr }).toEqual({ exitCode: 1, stderr: expect.stringMatching(pattern) });
    expect(stderr).not.toContain(repository);
    expect(stderr).not.toContain("node:");
  }
});

test("a task's error keeps the frames in a dist/index.js of the user's", async () => {
  const { thrud } = tasks('import { fail } from "lib"; export default class { @command("go") go() { fail(); } }', {
    "node_modules/lib/package.json": '{ "name": "lib", "type": "module", "exports": "./dist/index.js" }',
    "node_modules/lib/dist/index.js": 'export function fail() { throw new Error("boom"); }',
  });
  const { stderr } = await thrud("go");
  expect(stderr).toMatch(/Error: boom\n +at fail \(.*lib\/dist\/index\.js:1:\d+\)\n +at .*Thrudfile\.ts:2:\d+\)\n$/);
});

test("a stack through thrud leads to lines of its source, which the map holds", async () => {
  const { stdout } = await run(["node", "--enable-source-maps", FILE, "raw"], { cwd });
  const [, source, line] = /\/(src\/core\/dispatch\/perform\.ts):(\d+)/.exec(stdout);
  const map = JSON.parse(readFileSync(join(repository, "dist/index.js.map"), "utf8"));
  expect(map.sourcesContent[map.sources.indexOf(`../${source}`)].split("\n")[line - 1]).toContain(
    "callMethod(instance",
  );
});
