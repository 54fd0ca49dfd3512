import { existsSync, readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tasks } from "../../helpers/runner.js";
import { write } from "../../helpers/scratch.js";

const SITE = `export default class extends Tasks {
  async make({ target, sources }) {
    console.log(target);
    fs.writeFileSync(target, "half");
    if (process.env.FAIL === target) throw new CommandError("no luck");
    if (process.env.KILL === target) process.kill(process.pid, "SIGKILL");
    fs.writeFileSync(target, sources.map((source) => fs.readFileSync(source, "utf8").trim()).join("+"));
  }
  @rule("out/%.html", "src/%.md") page(build) { return this.make(build); }
  @file("out/all", ["./out/a.html", "parts/*", "!parts/skip"]) all(build) { return this.make(build); }
  @file("parts/made") made(build) { return this.make(build); }
  @file("hashed", "out/a.html", { by: "content" }) hashed(build) { return this.make(build); }
  @file("orphan", "gone") orphan() {}
  @file("kept") kept() {}
  @command("own") @upToDate(() => fs.existsSync("stamp")) own() { console.log("own"); fs.writeFileSync("stamp", ""); }
}`;

function site() {
  const project = tasks(SITE, { "src/a.md": "a", "parts/one": "1", "parts/skip": "no" });
  const touch = (name) => utimesSync(join(project.cwd, name), new Date(), new Date(Date.now() + 50));
  const read = (name) => readFileSync(join(project.cwd, name), "utf8");
  const stateFiles = () => readdirSync(join(project.cwd, ".thrud/state")).map((name) => `.thrud/state/${name}`);
  return { ...project, touch, read, stateFiles };
}

test("a target is built when it is stale, and only then", async () => {
  const { cwd, said, touch, read } = site();
  expect(await said("out/all")).toEqual(["out/a.html", "parts/made", "out/all"]);
  expect([read("out/all"), read(".thrud/.gitignore")]).toEqual(["a++1", "*\n"]);
  expect(await said("out/all")).toEqual([]);

  touch("src/a.md");
  expect(await said("-n out/all")).toEqual([
    "would run out/a.html (src/a.md is newer)",
    "would run out/all (out/a.html would be rebuilt)",
  ]);
  expect(await said("out/all")).toEqual(["out/a.html", "out/all"]);

  rmSync(join(cwd, "parts/one"));
  expect(await said("out/all")).toEqual(["out/all"]);
  expect(await said("-B out/all")).toHaveLength(3);
});

test("without the state, times alone decide, and the sources are noted again", async () => {
  const { cwd, said } = site();
  await said("out/all");
  rmSync(join(cwd, ".thrud"), { recursive: true });
  expect(await said("out/all")).toEqual([]);
  rmSync(join(cwd, "parts/one"));
  expect(await said("out/all")).toEqual(["out/all"]);
});

test("by content, a source that was rebuilt the same changes nothing", async () => {
  const { cwd, said, touch } = site();
  await said("hashed");
  touch("src/a.md");
  expect(await said("hashed")).toEqual(["out/a.html"]);
  write(cwd, { "src/a.md": "b" });
  expect(await said("hashed")).toEqual(["out/a.html", "hashed"]);
});

test("@upToDate gives a task its own test", async () => {
  const { said } = site();
  expect([await said("own"), await said("own"), await said("-B own")]).toEqual([["own"], [], ["own"]]);
});

test.each(["FAIL", "KILL"])("after %s, the half-written target is rebuilt, and only that", async (how) => {
  const { thrud, said, read } = site();
  expect((await thrud("out/all", { env: { [how]: "out/all" } })).exitCode).not.toBe(0);
  expect(read("out/all")).toBe("half");
  expect(await said("out/all")).toEqual(["out/all"]);
});

test.each([
  ["emptied", () => ""],
  ["cut short", (text) => text.slice(0, -9)],
  ["of another shape", () => '{ "formatVersion": 2, "damagedAt": 0, "stamps": [], "facts": [], "records": [null] }'],
  ["of a later format", (text) => text.replace('"formatVersion":3', '"formatVersion":4')],
])("state that is %s causes one rebuild of each target, whenever that is asked for", async (_name, damage) => {
  const { cwd, said, thrud, read, stateFiles } = site();
  await said("out/all");
  for (const name of stateFiles()) write(cwd, { [name]: damage(read(name)) });
  expect(await thrud("out/a.html")).toMatchObject({
    stdout: "out/a.html\n",
    stderr: expect.stringMatching(/^warning: the records in .thrud\/state are damaged[^\n]*\n$/),
  });
  expect(await thrud("out/all")).toMatchObject({
    stdout: "out/all\n",
    stderr: expect.stringContaining("kept parts/made, which is made once"),
  });
  expect(await said("out/all")).toEqual([]);
});

test("state of format version 1 is read", async () => {
  const { cwd, said } = site();
  const entry = (status) => ({ at: 1, status, owned: true, sources: [] });
  const targets = [
    ["parts/made", entry("started")],
    ["kept", entry("built")],
  ];
  write(cwd, {
    "parts/made": "",
    kept: "",
    ".thrud/state/old.json": JSON.stringify({ formatVersion: 1, damagedAt: 0, targets }),
  });
  expect(await said("-n parts/made kept")).toEqual(["would run parts/made (its last build did not finish)"]);
});

test("runners side by side lose none of each other's records", async () => {
  const { cwd, said, stateFiles } = site();
  const groups = Array.from({ length: 4 }, (_, group) => Array.from({ length: 50 }, (_, n) => `${group}-${n}`));
  write(cwd, Object.fromEntries(groups.flat().map((stem) => [`src/${stem}.md`, stem])));
  const targets = groups.map((stems) => stems.map((stem) => `out/${stem}.html`));
  await Promise.all(targets.map((names) => said(names)));
  expect(await said(targets.flat())).toEqual([]);
  expect(stateFiles()).toHaveLength(1);
  expect(await said("--clean")).toHaveLength(200);
});

test("--clean removes what was built, and nothing else", async () => {
  const { cwd, said, thrud } = site();
  write(cwd, { "out/mine": "", kept: "the task leaves this alone", "parts/made": "was here first" });
  await said("out/all");
  await said("-B kept");
  await thrud("hashed FAIL=hashed");
  expect(await said("-n --clean")).toContain("would remove out/all");
  expect(await said("--clean")).toEqual(["removed out/all", "removed out/a.html", "removed hashed"]);
  expect(["out/mine", "kept", "parts/made", "src/a.md", "out/all"].map((name) => existsSync(join(cwd, name)))).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
  write(cwd, { "out/all": "mine now" });
  expect(await said("--clean")).toEqual([]);
});

test.each([
  ["orphan", "its source gone does not exist"],
  ["out/b.html", "its source src/b.md does not exist"],
])("%s names its missing source", async (target, text) => {
  expect(await site().thrud(target)).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(text) });
});

test("each target of a rule has its own instance and name, and the options of the task that needs it", async () => {
  const { said } = tasks(`export default class extends Tasks {
    @option("--mode <m>") mode = "plain";
    calls = 0;
    @rule("%.x", []) x() { console.log(this.context.path.at(-1), this.mode, ++this.calls); }
    @command("one") @needs("a.x", "b.x") one() {}
    @command("two") @needs("c.x") two() {}
  }`);
  expect(await said("one --mode fast two")).toEqual(["a.x fast 1", "b.x fast 1", "c.x plain 1"]);
});

test("a stem stays text", async () => {
  const { cwd, said } = site();
  write(cwd, { "src/[id] $&*.md": "x" });
  expect(await said(["out/[id] $&*.html"])).toEqual(["out/[id] $&*.html"]);
});

test("a rule that matches its own source works from a real file, and otherwise stops at a stated depth", async () => {
  const { thrud, said } = tasks(
    `export default class extends Tasks {
      @rule("%.js", "%.src.js") one({ sources }) { console.log(sources.join()); }
      @rule("%.js", "%.in.js") two() {}
    }`,
    { "a.src.js": "" },
  );
  expect(await said("a.js")).toEqual(["a.src.js"]);
  expect(await thrud("b.js")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/more than 16 levels.*matches its own source/s),
  });
});

test("--clean waits for a good line, and spares a file that a failed build never wrote", async () => {
  const { cwd, said, thrud } = tasks(`export default class extends Tasks {
    @file("made") made() { fs.writeFileSync("made", ""); }
    @file("failed") failed() { throw new CommandError("no luck"); }
  }`);
  await thrud("made failed");
  write(cwd, { failed: "mine" });
  for (const line of ["--clean mdae", "--clean made --help", "--clean --graph"]) {
    expect((await thrud(line)).stdout).not.toContain("removed");
  }
  expect(await said("--clean made")).toEqual(["removed made"]);
  expect(existsSync(join(cwd, "made"))).toBe(true);
});

test("a folder is fresh once built, and a failure under execute leaves a target stale", async () => {
  const { cwd, said, thrud } = tasks(
    `export default class extends Tasks {
      @file("dist", "in") dist() { fs.writeFileSync("dist/x", ""); console.log("built"); if (process.env.FAIL) throw new CommandError("no"); }
      @command("again") again() { return this.execute("dist"); }
    }`,
    { "dist/x": "", in: "" },
  );
  utimesSync(join(cwd, "dist"), 1, 1);
  expect([await said("dist"), await said("dist")]).toEqual([["built"], []]);
  await thrud("again FAIL=1");
  expect(await said("dist")).toEqual(["built"]);
});

test.each(["out", "again"])("a body that stops early on a signal leaves its target stale: thrud %s", async (line) => {
  const { start, said } = tasks(`export default class extends Tasks {
    @file("out") async out() {
      fs.writeFileSync("out", "half");
      const { signal } = this.context;
      console.log("building");
      if (process.env.WAIT) await new Promise((stop) => { setTimeout(stop, 60_000); signal.addEventListener("abort", stop); });
    }
    @command("again") again() { return this.execute("out"); }
  }`);
  const { child, saw, done } = start(`${line} WAIT=1`);
  await saw("building");
  child.kill("SIGINT");
  expect((await done).signal).toBe("SIGINT");
  expect(await said("out")).toEqual(["building"]);
});
