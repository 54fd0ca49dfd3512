import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../helpers/processes.js";
import { TASK_IMPORTS, THRUD } from "../../helpers/runner.js";
import { scratch } from "../../helpers/scratch.js";

// NODES names a folder in which other versions of Node are installed as packages.
const others = process.env.NODES
  ? readdirSync(process.env.NODES).map((name) => join(process.env.NODES, name, "bin/node"))
  : [];

test.each([process.execPath, ...others.filter(existsSync)])(
  "%s loads every kind of task file without a warning",
  async (node) => {
    const cwd = scratch({
      "Thrudfile.ts": `${TASK_IMPORTS} export default class extends Tasks {
      @command("go") async go() {
        await this.sh({ quiet: true })\`echo \${import.meta.resolve("thrud").endsWith("index.js")}\`;
        console.log((await import(String("./lib.cts"))).place());
      }
    }`,
      "lib.cts": 'export const place = () => /lib\\.cts:\\d+/.exec(new Error().stack ?? "")?.[0];',
      "thrud/plain.mjs": `${TASK_IMPORTS} export default class extends Tasks { run() { console.log("plain"); } }`,
    });
    const ran = { exitCode: 0, stdout: "true\nlib.cts:1\nplain\n", stderr: "" };
    for (const _ of ["cold", "warm"]) expect(await run([node, THRUD, "go", "plain"], { cwd })).toMatchObject(ran);
  },
);

test.each([process.execPath, ...others.filter(existsSync)])(
  "under %s, a CommonJS task file borrows the runner's thrud, as the other kinds do",
  async (node) => {
    const cwd = scratch({
      "Thrudfile.cjs": `const { command, decorate } = require("thrud"); const { Tasks } = require("thrud/tasks");
        const codeOf = (name) => { try { require(name); } catch (error) { return error.code; } };
        class Own extends Tasks { hi() { console.log(codeOf("absent"), codeOf("thrud/absent")); } }
        module.exports = decorate(Own, [], { hi: [command("hi")] });`,
    });
    expect(await run([node, THRUD, "hi"], { cwd })).toMatchObject({
      exitCode: 0,
      stdout: "MODULE_NOT_FOUND ERR_PACKAGE_PATH_NOT_EXPORTED\n",
    });
  },
);
