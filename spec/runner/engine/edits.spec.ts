import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const DOTENV = `@option("--mode <m>") mode = "a";
  @file(".env", "example") dotenv() { made(".env", read("example"), this.mode, "first"); }
  @file("dist", "example") dist() { made("dist/a", "first"); made("dist/deep/b"); }`;

async function edited(file = ".env") {
  const project = builder(DOTENV, { example: "KEY=" });
  await project.edit(`$THRUD .env dist; echo mine > ${file}`);
  return project;
}

test.concurrent.each([
  [".env", "sed -i s/first/second/ Thrudfile.ts", ".env"],
  [".env", "touch -d tomorrow example", ".env"],
  [".env", "true", ".env --mode b"],
  [".env", "true", ".env A=1"],
  ["dist/a", "rm dist/deep/b", "dist"],
  ["dist/a", "sed -i s/first/second/ Thrudfile.ts", "dist"],
])("an edited %s is kept, with a warning, after %s; thrud %s", async (file, change, line) => {
  const { thrud, edit, read } = await edited(file);
  await edit(change);
  const warning = {
    exitCode: 0,
    stdout: "",
    stderr: expect.stringMatching(/^warning: kept .* was edited, although .*--rerun/),
  };
  expect([await thrud(line), await thrud(`-n ${line}`), read(file)]).toMatchObject([warning, warning, "mine"]);
});

test.concurrent.each([
  ["echo OTHER= > example", ".env"],
  ["true", "--rerun .env"],
  ["true", "-B .env"],
])("an edited target is replaced after %s; thrud %s, and a copy is kept", async (change, line) => {
  const { thrud, edit } = await edited();
  await edit(change);
  expect(await thrud(line)).toMatchObject({
    stdout: ".env\n",
    stderr: expect.stringContaining("kept in .thrud/kept/"),
  });
  expect(await edit("cat .thrud/kept/*/.env")).toBe("mine");
});

test("an edit alone is no reason to say anything", async () => {
  expect(await (await edited()).thrud(".env")).toMatchObject({ stdout: "", stderr: "" });
});

test("a target that was found fresh without a record is copied before other code replaces it", async () => {
  const { said, edit } = await edited();
  await edit("rm -r .thrud; $THRUD .env dist; sed -i s/first/second/ Thrudfile.ts");
  expect(await said(".env dist")).toHaveLength(3);
  expect(await edit("cd .thrud/kept/*; find . -type f | sort | xargs; cat .env")).toBe("./.env ./dist/a\nmine");
});

test("a target without inputs is made once", async () => {
  const { said, edit } = builder('@file("key") key() { made("key", "first"); }');
  await edit("$THRUD key; sed -i s/first/second/ Thrudfile.ts");
  expect([await said("key A=1"), await said("--rerun key")]).toEqual([[], ["key"]]);
});

const CLEANING = `
  @file("NEWS", "in") news() { fs.appendFileSync("NEWS", "more"); }
  @file("out", "in") out() { fs.appendFileSync("out", "more"); }
  @file("link") link() { fs.symlinkSync("mine", "link"); }
  @file("killed") killed() { made("killed"); process.kill(process.pid, "SIGKILL"); }
  @command("build") @outputs("dist", "*.map") build() { made("dist/a"); made("dist/deep/b"); made("a.map"); }`;

test.concurrent.each([
  ["$THRUD out build link", "", []],
  ["$THRUD out; touch -d tomorrow out", "", []],
  ["$THRUD out; echo mine > out", "out", ["out: it was changed after its build"]],
  ["$THRUD out; echo mine > out; $THRUD -B out", "out", ["out: it was there before its task ran"]],
  ["echo mine > NEWS; $THRUD -B NEWS; $THRUD -B NEWS", "NEWS", ["NEWS: it was there before its task ran"]],
  ["$THRUD killed; echo mine > killed", "killed", ["killed: its build did not finish"]],
  ["$THRUD build; touch dist/mine; $THRUD build", "dist dist/mine", ["dist: it holds dist/mine"]],
  ["touch old.map; $THRUD build", "old.map", ["old.map: it was there before its task ran"]],
  [
    "$THRUD build; echo mine > dist/deep/b",
    "dist dist/deep dist/deep/b",
    ["dist/deep/b: it was changed after its build", "dist/deep: it holds dist/deep/b", "dist: it holds dist/deep"],
  ],
])("--clean after %s leaves %j", async (before, left, kept) => {
  const { thrud, edit } = builder(CLEANING, { in: "", "mine/file": "" });
  const list = async () => (await edit("find * -not -path 'node_modules*' | sort")).split("\n");
  const own = await list();
  await edit(before);
  const { stdout } = await thrud("-n --clean");
  expect(await thrud("--clean")).toMatchObject({
    exitCode: 0,
    stdout: stdout.replaceAll("would remove", "removed"),
    stderr: kept.map((line) => `kept ${line}\n`).join(""),
  });
  expect(await list()).toEqual([...own, ...left.split(" ").filter(Boolean)].sort());
});

test("a file that is saved while a formatter runs is formatted next time, and never cleaned", async () => {
  const { said, has } = builder(
    '@command("format") @inputs("src") @outputs("src") format() { if (process.env.SAVE) fs.writeFileSync("src/new", ""); console.log("format"); }',
    { "src/a": "" },
  );
  await said("format", { env: { SAVE: "1" } });
  expect([await said("format"), await said("format"), await said("--clean"), has("src/new")]).toEqual([
    ["format"],
    [],
    [],
    true,
  ]);
});

test("a file that comes to be in a folder of the user's is kept in a copy, unless the task makes it again", async () => {
  const { thrud, edit } = builder(
    `@command("site") @inputs("in") @outputs("public", { clean: true })
    site() { made("public/page", read("in")); if (read("in") === "1") fs.writeFileSync("public/logo", "saved"); }`,
    { in: "1", "public/mine": "" },
  );
  await thrud("site");
  await edit("echo 2 > in");
  expect((await thrud("site")).stderr).toMatch(/^warning: public\/logo may have held your edits/);
  expect(await edit("ls .thrud/kept/*/public; cat .thrud/kept/*/public/logo; echo 3 > in")).toBe("logo\nsaved");
  expect((await thrud("site")).stderr).toBe("");
  expect((await thrud("--clean")).stderr).toBe("kept public/mine: it was there before its task ran\n");
});

test("a file that is in the way of a first build is kept in a copy", async () => {
  const { thrud, edit } = builder(
    `@file("config", "in") config() { made("config"); }
    @command("notes") @inputs("in") @outputs("notes") notes() { made("notes"); }`,
    { in: "", config: "mine ", notes: "too" },
  );
  await edit("touch -d yesterday config");
  expect((await thrud("config notes")).stderr).toContain("config and 1 more may have held your edits");
  expect(await edit("cat .thrud/kept/*/*")).toBe("mine too");
});

test("clean: true removes no file that the task works on in place", async () => {
  const { said, edit } = builder(
    `@command("fmt") @inputs("posts") @outputs("posts", { clean: true })
    fmt() { for (const name of fs.readdirSync("posts")) made("posts/" + name, read("posts/" + name)); }`,
    { "posts/a": "mine  " },
  );
  await said("fmt");
  await edit("echo new > posts/b");
  expect([await said("fmt"), await edit("cat posts/a")]).toEqual([["posts/a", "posts/b"], "mine"]);
});

test("clean: true keeps a copy of a file that was there before the task wrote to it, unless it comes out the same", async () => {
  const { thrud, edit } = builder(
    `@command("site") @inputs("in") @outputs("public", { clean: true })
    site() { made("public/page"); fs.appendFileSync("public/log", read("in")); if (read("in") === "1") made("public/css", read("public/css")); }`,
    { in: "1", "public/page": "old", "public/log": "mine", "public/css": "by hand  " },
  );
  await thrud("site");
  await edit("echo 2 > in");
  expect((await thrud("site")).stderr).toMatch(/^warning: public\/log and 1 more may have held your edits/);
  expect(await edit("cd .thrud/kept/*/public; grep . *")).toBe("css:by hand\nlog:mine1");
});

test.each([`@file("client", "api", { by: "content" })`, `@file("client") @inputs("api")`])(
  "a target without a record is built if content decides, and the old file gets a copy if that changes it: %s",
  async (decorators) => {
    const { said, edit, read, has } = builder(`${decorators} generate() { made("client", read("api")); }`, {
      api: "new",
    });
    await edit("printf new > client");
    expect(await said("client")).toEqual(["client"]);
    expect(await edit("find .thrud -name client")).toBe("");
    await edit("rm -r .thrud/state; echo old > client");
    expect(await said("client")).toEqual(["client"]);
    expect([read("client"), has(".thrud/kept"), await edit("cat .thrud/kept/*/client")]).toEqual(["new", true, "old"]);
  },
);
