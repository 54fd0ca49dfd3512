import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { program, run, shell } from "../../helpers/processes.js";

const ABOVE = `import { level } from "./lib/level.ts"; import { plain } from "./lib/plain.js"; import data from "./data.json";
  import { shared } from "shared"; import { packaged } from "packaged"; const CONSTANT = "constant1";`;
const MEMBERS = `
  // remark1
  @file("out", "in") @needs("before") out() {
    made("out", "body1", /* remark1 */ CONSTANT, level, plain, data.text, shared, packaged, this.helper(), this.called(), import.meta.url);
  }
  helper() { return "helper1"; }
  @command("before") before() { return "prerequisite1"; }
  @command("called") called() { return "called1"; }
  @command("other") async other() { await import("./lib/late.js"); await this.invoke("called"); return "other1"; }`;
const FILES = {
  in: "",
  "lib/level.ts": '/** remark1 */ export const level: string = "typed1";',
  "lib/plain.js": 'export { plain } from "./deeper.js";',
  "lib/deeper.js": 'export const plain = "deeper1";',
  "lib/late.js": '"late1";',
  "data.json": '{ "text": "json1" }',
  "workspace/package.json": '{ "type": "module", "exports": { "import": "./main.js" } }',
  "workspace/main.js": 'export const shared = "workspace1";',
  "node_modules/packaged/index.js": 'exports.packaged = "package1";',
};

async function built(members = MEMBERS, files = {}) {
  const project = builder(members, { ...FILES, ...files }, ABOVE);
  await project.edit("ln -s ../workspace node_modules/shared");
  await project.said("out");
  const change = (word) =>
    project.edit(`sed -i s/${word}1/${word}2/ Thrudfile.ts data.json {lib,workspace,node_modules/packaged}/*.?s`);
  return { ...project, change };
}

test.concurrent.each([
  ["body", "Thrudfile.ts"],
  ["constant", "Thrudfile.ts"],
  ["helper", "Thrudfile.ts"],
  ["called", "Thrudfile.ts"],
  ["prerequisite", "Thrudfile.ts"],
  ["json", "Thrudfile.ts"],
  ["typed", "lib/level.ts"],
  ["deeper", "lib/deeper.js"],
  ["workspace", "workspace/main.js"],
])("a change of the %s is one of the code in %s", async (word, file) => {
  const { said, change } = await built();
  await change(word);
  expect(await said("-n out")).toContain(`would run out (the code in ${file} changed)`);
  expect([await said("out"), await said("out")]).toEqual([["out"], []]);
});

test.concurrent.each(["remark", "other", "late", "package"])("a change of the %s rebuilds nothing", async (word) => {
  const { said, change } = await built();
  await change(word);
  expect(await said("out")).toEqual([]);
});

test.concurrent.each([
  'this["oth" + "er"]()',
  "const { other } = this; other()",
  "((task) => task.other())(this)",
  'await this.execute("other")',
  'await this.invoke("other")',
])("another task's body counts where the code has: %s", async (call) => {
  const { said, change } = await built(`
    @file("out", "in") async out() { ${call}; made("out"); }
    @command("other") other() { return "other1"; }`);
  await change("other");
  expect(await said("out")).toEqual(["out"]);
});

test("a checkout that has moved is fresh", async () => {
  const { edit } = await built();
  const moved = 'cp -a . "$PWD.moved" && cd "$PWD.moved" && $THRUD out; rm -r "$PWD"';
  expect(await edit(moved)).toBe("");
});

test("a task file in JavaScript counts with what it imports, and a namespace's file for its own tasks", async () => {
  const taskFile = (target, text) => `import { decorate } from "thrud"; import { file } from "thrud/tasks";
    import { writeFileSync } from "node:fs";
    export default decorate(class { make() { console.log("${target}"); writeFileSync("${target}", ${text}); } }, [],
      { make: [file("${target}", "in")] });`;
  const { said, edit } = builder("", {
    in: "",
    "Thrudfile.js": `import { shared } from "shared"; ${taskFile("root", "shared")}`,
    "thrud/side.js": taskFile("aside", '"side1"'),
    "workspace/package.json": FILES["workspace/package.json"],
    "workspace/main.js": FILES["workspace/main.js"],
  });
  await edit("rm Thrudfile.ts; ln -s ../workspace node_modules/shared; $THRUD root aside");
  await edit("sed -i s/workspace1/workspace2/ workspace/main.js");
  expect(await said("root aside")).toEqual(["root"]);
  await edit("sed -i s/side1/side2/ thrud/side.js");
  expect(await said("root aside")).toEqual(["aside"]);
});

test("in an ordinary program, the program's file is the code", async () => {
  const place = program(
    `import { writeFileSync } from "node:fs"; import { file } from "thrud/tasks"; const TEXT = "first";
    @command("app") class App { @command("make") @file("out", "in") make() { console.log(TEXT); writeFileSync("out", TEXT); } }
    await start(App);`,
    { in: "" },
  );
  const make = async () => (await run(["app", "make"], place)).stdout;
  expect([await make(), await make()]).toEqual(["first\n", ""]);
  await shell("sed -i s/first/second/ bin/app", place);
  expect(await make()).toBe("second\n");
});

test("a TypeScript file that a plain prerequisite rewrites counts at once for the task that imports it", async () => {
  const { said, read } = builder(
    `@command("generate") generate() { fs.writeFileSync("version.ts", "export default " + process.env.V); }
    @file("out") @needs("generate") async out() { made("out", (await import("./version.js")).default); }`,
    { "version.ts": "export default 1" },
  );
  for (const V of ["1", "2", "3"]) {
    await said("out", { env: { V } });
    expect(read("out")).toBe(V);
  }
});

test("a file that is required under another name counts", async () => {
  const { said, edit } = builder(
    '@command("show") @inputs() show() { console.log(load("./v.json")); }',
    { "v.json": "1" },
    'import { createRequire } from "node:module"; const load = createRequire(import.meta.url);',
  );
  await said("show");
  await edit("echo 2 > v.json");
  expect([await said("show"), await said("show")]).toEqual([["2"], []]);
});
