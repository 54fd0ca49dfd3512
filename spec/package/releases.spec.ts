// A base class may come from one release of thrud while its subclass, `start` or the runner comes from another.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { connect } from "../addons/mcp/support.js";
import { lines, words } from "../helpers/commands.js";
import { run } from "../helpers/processes.js";
import { lacksReleases, release } from "../helpers/releases.js";
import { link, repository, scratch } from "../helpers/scratch.js";

const folderOf = (version) => (version === "now" ? repository : release(version));
const compiled = (source) => transformSync(source, { loader: "ts", target: "es2022" }).code;

/** A project whose package `base` has a thrud of its own. */
function mixed(baseVersion, appVersion, base, files) {
  const sources = { "node_modules/base/index.js": base, ...files };
  const cwd = scratch({
    "package.json": '{ "type": "module" }',
    "node_modules/base/package.json": '{ "type": "module", "main": "index.js" }',
    ...Object.fromEntries(
      Object.entries(sources).map(([name, text]) => [name, name.endsWith(".js") ? compiled(text) : text]),
    ),
  });
  link(cwd, "thrud", folderOf(appVersion));
  link(join(cwd, "node_modules/base"), "thrud", folderOf(baseVersion));
  link(cwd, "@modelcontextprotocol");
  const said = async (line, settings) => {
    const { stdout, stderr } = await run([process.execPath, ...words(line)], { cwd, ...settings });
    return lines(stdout).concat(lines(stderr).filter((one) => !one.startsWith("$ ")));
  };
  return { cwd, said };
}

const TASKS = `import { after, command, option } from "thrud"; import { file, needs, Tasks } from "thrud/tasks";
  export class Base extends Tasks {
    @option("--stage <name>", { env: "STAGE" }) stage = "dev";
    @option("--token <text>", { secret: true }) token;
    @command("build") async build() { await this.sh\`echo build \${this.stage}\`; }
    @command("pack") @needs("build") async pack() { await this.invoke("note"); await this.execute("note"); }
    @command("note") note() { this.context.say("note " + this.stage); }
    @file("out.txt", "in.txt") async make({ target }) { await this.sh\`echo made; cp in.txt \${target}\`; }
  }`;
const SUBCLASS = `import { Base } from "base"; import { CommandError, command, start } from "thrud"; import { needs } from "thrud/tasks";
  @command("app") export default class App extends Base {
    @command("deploy") @needs("pack", "out.txt") async deploy() { await this.sh\`echo deploy \${this.stage}\`; }
    @command("call") call() { return this.context.invoke(["pack"]); }
    @command("fail") @needs("build") fail() { throw new CommandError("refused " + this.token); }
  }`;
const stages = (stage) => [`build ${stage}`, `note ${stage}`, `note ${stage}`];

describe.skipIf(lacksReleases())("across releases", () => {
  const PAIRS = ["0.1", "0.2"].flatMap((old) => [
    [old, "now"],
    ["now", old],
  ]);
  const files = {
    "Thrudfile.js": SUBCLASS,
    "in.txt": "",
    "main.js": 'import { start } from "thrud"; import App from "./Thrudfile.js"; await start(App);',
  };

  test.each(PAIRS)("tasks on a base of %s run in a program of %s", async (base, app) => {
    const { said } = mixed(base, app, TASKS, files);
    expect(await said("main.js deploy --stage qa")).toEqual([...stages("qa"), "made", "deploy qa"]);
    expect(await said("main.js pack", { env: { STAGE: "env" } })).toEqual(stages("env"));
    expect((await said("main.js fail --token hunter2")).join()).toMatch(/^build dev,error: .*refused \*{8}$/);
    if (base !== "0.1" && app !== "0.1") expect(await said("main.js call --stage qa")).toEqual(stages("qa"));
  });

  test.each(
    [...PAIRS, ["0.1", "0.2"], ["now", "now"]].flatMap(([base, app], at) => [[base, app, at < 5 ? "now" : "0.2"]]),
  )("tasks on a base of %s, in a task file of %s, run under the runner of %s", async (base, app, runner) => {
    const { said } = mixed(base, app, TASKS, files);
    const thrud = join(folderOf(runner), "bin/thrud.js");
    expect(await said(`${thrud} deploy --stage qa`)).toEqual([...stages("qa"), "made", "deploy qa"]);
    expect(await said(`${thrud} -q -j 2 --output prefix build`)).toEqual(["build | build dev"]);
  });

  const ADDONS = `import { after, Command, command, option } from "thrud"; import { FileGenerator } from "thrud/generate";
    export { mcp } from "thrud/mcp"; export { discover } from "thrud/plugins";
    export class Base extends Command { @option("--stage <name>") stage = "dev"; }
    @command("readme") export class Readme extends FileGenerator {
      generate(files) { files.create("README.md", "text"); }
      @after done() { this.context.say("wrote " + this.written); }
    }`;
  const PROGRAM = `import { Base, discover, mcp, Readme } from "base"; import { command, start } from "thrud"; import { FileGenerator } from "thrud/generate";
    @command("site") class Site extends FileGenerator { async generate(files) { files.create("a.txt", "a"); await this.context.invoke(Readme); } }
    @command("show", { tool: true }) class Show extends Base { run() { return { stage: this.stage }; } }
    @command("app", { subcommands: [Site, Readme, Show, mcp(), discover(new URL("commands/", import.meta.url))] }) class App extends Base {}
    await start(App);`;
  const FOUND =
    'import { Base } from "base"; export default class extends Base { run() { this.context.say(this.stage); } }';

  test.each([
    ["0.2", "now"],
    ["now", "0.2"],
  ])("a generator, found commands and an MCP server of %s work in a program of %s", async (base, app) => {
    const { cwd, said } = mixed(base, app, ADDONS, { "main.js": PROGRAM, "commands/db/seed.js": FOUND });
    await said("main.js site --dry-run");
    expect(existsSync(join(cwd, "README.md"))).toBe(false);
    expect(await said("main.js site")).toContain("wrote a.txt,README.md");
    expect(await said("main.js --stage qa db seed")).toEqual(["qa"]);
    const { client, call } = await connect({ cwd, command: process.execPath }, words("main.js --stage qa mcp"));
    const answers = await Promise.all([call("show", {}), call("show", { stage: "own" })]).finally(() => client.close());
    expect(answers.map(({ structuredContent }) => structuredContent.stage)).toEqual(["qa", "own"]);
  });
});
