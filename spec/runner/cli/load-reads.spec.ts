import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { until } from "../../helpers/processes.js";
import { TASK_IMPORTS } from "../../helpers/runner.js";
import { scratch } from "../../helpers/scratch.js";

const BUILD = '@command("build") @inputs("src") build() { console.log("build"); }';
const IMPORTS = `import nodeFs, { createReadStream, existsSync, readFile, readFileSync } from "node:fs";
  import promises, { readFile as readAsync } from "node:fs/promises";
  import { promisify } from "node:util";`;
const loading = (code, files = {}, members = BUILD) => builder(members, { src: "", ...files }, `${IMPORTS}\n${code}`);

/** The reason that each change gives for running `build` again, or "" for none. */
async function reasons({ said, edit }, changes, task = "build") {
  const found = [];
  for (const change of changes) {
    await said(task);
    await edit(change);
    found.push((await said(`-n ${task}`)).join().replace(/^would run \S+ \((.*)\)$/, "$1"));
  }
  return found;
}
const changed = (name) => `the code in ${name} changed`;

test("a file counts in whichever way it is read", async () => {
  const forms = {
    default: 'nodeFs.readFileSync("default")',
    named: 'readFileSync("named", "utf8")',
    namespace: 'fs.readFileSync(new URL("namespace", import.meta.url))',
    required: 'require("fs").readFileSync(Buffer.from("required"))',
    callback: 'await promisify(readFile)("callback")',
    promise: 'await readAsync("promise")',
    handle: 'const handle = await promises.open("handle"); await handle.readFile(); await handle.close()',
    descriptor: 'readFileSync(fs.openSync("descriptor", fs.constants.O_RDONLY))',
    stream: 'for await (const _ of createReadStream("stream"));',
    ".env": "process.loadEnvFile()",
    "computed.json": 'require(["./computed", "json"].join("."))',
    large: 'readFileSync("large")',
  };
  const names = Object.keys(forms);
  const files = { ...Object.fromEntries(names.map((name) => [name, "1"])), large: "a".repeat(600_000) };
  const project = loading(Object.values(forms).join(";\n"), files);
  const changes = [`touch ${names.join(" ")}`, ...names.map((name) => `echo >> ${name}`)];
  expect(await reasons(project, changes)).toEqual(["", ...names.map(changed)]);
});

test.concurrent.each([
  'try { readFileSync("local"); } catch {}',
  'await readAsync("local").catch(() => {});',
  'existsSync("local");',
  'fs.statSync("local", { throwIfNoEntry: false });',
])("a missing file counts when it appears, and when it goes: %s", async (code) => {
  const changes = ["true", "touch local", "rm local"];
  expect(await reasons(loading(code), changes)).toEqual(["", changed("local"), changed("local")]);
});

test.concurrent.each([
  'process.getBuiltinModule("fs").readFileSync("data.json");',
  'require(["f", "s"].join("")).readFileSync("data.json");',
  '(await import(["f", "s"].join(""))).readFileSync("data.json");',
  'import "./reader.ts";',
  'import "./reader.js";',
  'import "reader";',
])("a task file that does not import fs reads through %s", async (code) => {
  const reader = 'import { readFileSync } from "node:fs"; readFileSync("data.json");';
  const project = builder("", {
    "Thrudfile.ts": `import { command } from "thrud"; import { inputs, Tasks } from "thrud/tasks"; ${code}
      export default class extends Tasks { ${BUILD} }`,
    "node_modules/reader/package.json": '{ "main": "index.mjs" }',
    "node_modules/reader/index.mjs": reader,
    "reader.ts": reader,
    "reader.js": reader,
    "data.json": "",
    src: "",
  });
  expect(await reasons(project, ["echo >> data.json"])).toEqual([changed("data.json")]);
});

test("a file outside the project counts", async () => {
  const outside = scratch({ settings: "" });
  const project = loading(`readFileSync("${outside}/settings");`);
  expect(await reasons(project, [`echo >> ${outside}/settings`])).toEqual([expect.stringMatching(/settings changed/)]);
});

test("packages, git, the system, listings, writes and the reads of bodies do not count", async () => {
  const project = loading(
    `for (const name of ["node_modules/data", ".git/HEAD"]) readFileSync(name);
    if (existsSync("/proc/self/stat")) readFileSync("/proc/self/stat");
    for (const name of fs.readdirSync("listed")) fs.statSync("listed/" + name);
    fs.appendFileSync("log", Buffer.from("loaded"));`,
    { "node_modules/data": "", ".git/HEAD": "", "listed/a": "", later: "" },
    '@command("build") @inputs("src") build() { readFileSync("later"); }',
  );
  expect(await reasons(project, ["echo | tee node_modules/data .git/HEAD listed/a listed/b later"])).toEqual([""]);
});

test("what thrud reads to compile an import() does not count", async () => {
  const project = loading('await import("./helper.ts");', { "helper.ts": "export const a = 1;" });
  expect(await reasons(project, ["true", "rm -r .thrud/cache", "echo '// a' >> helper.ts"])).toEqual(["", "", ""]);
});

test("Node's loading of JavaScript does not make another task's body count", async () => {
  const project = builder("", {
    src: "",
    "Thrudfile.js": 'import { Base } from "./base.js"; export default class extends Base {}',
    "base.js": `import { command, decorate } from "thrud"; import { inputs } from "thrud/tasks";
      export class Base { build() { return "one"; } other() { return "two"; } }
      decorate(Base, [], { build: [command("build"), inputs("src")], other: [command("other")] });`,
  });
  await project.edit("rm Thrudfile.ts");
  const changes = ["sed -i s/two/2/ base.js", "sed -i s/one/1/ base.js"];
  expect(await reasons(project, changes)).toEqual(["", changed("base.js")]);
});

test("a shared module's read counts for each namespace, and not for the Thrudfile", async () => {
  const namespace = `${TASK_IMPORTS} import "../shared.js"; export default class extends Tasks { ${BUILD} }`;
  const project = loading("", {
    data: "",
    "shared.js": 'import { readFileSync } from "node:fs"; readFileSync("data");',
    "thrud/a.ts": namespace,
    "thrud/b.ts": namespace,
  });
  expect(await reasons(project, ["echo >> data"], "b:build")).toEqual([changed("data")]);
  expect(await reasons(project, ["echo >> data"])).toEqual([""]);
});

test("a record holds the content that was read, although a task has changed it since", async () => {
  const { said } = loading(
    'const version = readFileSync("version", "utf8");',
    { version: "1" },
    `@command("bump") bump() { fs.writeFileSync("version", "2"); }
    @command("build") @inputs("version") build() { console.log(version); }`,
  );
  expect([await said("bump build"), await said("build"), await said("build")]).toEqual([["1"], ["2"], []]);
});

test("tasks get the original functions, or those that the task file has installed", async () => {
  const { said } = loading(
    "const own = () => true; nodeFs.existsSync = own; const kept = nodeFs.readFileSync;",
    {
      src: "text",
      "before.cjs": 'const fs = require("fs"); globalThis.before = [fs.readFileSync, fs.promises.readFile];',
    },
    `@command("show") show() {
      const [sync, promised] = globalThis.before;
      console.log(nodeFs.readFileSync === sync, readFileSync === sync, readAsync === promised);
      console.log(nodeFs.existsSync === own, kept("src", "utf8"));
    }`,
  );
  expect(await said("show", { env: { NODE_OPTIONS: "--require ./before.cjs" } })).toEqual([
    "true true true",
    "true text",
  ]);
});

test("a task file that reads a pipe gets all of its data", async () => {
  const { edit } = loading('const text = read("pipe");', {}, '@command("show") show() { console.log(text); }');
  expect(await edit('mkfifo pipe; echo all > pipe & "$THRUD" show')).toBe("all");
});

/** Starts watching. `printed(text)` waits until all that the tasks have printed is `text`, and the runner is idle. */
function watching({ onTestFinished }, project, line) {
  const { child, done, saw } = project.start(`-w ${line}`);
  onTestFinished(() => child.kill("SIGTERM") && done);
  let [stdout, stderr] = ["", ""];
  child.stdout.on("data", (text) => (stdout += text));
  child.stderr.on("data", (text) => (stderr += text));
  const printed = (text) =>
    until(
      () => stdout.replaceAll("\n", " ").trim() === text && stderr.includes("watching for changes\n"),
      () => stdout + stderr,
    ).then(() => ([stdout, stderr] = ["", ""]));
  return { printed, saw };
}

test("watching loads the task file again when a file that it read appears, changes or goes", async (context) => {
  const project = loading(
    'const needed = existsSync("app/needs") ? read("app/needs").split(" ") : [];',
    {},
    `${BUILD.replace("@inputs", "@needs(...needed) @inputs")}
    @command("a") a() { console.log("a"); } @command("b") b() { console.log("b"); }`,
  );
  const { printed } = watching(context, project, "build");
  await printed("build");
  for (const [change, text] of [
    ["mkdir app; echo a > needs; mv needs app", "a build"],
    ["echo a b > needs; mv needs app", "a b build"],
    ["rm -r app", "build"],
  ]) {
    await project.edit(change);
    await expect(printed(text)).resolves.toBeDefined();
  }
});

test("watching stops reloading for a file that every run rewrites", async (context) => {
  const project = loading(
    'const count = Number(read("count"));',
    { count: "0" },
    '@command("bump") @inputs("src") bump() { fs.writeFileSync("count", String(count + 1)); }',
  );
  const { saw } = watching(context, project, "bump");
  await saw("warning: count has changed during 10 runs in a row");
  expect(project.read("count")).toBe("10");
  await project.edit("echo >> src");
  await until(() => Number(project.read("count")) > 10);
});
