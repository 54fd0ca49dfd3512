import { expect, test } from "vitest";
import { lines } from "../../helpers/commands.js";
import { program, run } from "../../helpers/processes.js";
import { TASK_IMPORTS, tasks } from "../../helpers/runner.js";
import { write } from "../../helpers/scratch.js";

const SOURCE = `
  class Base extends Tasks { @option("--stage <name>") stage = "dev"; }
  class Plain extends Base { async run() { await this.invoke("prepare"); this.sh({ quiet: true })\`sleep 0.1; exit 4\`; } }
  class App extends Base {
    @command("prepare") prepare() { console.log("prepare", this.stage); }
    @command("build") @needs("prepare") @inputs("source") build() { console.log("build", this.stage); return 7; }
    @command("twice") async twice() {
      console.log(await this.context.invoke(["build", "--stage", "prod"]), await this.context.invoke(["build"]));
    }
    @file("made", "source") @command("make") make({ target }) { console.log("make"); fs.writeFileSync(target, ""); }
    @command("remake") remake() { return this.context.invoke(["make"]); }
    @command("plain") plain() { return this.context.invoke(Plain); }
    @command("loop") @needs("back") loop() {}
    @command("back") back() { return this.context.invoke(["loop"]); }
  }`;
const TWICE = ["prepare prod", "build prod", "build dev", "7 7"];

test("under the runner a callee runs every time, and its prerequisites once", async () => {
  const { said } = tasks(`${SOURCE} export default App;`, { source: "" });
  expect(await said("twice")).toEqual(TWICE);
  expect(await said("twice")).toEqual(TWICE);
  expect([await said("remake"), await said("make"), await said("remake")]).toEqual([["make"], [], ["make"]]);
});

test("a callee's lines and tasks are its caller's", async () => {
  const { thrud } = tasks(`${SOURCE} export default App;`, { source: "" });
  expect(await thrud("plain")).toMatchObject({ exitCode: 4, stdout: "prepare dev\n" });
  expect(await thrud("back")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("cycle") });
});

test("a task is stale when an option or the code of its callee has changed", async () => {
  const source = (word) => `export default class extends Tasks {
    @option("--stage <name>") stage = "dev";
    @command("helper") helper() { console.log("${word}", this.stage); }
    @command("build") @inputs("source") build() { return this.context.invoke(["helper"]); }
  }`;
  const { cwd, said } = tasks(source("old"), { source: "" });
  expect([await said("build"), await said("build")]).toEqual([["old dev"], []]);
  expect(await said("build --stage prod")).toEqual(["old prod"]);
  write(cwd, { "Thrudfile.ts": `${TASK_IMPORTS}\n${source("new")}` });
  expect(await said("build --stage prod")).toEqual(["new prod"]);
});

test("a prerequisite with a flag of the same name reads the callee's value its own way", async () => {
  const { said } =
    tasks(`class Big extends Tasks { @option("--size <n>", { type: "integer" }) size; @needs("label") run() {} }
    export default class extends Tasks {
      @command("label") @option("--size <text>") label({ size }) { console.log(JSON.stringify(size)); }
      @command("go") go() { return this.context.invoke(Big, { size: 3 }); }
    }`);
  expect(await said("go")).toEqual(['"3"']);
});

test("the same holds in an ordinary program", async () => {
  const imports = 'import * as fs from "node:fs"; import { file, inputs, needs, Tasks } from "thrud/tasks";';
  const place = program(`${imports} ${SOURCE} await start(App);`, { source: "" });
  const said = async (word) => lines((await run(["app", word], place)).stdout);
  expect([await said("twice"), await said("remake"), await said("make")]).toEqual([TWICE, ["make"], []]);
});
