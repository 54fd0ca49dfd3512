import { readFileSync } from "node:fs";
import { join } from "node:path";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { buildSync } from "esbuild";
import { rollup } from "rollup";
import { expect, test } from "vitest";
import { lines } from "../../helpers/commands.js";
import { program, run } from "../../helpers/processes.js";
import { repository, scratch, write } from "../../helpers/scratch.js";

const { cwd } = program(
  `import { FileGenerator } from "thrud/generate";
  @command("make") class Make extends FileGenerator {
    generate(files) { files.template("a.eta", "a", { n: 1 }); files.json("b", (data) => data.push(2)); }
  }
  @command("app", { subcommands: [Make] }) class App extends Command { @command("other") other() {} }
  start(App);`,
  {
    "hooks.js": `import { appendFileSync } from "node:fs";
      export async function load(url, context, next) { appendFileSync("loaded", url + "\\n"); return next(url, context); }`,
    "register.js": 'import { register } from "node:module"; register("./hooks.js", import.meta.url);',
  },
);
const app = join(cwd, "bin/app");
const INPUT = { "a.eta": "<%= it.n %>", b: "[1]" };

test.each([
  ["other", []],
  ["make", ["generate-run.js", "eta", "jsonc-parser"]],
])("%s loads the entry points and %j", async (name, more) => {
  write(cwd, { ...INPUT, loaded: "" });
  await run(["node", "--import", "./register.js", app, name], { cwd });
  const urls = lines(readFileSync(join(cwd, "loaded"), "utf8")).slice(1);
  const names = urls.map(
    (url) => /node_modules\/([^/]+)/.exec(url)?.[1] ?? url.replace(`file://${repository}/dist/`, ""),
  );
  expect(names.sort()).toEqual(["generate.js", "index.js", ...more].sort());
});

const esbuild = (format) => (outfile) =>
  buildSync({
    entryPoints: [app],
    loader: { "": "js" },
    outfile,
    format,
    bundle: true,
    minify: true,
    logLevel: "error",
    platform: "node",
  });

test("it works from the CommonJS copy, which Jest gets", async () => {
  const script = `const { dispatch } = require("thrud"); const { FileGenerator } = require("thrud/generate");
    dispatch(class extends FileGenerator {
      generate(files) { files.template("a.eta", "c", { n: 1 }); files.json("b", (data) => data.push(2)); }
    }, []);`;
  write(cwd, { ...INPUT, "make.cjs": script });
  const result = await run(["node", "--no-experimental-require-module", "make.cjs"], { cwd });
  expect(result).toMatchObject({ exitCode: 0, stderr: "" });
  expect(["c", "b"].map((file) => readFileSync(join(cwd, file), "utf8"))).toEqual(["1", "[1,2]"]);
});

test.each([
  ["esbuild.mjs", esbuild("esm")],
  ["esbuild.cjs", esbuild("cjs")],
  [
    "rollup.mjs",
    async (file) =>
      (await rollup({ input: app, plugins: [nodeResolve()], onwarn() {} })).write({ file, inlineDynamicImports: true }),
  ],
])("it works from the bundle %s", async (name, bundle) => {
  const alone = scratch(INPUT);
  await bundle(join(alone, name));
  expect(await run(["node", name, "make"], { cwd: alone })).toMatchObject({ exitCode: 0, stderr: "" });
  expect(["a", "b"].map((file) => readFileSync(join(alone, file), "utf8"))).toEqual(["1", "[1,2]"]);
});
