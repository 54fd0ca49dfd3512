import { expect, test } from "vitest";
import { builder } from "../../../helpers/builds.js";
import { watching } from "../../../helpers/watching.js";

const go = (declaration) => `@command("go") ${declaration} go() { console.log("go"); }`;

test.concurrent("watching follows gitignore, also after an edit to the rules", async (context) => {
  const project = builder(go('@inputs("src", "src/named.log", { gitignore: true })'), {
    ".gitignore": "*.log\n.env\ntmp/\n",
    "src/a.js": "",
    "src/named.log": "",
    "src/tmp/a.js": "",
  });
  await project.edit("git init -q");
  const { settled, after, ignores } = watching(context, project, "go");
  await settled();
  await ignores("echo 2 | tee src/a.log src/tmp/a.js");
  expect(await after("echo 2 > src/.env")).toEqual(["go"]);
  expect(await after("echo 2 > src/named.log")).toEqual(["go"]);
  expect(await after("echo '*.log' > .gitignore")).toEqual(["go"]);
  expect(await after("echo 3 > src/tmp/a.js")).toEqual(["go"]);
});

test.concurrent("an install starts a run of a task that reads the lock file", async (context) => {
  const project = builder(go('@inputs("web")'), { "web/pnpm-lock.yaml": "" });
  const { settled, after } = watching(context, project, "go");
  await settled();
  const install = "mkdir -p web/node_modules/.pnpm; echo 1 >> web/node_modules/.pnpm/lock.yaml";
  expect([await after(install), await after(install)]).toEqual([["go"], ["go"]]);
});
