// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are the source of task files
import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { run } from "../../helpers/processes.js";
import { THRUD } from "../../helpers/runner.js";
import { project, scratch } from "../../helpers/scratch.js";

const FILES = {
  "lib/typed.ts": "export const said: string = 'typed'; export const one = {};",
  "lib/plain.js": "export const said = 'plain';",
  "lib/data.json": '{ "said": "data" }',
  "lib/broken.ts": 'import "./generated.js"; class {',
  "lib/named.cts":
    'export const said: string = require("./inner.cjs").said + require("node:path").basename(__dirname);',
  "lib/inner.cts": 'export = { said: "inner " };',
  "lib/later.cts": "export const load = (name: string) => import(name); export const fail = () => new Error().stack;",
  "lib/node_modules/kit/package.json": '{ "exports": { "import": "./esm.mjs", "require": "./none.js" } }',
  "lib/node_modules/kit/esm.mjs": "export const said = 'kit';",
  "lib/meta.ts": "export const meta = import.meta; export const load = (name: string) => import(name);",
};
const ABOVE = `import { one } from "./lib/typed.js"; import * as lib from "./lib/meta.js"; import * as named from "./lib/named.cjs";
  import * as common from "./lib/later.cts"; const id = (value) => value;`;

const CASES = [
  ["(({ url }) => url)(import.meta)", "file://~/Thrudfile.ts"],
  ['[import.meta["filename"], lib.meta.dirname].join()', "~/Thrudfile.ts,~/lib"],
  ['import.meta.resolve("./a b.txt")', "file://~/a%20b.txt"],
  ['lib.meta.resolve("kit")', "file://~/lib/node_modules/kit/esm.mjs"],
  ['import.meta.resolve("fs")', "node:fs"],
  ['(await import(id("./lib/plain.js"))).said', "plain"],
  ['(await import(id("./lib/typed.js"))).one === one', "true"],
  ['(await import(`./lib/${id("typed")}.ts`)).one === one', "true"],
  ['(await import(/* any */ "./lib/" + id("typed"))).said', "typed"],
  ['(await import(new URL("lib/typed.ts", import.meta.url))).said', "typed"],
  ['(await import("./lib/typed.ts")).one === one', "true"],
  ['(await import("./lib/typed.ts?again")).one === one', "false"],
  ['(await import("./lib/data.json")).said', "data"],
  ['(await import(id("./lib/data.json"), { with: { type: "json" } })).default.said', "data"],
  ['(await lib.load("kit")).said', "kit"],
  ['(await lib.load("node:os")).EOL.length', "1"],
  [
    'await import(id("./gone.js")).catch((error) => error.code + /\\/[\\w/.-]*/.exec(error.message))',
    "ERR_MODULE_NOT_FOUND~/gone.js",
  ],
  ['await import("./lib/broken.ts").catch((error) => error.message.split("\\n")[0])', "cannot compile ~/lib/broken.ts"],
  ['require(`./lib/${id("data")}.json`) === require("./lib/data.json")', "true"],
  ['require("./lib/typed.ts").one === one', "true"],
  ["named.said", "inner lib"],
  ['(await common.load("./plain.js")).said', "plain"],
  ["/\\((.*):\\d+\\)/.exec(common.fail())[1]", "~/lib/later.cts:1"],
  ['({ import(name) { return "import(a) " + name; } }).import(id("b"))', "import(a) b"],
  ['(null as unknown as typeof import("node:fs") | null)', "null"],
];

test("a task file acts from where it lies, compiled or cached", async () => {
  const body = CASES.map(([code]) => `console.log(String(${code}));`).join("\n");
  const { said, cwd } = builder(`@command("go") async go() { ${body} }`, FILES, ABOVE);
  const expected = CASES.map(([, text]) => text.replaceAll("~", cwd));
  expect([await said("go"), await said("go")]).toEqual([expected, expected]);
});

test("import() sees what a task has written", async () => {
  const { said } = builder(
    `@command("go <n>") async go(n) {
      fs.writeFileSync("made.ts", "export default " + n + " as number"); fs.writeFileSync("made.json", n);
      console.log((await import("./made.js")).default, (await import("./made.json")).default);
    }`,
  );
  expect([await said("go 1"), await said("go 2"), await said("go 3")]).toEqual([["1 1"], ["2 2"], ["3 3"]]);
});

const COMMON = `import { command } from "thrud"; import { Tasks } from "thrud/tasks";
  export default class extends Tasks { @command("go") go() { return this.sh\`echo \${typeof module}\`; } }`;

test.each([
  ["with thrud", project],
  ["without it", scratch],
])("task files may be CommonJS, in a project %s", async (_name, make) => {
  const cwd = make({ "Thrudfile.cts": COMMON, "thrud/side.cts": COMMON });
  expect(await run([THRUD, "go", "side:go"], { cwd })).toMatchObject({ exitCode: 0, stdout: "object\nobject\n" });
});
