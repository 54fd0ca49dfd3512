import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { words } from "../support/commands.js";
import { compile, TYPESCRIPTS } from "../support/compilers.js";
import { run, tool } from "../support/processes.js";
import { link, repository, scratch, write } from "../support/scratch.js";

const app = readFileSync(new URL("fixtures/app.ts", import.meta.url), "utf8");
const packed = scratch();
const installed = scratch({ "package.json": '{ "type": "module" }' });
let tarball = "";

/** npm needs the user's own settings, such as which registry to ask. */
async function succeed(cwd, ...line) {
  const result = await run(line, { cwd, env: { ...process.env, npm_config_prefer_offline: "true", FORCE_COLOR: "0" } });
  expect(result, result.stdout + result.stderr).toMatchObject({ exitCode: 0 });
  return result.stdout;
}

/** A new project with a copy of what was installed. */
function consumer(files) {
  const cwd = scratch({ "app.config.json": '{ "verbose": true, /* a comment */ }', ...files });
  cpSync(installed, cwd, { recursive: true, verbatimSymlinks: true, force: false });
  return cwd;
}

beforeAll(async () => {
  // Packing the working tree would build it again under the other specs' feet.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));
  write(packed, { "package.json": JSON.stringify(manifest) });
  for (const name of [...manifest.files, "README.md", "LICENSE"]) {
    cpSync(join(repository, name), join(packed, name), { recursive: true });
  }
  tarball = join(packed, (await succeed(packed, "npm", "pack", "--silent")).trim());
  await succeed(installed, "npm", "install", tarball);
});

async function expectWorkingApp(cwd, ...program) {
  const ran = (line) => run([...program, ...words(line)], { cwd, env: { HOME: cwd, NO_COLOR: "1" } });
  expect(await ran("install foo --force")).toMatchObject({
    exitCode: 0,
    stdout: "foo,true,true,mirror,3\nclosed\n",
    stderr: "",
  });
  expect((await ran("list x --limit 2")).stdout).toBe("x,2,main\nclosed\n");
  expect((await ran("help install")).stdout).toMatch(/^Install an app \(日本語\).*\(default: mirror\)/s);
  expect(await ran("publish")).toMatchObject({ exitCode: 2, stderr: "MissingOptionError: --token\n" });
  expect(await ran("install --froce")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('Did you mean "--force"?'),
  });
}

describe("one app runs", () => {
  const both = [false, true];
  const setups = Object.keys(TYPESCRIPTS).flatMap((version) =>
    both.flatMap((legacy) => both.map((define) => [version, legacy, define])),
  );

  test.each(setups)(
    "under tsc %s, experimentalDecorators %s, useDefineForClassFields %s",
    async (version, experimentalDecorators, useDefineForClassFields) => {
      const cwd = consumer({ "app.ts": app });
      // Without Node's types, and with thrud's own checked too.
      expect((await compile(cwd, version, { experimentalDecorators, useDefineForClassFields, types: [] })).stdout).toBe(
        "",
      );
      await expectWorkingApp(cwd, "node", "app.js");
    },
  );

  test("as CommonJS, by require", async () => {
    const cwd = consumer({ "app.cts": app });
    expect((await compile(cwd, 5, { types: [], module: "Node16" })).stdout).toBe("");
    await expectWorkingApp(cwd, "node", "app.cjs");
  });

  test("under tsx", async () => {
    await expectWorkingApp(consumer({ "app.ts": app }), tool("tsx"), "app.ts");
  });

  test.each(["esm", "cjs"])("as one minified %s file", async (format) => {
    const cwd = scratch({ "app.config.json": '{ "verbose": true, /* a comment */ }' });
    const outfile = join(cwd, format === "esm" ? "app.mjs" : "app.cjs");
    const entryPoints = [join(consumer({ "app.ts": app }), "app.ts")];
    expect(
      buildSync({ entryPoints, outfile, format, bundle: true, minify: true, platform: "node", target: "node20" })
        .warnings,
    ).toEqual([]);
    await expectWorkingApp(cwd, "node", outfile);
  });

  // Each of these is a download of about 100 MB, so they run only where RUNTIMES names a folder that has them.
  test.skipIf(!process.env.RUNTIMES).each([["bun"], ["deno", "run", "-A"]])(
    "under %s, and so does the runner",
    async (name, ...flags) => {
      const cwd = consumer({ "app.ts": app });
      const runtime = [join(process.env.RUNTIMES, name), ...flags];
      await expectWorkingApp(cwd, ...runtime, "app.ts");
      await succeed(cwd, ...runtime, "node_modules/thrud/bin/thrud.js", "--init");
      expect(await succeed(cwd, ...runtime, "node_modules/thrud/bin/thrud.js", "test")).toBe("building\ntesting\n");
    },
  );
});

test("a base and its subclass may use two copies of thrud, and different dialects", async () => {
  const cwd = consumer({
    "node_modules/base/package.json": '{ "type": "module", "exports": "./index.js" }',
    "node_modules/base/index.ts": `import { after, Command, CommandError, command, MissingOptionError, onError, option, required } from "thrud";
      @command({ envPrefix: "APP" }) export class Base extends Command {
        @option("--token <t>") @required token; @option("--gone") gone = false; @option("--size <n>") size = "s";
        @onError(MissingOptionError) explain(error) { throw new CommandError("base saw " + error.key, { exitCode: 9 }); }
        @after close() { this.context.say("closed"); }
      }`,
    "app.ts": `import { Base } from "base"; import { command, reopen, start, without } from "thrud"; import { needs } from "thrud/tasks";
      @command("app") @without("gone") @reopen("size", { default: "m" }) class App extends Base {
        @command("first") first() { this.context.say(this.token + this.size); }
        @command("go") @needs("first") go() {}
      }
      await start(App);`,
  });
  cpSync(join(cwd, "node_modules/thrud"), join(cwd, "node_modules/base/node_modules/thrud"), { recursive: true });
  for (const [name, experimentalDecorators] of [
    ["node_modules/base/index", true],
    ["app", false],
  ]) {
    const tsconfigRaw = { compilerOptions: { experimentalDecorators } };
    buildSync({
      entryPoints: [join(cwd, `${name}.ts`)],
      outfile: join(cwd, `${name}.js`),
      target: "es2022",
      minify: true,
      tsconfigRaw,
    });
  }
  expect((await run(["node", "app.js", "go"], { cwd, env: { APP_TOKEN: "t" } })).stdout).toBe("tm\nclosed\nclosed\n");
  expect(await run(["node", "app.js", "go"], { cwd })).toMatchObject({
    exitCode: 9,
    stderr: "error: base saw token\n",
  });
  expect((await run(["node", "app.js", "go", "--gone"], { cwd })).exitCode).toBe(2);
});

test("the runner, from an empty project to a run in a subfolder", async () => {
  const cwd = consumer({ "sub/file": "" });
  const thrud = (line, folder = "") =>
    run(["npx", "--no", "--", "thrud", ...words(line)], { cwd: join(cwd, folder), env: { HOME: cwd } });
  expect((await thrud("--init")).exitCode).toBe(0);
  expect(await thrud("-T")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("npm install --save-dev esbuild"),
  });

  write(cwd, {
    "plain/Thrudfile.js":
      'import { decorate } from "thrud"; export default decorate(class { run() { console.log("plain"); } }, []);',
  });
  expect((await thrud("", "plain")).stdout).toBe("plain\n");

  link(cwd, "esbuild");
  expect((await thrud("-T")).stdout).toBe("build  Build the project\ntest   Run the tests (default)\n");
  expect((await thrud("build test -- --verbose", "sub")).stdout).toBe(
    `build was asked for in ${cwd}/sub\nbuilding\ntesting\n`,
  );
  expect((await compile(cwd, 7, { noEmit: true, types: [] })).stdout).toBe("");
});

test("it installs from a git URL", async () => {
  const clone = scratch();
  const tracked = await succeed(
    repository,
    "git",
    "ls-files",
    "--cached",
    "--others",
    "--exclude-standard",
    "src",
    "scripts",
    "bin",
    "*.json",
    ".gitignore",
  );
  for (const name of tracked.trim().split("\n")) cpSync(join(repository, name), join(clone, name));
  await succeed(
    clone,
    "sh",
    "-c",
    "git init -q && git add . && git -c user.name=spec -c user.email=spec@example.com commit -qm copy",
  );
  const cwd = scratch({ "package.json": "{}" });
  await succeed(cwd, "npm", "install", `git+file://${clone}`);
  const script =
    'import("thrud").then((thrud) => console.log(thrud.start === require("thrud").start, typeof require("thrud/tasks").needs))';
  expect(await succeed(cwd, "node", "-e", script)).toBe("true function\n");
}, 300_000);

test("publint and arethetypeswrong have no complaint", async () => {
  expect(await succeed(packed, tool("publint"), "--strict", tarball)).toContain("All good");
  expect(await succeed(packed, tool("attw"), tarball)).toContain("No problems found");
});

test("with its dependencies, it is under 2 MB", () => {
  const files = readdirSync(join(installed, "node_modules"), { recursive: true }).map((name) =>
    statSync(join(installed, "node_modules", name)),
  );
  expect(files.reduce((bytes, stats) => bytes + (stats.isFile() ? stats.size : 0), 0)).toBeLessThan(2_000_000);
});
