import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const OPTION = '@option("--mode <name>")';
const ABOVE = `import { include } from "thrud"; class Set { ${OPTION} mode = "debug"; }`;

test.concurrent.each([
  ["a field", `${OPTION} mode = "debug";`, "", "this.mode"],
  ["a private field", `${OPTION} #mode = "debug";`, "", "this.#mode"],
  ["an accessor", `${OPTION} accessor mode = "debug";`, "", "this.mode"],
  ["an included set", "@include(Set) set;", "", "this.set.mode"],
  ["the method's own", "", '@option("--mode <name>", { default: "debug" })', "options.mode"],
  ["a hook", `${OPTION} mode = "debug"; @before note() { this.seen = this.mode; }`, "", "this.seen"],
  [
    "a converter",
    '@option("--mode <name>", { type: (text) => new URL("a:" + text) }) mode;',
    "",
    'this.mode?.pathname ?? "debug"',
  ],
])("an option that is read through %s rebuilds, and another does not", async (_how, members, own, value) => {
  const { said, read } = builder(
    `${members} @option("--verbose") verbose = false;
    @file("out", "in") ${own} out(build, options) { made("out", ${value}); }`,
    { in: "" },
    ABOVE,
  );
  await said("out");
  expect(await said("out --verbose")).toEqual([]);
  expect(await said("-n out -- --mode release")).toEqual(["would run out (the option --mode changed)"]);
  await said("out --mode release");
  expect([read("out"), await said("out --mode release")]).toEqual(["release", []]);
  await said("out");
  expect(read("out")).toBe("debug");
});

test("an option counts once a branch has read it, and for each target of a rule alone", async () => {
  const { said } = builder(
    `@option("--fast") fast = false; @option("--level <n>") level = "1";
    @rule("%.o", "in") o({ target }) { made(target, target === "b.o" && this.fast && this.level); }
    @command("all") @needs("a.o", "b.o") all() {}`,
    { in: "" },
  );
  await said("all");
  const lines = ["all --level 2", "all --level 2 --fast", "all --level 3 --fast", "all --level 3 --fast"];
  const ran = [];
  for (const line of lines) ran.push(await said(line));
  expect(ran).toEqual([[], ["b.o"], ["b.o"], []]);
});

test("watched options are plain values to the code", async () => {
  const { said } = builder(`
    @option("--tag <t...>") tags;
    @command("go") @inputs() @option("--size <n>") go(options) {
      console.log(options); console.log(JSON.stringify({ ...this })); this.tags.push("more"); options.size = 2; console.log(options.size);
    }`);
  expect(await said("go --size 1 --tag a")).toEqual(["{ size: '1' }", '{"tags":["a"]}', "2"]);
  expect(await said("go --size 1 --tag a")).toEqual([]);
});

test("a target's arguments count, and its options flow on to what it invokes", async () => {
  const { said } = builder(
    `@option("--mode <m>") mode = "a";
    @command("say") say() { return this.mode; }
    @command("make [what]") @file("out", "in") async make() { made("out", await this.invoke("say")); }`,
    { in: "" },
  );
  await said("make");
  expect(await said("-n make x")).toEqual(["would run make[x] (its arguments changed)"]);
  expect(await said("make --mode b")).toEqual(["out"]);
});

test("an option that only flows through a target counts for it, if it invokes a task", async () => {
  const { said, read } = builder(
    `@option("--mode <m>") mode = "a";
    @command("say") say() { return this.mode; }
    @file("out", "in") @without("mode") async make() { made("out", await this.invoke("say")); }
    @command("all") @needs("out") all() {}`,
    { in: "" },
    'import { without } from "thrud";',
  );
  const ran = [await said("all"), await said("all --mode b"), await said("all --mode b")];
  expect([ran, read("out")]).toEqual([[["out"], ["out"], []], "b"]);
});

test("a variable that was typed counts, until a build goes without it", async () => {
  const { said } = builder('@file("out", "in") out() { made("out"); }', { in: "" });
  await said("out");
  expect(await said("-n out SMALL=yes")).toEqual(["would run out (the variable SMALL changed)"]);
  const ran = [await said("out SMALL=yes"), await said("out", { env: { SMALL: "yes" } }), await said("out")];
  expect([...ran, await said("out", { env: { SMALL: "yes" } })]).toEqual([["out"], [], ["out"], []]);
});

test("no value and no absolute path is stored", async () => {
  const { cwd, said, edit } = builder(
    `@option("--token <t>", { secret: true }) token; @option("--to <file>", { type: "path" }) to;
    @command("go <who>") @inputs(import.meta.dirname + "/in", { env: ["KEY"] }) go(who) { console.log(this.token, this.to); }
    @command("all") @needs("go[hunter1]") @inputs() all() {}`,
    { in: "" },
  );
  const line = "all --token hunter2 --to in TYPED=hunter4";
  await said(line, { env: { KEY: "hunter3" } });
  const stored = await edit("cat .thrud/state/*");
  expect(stored).toContain("variable KEY");
  expect(stored).not.toMatch(new RegExp(`hunter|${cwd}`));
  expect(await edit(`cp -a . "$PWD.moved" && cd "$PWD.moved" && KEY=hunter3 $THRUD ${line}; rm -r "$PWD"`)).toBe("");
});

test.each(["{}", '{ env: "MODE" }'])(
  "each task of a chain has its own name and instance, with %s",
  async (settings) => {
    const { said } = builder(`@option("--mode <m>", ${settings}) mode = "dev"; count = 0;
    show() { console.log(this.context.path.at(-1), this.mode, this.context.source("mode"), this.count++); }
    @command("a") a() { this.show(); process.env.MODE = "changed"; }
    @command("b") @needs("a") b() { this.show(); }
    @command("c") @needs("b") c() { this.show(); }`);
    const all = (value) => ["a", "b", "c"].map((name) => `${name} ${value} 0`);
    expect(await said("c --mode x")).toEqual(all("x argv"));
    expect(await said("c")).toEqual(all("dev default"));
  },
);
