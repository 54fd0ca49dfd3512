import { cpSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { lines, words } from "../../helpers/commands.js";
import { packed, succeed, tarball } from "../../helpers/installed.js";
import { executable, run, tool } from "../../helpers/processes.js";
import { scratch, write } from "../../helpers/scratch.js";

const SAY = 'run() { this.context.say([this.context.path.join(" "), this.stage].join()); }';
const MAIN = `import { plugins } from "thrud/plugins"; import { verify } from "thrud/testing"; import { Base } from "app-base";
  @command("app", { subcommands: [plugins("app-plugin-*"), plugins("@*/app-plugin")] })
  class App extends Base { @command("own") own() { console.log("declared"); } @command("db reset") reset() {} }
  await (process.env.VERIFY ? verify(App).catch((error) => console.log(error.message)) : start(App));`;

/** Tarballs by name. */
const packages = {};

async function pack(name, manifest, files) {
  const cwd = scratch({ "package.json": JSON.stringify({ name, version: "1.0.0", ...manifest }) });
  write(join(cwd, "package"), { ...files, "package.json": readFileSync(join(cwd, "package.json")) });
  await succeed(cwd, "tar", "czf", "package.tgz", "package");
  packages[name] = `file:${cwd}/package.tgz`;
}

beforeAll(async () => {
  const other = scratch();
  cpSync(packed, join(other, "package"), { recursive: true, filter: (file) => !file.endsWith(".tgz") });
  const manifest = JSON.parse(readFileSync(join(packed, "package.json"), "utf8"));
  write(other, { "package/package.json": JSON.stringify({ ...manifest, version: "0.0.1" }) });
  await succeed(other, "tar", "czf", "thrud.tgz", "package");

  const peers = (...names) => ({
    type: "module",
    exports: { ".": { import: "./index.js" } },
    peerDependencies: Object.fromEntries(names.map((name) => [name, "*"])),
  });
  await pack("app-base", peers("thrud"), {
    "index.js": executable('export class Base extends Command { @option("--stage <name>") stage = "dev"; }'),
  });
  await pack("app-plugin-db", peers("thrud", "app-base"), {
    "index.js": executable(`import { Base } from "app-base";
      @command("db dump", { aliases: ["d"] }) @desc("Dump it") class Dump extends Base { ${SAY} }
      @command("own") class Own extends Base { ${SAY} }
      @command("both") class Both extends Base { ${SAY} }
      export default [Dump, Own, Both];`),
  });
  await pack(
    "app-plugin-copy",
    { ...peers("app-base"), dependencies: { thrud: `file:${other}/thrud.tgz` } },
    {
      "index.js": executable(`import { Base } from "app-base";
        @command("copy") class Copy extends Base {
          @option("--times <n>", { type: "integer" }) times;
          async run() {
            await this.context.invoke(["db", "dump"]);
            console.log(import.meta.resolve("thrud"));
            throw new CommandError("twice " + this.times * 2, { exitCode: 9 });
          }
        }
        @command("both") class Both extends Command { run() {} }
        export default [Copy, Both];`),
    },
  );
  await pack(
    "@team/app-plugin",
    { main: "main.js", peerDependencies: { thrud: "*" } },
    {
      "main.js": `const { command, decorate } = require("thrud");
      module.exports = decorate(class { run() { console.log("required"); } }, [command("old")]);`,
    },
  );
  await pack("app-plugin-broken", {}, { "index.js": 'throw new Error("no luck");' });
  await pack("app-plugin-empty", {}, { "index.js": "module.exports = class {};" });
  await pack("other-app-plugin-x", {}, { "index.js": 'console.log("never loaded");' });
});

describe.each([
  ["npm", ["npm", "install", "--no-audit"]],
  ["pnpm", [tool("pnpm"), "install", "--no-frozen-lockfile", "--store-dir", scratch()]],
])("installed by %s", (_name, install) => {
  let cwd = "";
  // Through a link, and from another folder, as a user runs an installed program.
  const app = (line, env) => run([join(cwd, "link"), ...words(line)], { cwd: "/", env });

  beforeAll(async () => {
    const dependencies = { thrud: `file:${tarball}`, ...packages };
    const manifest = { type: "module", dependencies };
    cwd = scratch({
      "package.json": JSON.stringify(manifest),
      "dist/app.js": executable(MAIN),
      "dist/package.json": '{ "type": "module" }',
    });
    await succeed(cwd, ...install);
    await succeed(cwd, "ln", "-s", "dist/app.js", "link");
    const more = {
      dependencies: { ...dependencies, "app-plugin-gone": "1" },
      devDependencies: { "app-plugin-dev": "1" },
    };
    write(cwd, { "package.json": `\ufeff${JSON.stringify({ ...manifest, ...more })}` });
  });

  const WARNINGS = [
    "warning: cannot load the plugin app-plugin-broken: no luck",
    expect.stringContaining('app-plugin-empty: its default export must be a class with @command("name")'),
    expect.stringMatching(/app-plugin-gone: it is in .*package.json, but is not installed$/),
  ];

  test.each([
    ["own", "declared\n", []],
    ["--stage qa db dump", "app db dump,qa\n", WARNINGS],
    ["db d", "app db dump,dev\n", WARNINGS],
    ["old", "required\n", WARNINGS],
    ["completion fish -- db du", "dump\tDump it\n", []],
  ])("%j prints %j", async (line, stdout, warnings) => {
    const result = await app(line);
    expect([result.exitCode, result.stdout, lines(result.stderr)]).toEqual([0, stdout, warnings]);
  });

  test("a plugin on its own copy of thrud shares the base, invokes, and throws", async () => {
    const { exitCode, stdout, stderr } = await app("--stage qa copy --times 2");
    const [dumped, copy] = lines(stdout);
    expect([exitCode, dumped, lines(stderr).at(-1)]).toEqual([9, "app db dump,qa", "error: twice 4"]);
    expect(copy).toMatch(/thrud\/dist\/index.js$/);
    expect(decodeURIComponent(copy)).not.toContain(realpathSync(join(cwd, "node_modules/thrud")));
  });

  test("two plugins with one command are named, and the rest is in help and verify", async () => {
    const clash = '"app both" is a command of both app-plugin-copy and app-plugin-db.';
    expect(await app("both")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(`error: ${clash}`) });
    const help = await app("help");
    expect(help).toMatchObject({ exitCode: 0, stderr: expect.stringContaining(`warning: ${clash}`) });
    expect(help.stdout).toMatch(/own\n {2}db .*\n {2}copy\n {2}old\n/);
    expect((await app("help db")).stdout).toMatch(/dump, d +Dump it/);
    expect((await app("", { VERIFY: "1" })).stdout).toMatch(/There are 4 mistakes.*no luck.*app both/s);
  });
});
