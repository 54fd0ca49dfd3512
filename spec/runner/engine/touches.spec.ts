import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

/** The build lists its sources. The shell lines in BEFORE and AFTER stand for what happens meanwhile. */
function project(inputs = '"src"', outputs = '"dist"') {
  const made = builder(
    `@command("build") @inputs(${inputs}) @outputs(${outputs}) async build() {
      console.log("build");
      await this.sh({ quiet: true })\`sleep 0.02; eval "$BEFORE"; mkdir -p dist; grep -r "" src > dist/all; eval "$AFTER"\`;
    }`,
    { "src/a.js": "mine", "src/deep/b.js": "b" },
  );
  return { ...made, build: (BEFORE = "", AFTER = "") => made.thrud("--rerun build build", { env: { BEFORE, AFTER } }) };
}

test.concurrent.each([
  ["a file that is put back", "cp -p src/a.js old; echo stashed > src/a.js", "cp -p old src/a.js", "src/a.js"],
  ["a file that is moved away and back", "mv src/deep/b.js .", "mv b.js src/deep", "src/deep/b.js"],
  ["a file that comes and goes", "echo x > src/deep/new.js", "rm src/deep/new.js", "src/deep"],
  ["a folder that comes and goes", "mkdir src/new; echo x > src/new/x.js", "rm -r src/new", "src"],
  ["a file that comes, and goes after the run", "echo x > src/new.js", "", "src/new.js"],
])("%s during the body leaves the task stale", async (_, before, after, path) => {
  for (const inputs of ['"src"', '"src/**/*.js"']) {
    const { build, said, edit, read } = project(inputs);
    expect((await build(before, after)).stderr).toContain(`${path} changed while "build" ran`);
    await edit("rm -f src/new.js");
    expect(await said("build")).toEqual(["build"]);
    expect(read("dist/all").split("\n").sort()).toEqual(["src/a.js:mine", "src/deep/b.js:b"]);
    expect(await said("build")).toEqual([]);
  }
});

test.concurrent("what a task touches in two runs in a row is its own doing, and other paths still count", async () => {
  const { build, said } = project();
  const own = "chmod u+r src/a.js; touch src/temporary; rm src/temporary";
  await build(own);
  expect(await said("-n build")).toEqual(["would run build (src/a.js changed)"]);
  for (const _ of [1, 2]) expect((await build(own)).stderr).not.toContain("warning");
  expect(await said("build")).toEqual([]);
  await build(own, "touch src/deep/b.js");
  expect(await said("-n build")).toEqual(["would run build (src/deep/b.js changed)"]);
});

test.concurrent.each([
  ["the task file's folder", '"."', '"dist"', "touch temporary; rm temporary"],
  ["a folder that holds an output", '"src"', '"dist", "src/deep/out"', "touch src/deep/out"],
  ["a folder that holds an excluded file", '"src", "!src/log"', '"dist"', "touch src/log"],
])("the time of %s does not count", async (_, inputs, outputs, line) => {
  const { build, said } = project(inputs, outputs);
  expect((await build(line)).stderr).not.toContain("warning");
  expect(await said("build")).toEqual([]);
});
