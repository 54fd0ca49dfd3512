import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { words } from "../helpers/commands.js";
import { compile } from "../helpers/compilers.js";
import { consumer, installed, packed, succeed, tarball } from "../helpers/installed.js";
import { run, tool } from "../helpers/processes.js";
import { link, repository, scratch, write } from "../helpers/scratch.js";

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

test("it installs from a git URL, and once its build is approved no script is warned of", async () => {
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
  await succeed(cwd, "npm", "pkg", "set", "--json", `allowScripts[git+file://${clone}]=true`);
  expect(await succeed(cwd, "sh", "-c", 'npm install "$0" 2>&1', `git+file://${clone}`)).not.toContain(
    "install-scripts",
  );
  const script =
    'import("thrud").then((thrud) => console.log(thrud.start === require("thrud").start, typeof require("thrud/tasks").needs))';
  expect(await succeed(cwd, "node", "-e", script)).toBe("true function\n");
}, 300_000);

test("the manifest admits only versions of Node and esbuild that work", () => {
  const manifest = JSON.parse(readFileSync(join(installed, "node_modules/thrud/package.json"), "utf8"));
  // Node 21 and 22.0 to 22.2 have no process.getBuiltinModule, and before 22.12 `require` cannot load an ES module.
  expect(manifest.engines.node).toBe("^20.19 || >=22.12");
  // With the decorators of esbuild 0.21.3 and 0.21.4, a task file has no tasks.
  expect(manifest.peerDependencies.esbuild).toBe(">=0.21.5");
});

test("publint and arethetypeswrong have no complaint", async () => {
  expect(await succeed(packed, tool("publint"), "--strict", tarball)).toContain("All good");
  expect(await succeed(packed, tool("attw"), tarball)).toContain("No problems found");
});

test("with its dependencies, it is under 7 MB", () => {
  const files = readdirSync(join(installed, "node_modules"), { recursive: true }).map((name) =>
    statSync(join(installed, "node_modules", name)),
  );
  expect(files.reduce((bytes, stats) => bytes + (stats.isFile() ? stats.size : 0), 0)).toBeLessThan(7_000_000);
});
