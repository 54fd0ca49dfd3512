import { join } from "node:path";
import commonjs from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { buildSync, transformSync } from "esbuild";
import { rollup } from "rollup";
import { beforeAll, describe, expect, test } from "vitest";
import { connect, textsOf } from "../addons/mcp/support.js";
import { words } from "../helpers/commands.js";
import { compile, TYPESCRIPTS } from "../helpers/compilers.js";
import { app, consumer, expectWorkingApp, succeed } from "../helpers/installed.js";
import { run, shell, tool } from "../helpers/processes.js";
import { link, scratch } from "../helpers/scratch.js";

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
    // Like Jest's, this `require` cannot load an ES module.
    await expectWorkingApp(cwd, "node", "--no-experimental-require-module", "app.cjs");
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

  test("from an esbuild bundle that still starts only what a run needs", () => {
    const entryPoints = [join(consumer({ "app.ts": app }), "app.ts")];
    const { outputFiles } = buildSync({ entryPoints, bundle: true, platform: "node", format: "esm", write: false });
    expect(outputFiles[0].text).toContain("init_string_width = __esm(");
    // At the margin, a call runs when the bundle starts. The core is the only module that may start then.
    expect(new Set(outputFiles[0].text.match(/^init_\w+/gm))).toEqual(new Set(["init_dist"]));
  });

  test("from an esbuild bundle with tasks, which holds the session but neither the runner nor esbuild", () => {
    const entryPoints = [join(consumer({ "app.ts": 'export { Tasks } from "thrud/tasks";' }), "app.ts")];
    const { metafile } = buildSync({
      entryPoints,
      bundle: true,
      platform: "node",
      format: "esm",
      write: false,
      metafile: true,
    });
    const inputs = Object.keys(metafile.inputs).join("\n");
    expect(inputs).toContain("tasks-session.js");
    expect(inputs).not.toMatch(/thrud\.program|bundle-write|node_modules\/esbuild/);
  });

  test("from Rollup with top-level await, as one file and as several", async () => {
    const source = `import { table } from "thrud/terminal"; import { needs } from "thrud/tasks";
      ${app.replace("start(App);", "")}
      @command("app") class More extends Command {
        @command("first") first() { return table(this.context, [["日本", 1]]); }
        @command("more") @needs("first") more() {}
      }
      await start(process.argv[2] === "more" ? More : App);`;
    const { code } = transformSync(source, { loader: "ts", target: "es2022" });
    const input = join(consumer({ "app.js": code }), "app.js");
    const bundle = await rollup({ input, plugins: [nodeResolve(), commonjs()], onwarn: () => {} });
    for (const inlineDynamicImports of [true, false]) {
      const cwd = scratch({ "package.json": '{ "type": "module" }', "app.config.json": '{ "verbose": true, /**/ }' });
      await bundle.write({ dir: cwd, inlineDynamicImports });
      await expectWorkingApp(cwd, "node", "app.js");
      expect(await run(["node", "app.js", "more"], { cwd })).toMatchObject({ exitCode: 0, stdout: "日本  1\n" });
    }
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

describe.skipIf(!process.env.RUNTIMES)("on another runtime", () => {
  const runtime = (name) => join(process.env.RUNTIMES, name);
  const printer = `import { Command, command, start } from "thrud";
    @command("app") class App extends Command {
      @command("yes") yes() { for (;;) this.context.say("y"); }
      @command("many") many() { for (let n = 0; n < 100_000; n++) this.context.say("y"); }
      @command("mixed") mixed() { this.context.say("1"); process.stdout.write("2".repeat(300_000) + "\\n"); this.context.say("3"); }
      @command("stop") stop() { const { signal } = this.context; process.on("exit", () => console.log("exit")); process.kill(process.pid, "SIGTERM"); return new Promise(() => setInterval(() => signal, 99)); }
    }
    await start(App);`;

  describe.each(["bun", "deno run -A"])("%s", (name) => {
    const app = (line) =>
      shell(`set -o pipefail; ${runtime(name)} app.ts ${line}`, { cwd: consumer({ "app.ts": printer }) });

    test.each([
      ["yes | head -1", "y\n"],
      ["yes | (sleep 1; head -1)", "y\n"],
      ["many | (sleep 1; wc -l)", "100000\n"],
      ["mixed | (sleep 1; tr -s 2)", "1\n2\n3\n"],
    ])("app %s", async (line, stdout) => {
      expect(await app(line)).toMatchObject({ exitCode: 0, stdout, stderr: "" });
    });

    test("--json and the MCP server keep what is printed off stdout", async () => {
      const cwd = consumer({
        "app.ts": `import { command, start } from "thrud"; import { mcp } from "thrud/mcp";
          @command("app", { json: true, subcommands: [mcp()] })
          class App { @command("go", { tool: true }) go() { console.log("said"); return 1; } }
          await start(App);`,
      });
      link(cwd, "@modelcontextprotocol/server");
      const [command, ...flags] = runtime(name).split(" ");
      const json = await run([command, ...flags, "app.ts", "go", "--json"], { cwd, env: { HOME: cwd } });
      expect(json).toMatchObject({ exitCode: 0, stdout: "1\n", stderr: "said\n" });
      const { client, call } = await connect({ cwd, env: { HOME: cwd }, command }, [...flags, "app.ts", "mcp"]);
      expect(textsOf(await call("go").finally(() => client.close()))).toEqual(["said\n", '{"result":1}']);
    });

    test("it ends by the signal that stopped it", async () => {
      const cwd = consumer({ "app.ts": printer });
      const end = await shell(`exec ${runtime(name)} app.ts stop`, { cwd });
      expect(end).toMatchObject({ signal: "SIGTERM", stdout: "exit\n" });
    });
  });

  test("Deno needs no --allow-env until the program itself reads a variable", async () => {
    const cwd = consumer({
      "app.ts": app,
      "env.ts": app.replace('config: "app"', 'envPrefix: "APP"'),
    });
    await expectWorkingApp(cwd, runtime("deno"), "run", "--allow-read", "app.ts");
    const deno = (...line) => run([runtime("deno"), "run", "env.ts", ...line], { cwd, env: { HOME: cwd } });
    expect(await deno("--help")).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("Usage: app") });
    expect(await deno("install", "foo")).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/^error: [^\n]*"APP_\w+"[^\n]*--allow-env flag\n$/),
    });
  });
});

// Several hundred packages, so they are installed only on request.
describe.skipIf(!process.env.TOOLCHAINS)("with Babel 7 and Jest", () => {
  const tools = scratch({ "package.json": "{}" });
  const plugin = (name, settings = {}) => [join(tools, "node_modules/@babel", `plugin-${name}`), settings];
  const pluginsFor = (version) => [
    plugin("transform-typescript", { allowDeclareFields: true }),
    plugin("proposal-decorators", { version, ...(version === "2018-09" && { decoratorsBeforeExport: true }) }),
    ...(["legacy", "2018-09"].includes(version) ? [plugin("transform-class-properties")] : []),
  ];
  const compiled = async (version, source) => {
    const cwd = consumer({ "app.ts": source, "babel.config.json": JSON.stringify({ plugins: pluginsFor(version) }) });
    await succeed(cwd, join(tools, "node_modules/.bin/babel"), "app.ts", "--out-file", "app.js");
    return cwd;
  };

  beforeAll(() => {
    const plugins = words(
      "transform-typescript proposal-decorators transform-class-properties transform-modules-commonjs",
    );
    const babel = ["core", "cli", ...plugins.map((name) => `plugin-${name}`)].map((name) => `@babel/${name}@7`);
    return succeed(tools, "npm", "install", "--ignore-scripts", "jest@30", ...babel);
  });

  test.each(["2023-11", "2023-05", "legacy"])(
    "decorators of version %s give the same program as tsx",
    async (version) => {
      const cwd = await compiled(version, app);
      await expectWorkingApp(cwd, "node", "app.js");
      const described = (...program) => succeed(cwd, ...program, "help", "--format", "json");
      expect(await described("node", "app.js")).toBe(await described(tool("tsx"), "app.ts"));
    },
  );

  test.each(["2023-01", "2022-03", "2018-09"])("version %s fails with the remedy", async (version) => {
    const cwd = await compiled(version, 'import { option } from "thrud"; class App { @option("-f") force = false; }');
    const { exitCode, stderr } = await run(["node", "app.js"], { cwd });
    expect({ exitCode, stderr }).toEqual({
      exitCode: 1,
      stderr: expect.stringMatching(/TypeError: force: .*"2023-11"/),
    });
  });

  test("Jest runs tests as CommonJS, with no settings of its own", async () => {
    const cwd = consumer({
      "package.json": "{}",
      "babel.config.json": JSON.stringify({
        plugins: [...pluginsFor("2023-11"), plugin("transform-modules-commonjs")],
      }),
      "app.ts": app.replace("start(App);", "export { App };"),
      "app.test.ts": `import { Command, parse, UsageError } from "thrud"; import { ask, style } from "thrud/terminal";
        import { capture, verify } from "thrud/testing"; import { describe as describeApp } from "thrud/docs";
        import { Tasks } from "thrud/tasks"; import { App } from "./app";
        test("verify", () => verify(App));
        test("run", async () => expect((await capture(App, ["install", "foo"])).stdout).toBe("foo,false,true,mirror,3\\nclosed\\n"));
        test("help", async () => expect((await capture(App, ["--help"], { env: { FORCE_COLOR: "1" } })).stdout).toContain("日本語"));
        test("errors", () => expect(parse(App, ["--froce"])).rejects.toBeInstanceOf(UsageError));
        test("docs", async () => expect((await describeApp(App)).commands).toHaveLength(4));
        test("console and prompts", async () => {
          class Ask extends Command { async run() { console.log((await style(this.context)).red(await ask(this.context, "?"))); } }
          expect((await capture(Ask, [], { stdin: "yes" })).stdout).toBe("yes\\n");
        });
        test("tasks", async () => {
          class Shell extends Tasks { run() { return this.sh\`echo hello\`; } }
          expect((await capture(Shell, [])).stdout).toBe("hello\\n");
        });`,
    });
    const { stderr } = await run([join(tools, "node_modules/.bin/jest"), "--no-cache", "--no-watchman"], { cwd });
    expect(stderr).toMatch(/Tests: +7 passed, 7 total/);
  });
});
