import { expect, test } from "vitest";
import { builder } from "../../../helpers/builds.js";

const SETUP = `mkdir site/empty; echo same | tee v1/a v2/a; head -c 2000000 /dev/zero > v1/big; cp -p v1/a v1/big v2
  ln -s ../v1/a site/file; ln -s ../v1/big site/big; ln -s ../v1 site/folder; ln -s nowhere site/broken; ln -s v1 current`;

async function built(declaration) {
  const files = { "site/index": "", "v1/a": "", "v2/a": "" };
  const project = builder(`${declaration} out() { made("out"); }`, files);
  await project.edit(SETUP);
  await project.said("out");
  return project;
}

test.concurrent.each([
  ['@file("out") @inputs("site")', "ln -sfn ../v2/a site/file", "site/file changed"],
  ['@file("out") @inputs("site")', "ln -sfn ../v1/./a site/file", "site/file changed"],
  ['@file("out") @inputs("site")', "ln -sfn ../v2 site/folder", "site/folder changed"],
  ['@file("out") @inputs("site")', "ln -sfn elsewhere site/broken", "site/broken changed"],
  ['@file("out") @inputs("site")', "rm site/file; cp v1/a site/file", "site/file changed"],
  ['@file("out") @inputs("site/**")', "ln -sfn ../v2 site/folder", "site/folder changed"],
  ['@file("out") @inputs("current")', "ln -sfn v2 current", "current changed"],
  ['@file("out", "site/big")', "ln -sfn ../v2/big site/big", "site/big changed"],
  ['@file("out", "site")', "ln -sfn ../v2 site/folder", "site/folder changed"],
  ['@file("out") @inputs("site")', "mkdir -p site/new/deep", "site/new/deep was added"],
  ['@file("out") @inputs("site/**")', "mkdir site/new", "site/new was added"],
  ['@file("out") @inputs("site")', "rmdir site/empty", "site/empty was removed"],
  ['@file("out") @inputs("v2")', "rm v2/*", "v2/a was removed"],
])("%s is stale after: %s", async (declaration, change, reason) => {
  const { said, edit } = await built(declaration);
  await edit(change);
  expect(await said("-n out")).toContain(`would run out (${reason})`);
  expect([await said("out"), await said("out")]).toEqual([["out"], []]);
});

test.concurrent.each([
  ['@file("out") @inputs("site")', "ln -sfn ../v1/a site/file; ln -sfn ../v1 site/folder"],
  ['@file("out") @inputs("site", "!site/folder")', "ln -sfn ../v2 site/folder"],
  ['@file("out") @inputs("site", "!site/tmp/**")', "mkdir site/tmp"],
  ['@file("out") @inputs("site", "!**/*.log")', "mkdir site/logs; touch site/logs/a.log"],
  ['@file("out") @inputs("site/**/*.html")', "mkdir site/new"],
])("%s stays fresh after: %s", async (declaration, change) => {
  const { said, edit } = await built(declaration);
  await edit(change);
  expect(await said("out")).toEqual([]);
});

test.concurrent.each(['@file("gen/js/a.js")', '@outputs("gen/js/a.js")', '@outputs("gen/*/*.js")'])(
  "an empty folder above %s costs no second run",
  async (declaration) => {
    const { said, edit } = builder(`@command("go") ${declaration} @inputs(".") go() { made("gen/js/a.js"); }`);
    await edit("mkdir -p gen/js");
    expect([await said("go"), await said("go")]).toEqual([["gen/js/a.js"], []]);
  },
);
