import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { scratch } from "../../helpers/scratch.js";
import { generator, modeOf, treeOf } from "./support.js";

const BINARY = Buffer.from([0x89, 0x50, 0, 0xff, 0x0d, 0x0a, 0x3c, 0x25]);

test("each file gets one status line, and a second run changes nothing", async () => {
  const { run } = generator(
    (files) => {
      files.create("src/deep/a.ts", "a\n");
      files.append("src/deep/a.ts", "b\n");
      files.create("same", "same");
      files.append("index", "a\n");
      files.link("latest", "src/deep/a.ts");
      files.remove("old");
    },
    { same: "same", index: "", "old/x/y": "" },
  );
  const tree = { "src/deep/a.ts": "a\nb\n", same: "same", index: "a\n", latest: "-> src/deep/a.ts" };
  const said = ["create src/deep/a.ts", "identical same", "update index", "create latest", "remove old/x/y"];
  expect(await run("--dry-run")).toMatchObject({ exitCode: 0, said });
  expect((await run("--dry-run")).tree).toEqual({ same: "same", index: "", "old/x/y": "" });
  const first = await run();
  expect([first.said, first.tree]).toEqual([said, tree]);
  const second = await run();
  expect([second.said, second.tree]).toEqual([Object.keys(tree).map((name) => `identical ${name}`), tree]);
});

test("later calls see what is staged, and the disk does not", async () => {
  const seen = [];
  const { run, cwd } = generator(
    (files) => {
      const app = files.inside("apps").inside("web");
      app.create("a", "one");
      app.copy("a", "b");
      files.remove("old");
      seen.push(files.read("apps/web/b"), files.exists("apps"), files.exists("old/x"), app.exists("c"), treeOf(cwd));
    },
    { "old/x": "x" },
  );
  expect((await run()).tree).toEqual({ "apps/web/a": "one", "apps/web/b": "one" });
  expect(seen).toEqual(["one", true, false, false, { "old/x": "x" }]);
});

test("a file and a folder can take each other's place", async () => {
  const { run } = generator(
    (files) => {
      for (const name of ["a", "b"]) files.remove(name);
      files.create("a/x", "1");
      files.create("b", "2");
    },
    { a: "", "b/c/d": "" },
  );
  expect((await run()).tree).toEqual({ "a/x": "1", b: "2" });
});

test("folder keeps bytes, modes, dot files, links and empty folders", async () => {
  const from = scratch({
    "logo.png": BINARY,
    "bin/run": "#!/bin/sh\n<%= not rendered %>",
    "bin/[name].eta": "#!/bin/sh\necho <%= it.name %>",
    ".config/.env": "A=1",
    ".gitignore.eta": "dist\n",
    "[name]/[id]/[constructor].ts": "",
  });
  mkdirSync(join(from, "empty"));
  symlinkSync("bin/run", join(from, "run"));
  symlinkSync("nowhere", join(from, "dangling"));
  const { run, cwd } = generator((files) => files.folder(pathToFileURL(from), "out", { name: "web" }));
  expect((await run()).tree).toEqual({
    "out/logo.png": BINARY.toString(),
    "out/bin/run": "#!/bin/sh\n<%= not rendered %>",
    "out/bin/web": "#!/bin/sh\necho web",
    "out/.config/.env": "A=1",
    "out/.gitignore": "dist\n",
    "out/web/[id]/[constructor].ts": "",
    "out/empty": {},
    "out/run": "-> bin/run",
    "out/dangling": "-> nowhere",
  });
  expect(readFileSync(join(cwd, "out/logo.png"))).toEqual(BINARY);
  expect(["bin/run", "bin/web", "logo.png"].map((name) => modeOf(cwd, "out", name))).toEqual([0o755, 0o755, 0o644]);
  expect((await run("--revoke")).tree).toEqual({});
});

test("modes are set whatever the umask, and a file that is edited or already right keeps its own", async () => {
  const { run, cwd } = generator(
    (files) => {
      files.create("open", "", { mode: 0o777 });
      files.chmod("script", 0o700);
      files.append("secret", "b\n");
      files.copy("script", "copy");
      files.create("forced", "new");
    },
    { script: "x", secret: "a\n", copy: "x", forced: "old" },
  );
  for (const name of ["secret", "copy", "forced"]) chmodSync(join(cwd, name), 0o640);
  expect((await run("--force")).said).toEqual([
    "create open",
    "update script",
    "update secret",
    "update copy",
    "force forced",
  ]);
  const modes = ["open", "script", "secret", "copy", "forced"].map((name) => modeOf(cwd, name));
  expect(modes).toEqual([0o777, 0o700, 0o640, 0o740, 0o640]);
});

test("an edit goes through a link, and remove takes only the link", async () => {
  const { run, cwd } = generator(
    (files) => {
      files.append("alias", "b\n");
      files.remove("shortcut");
    },
    { "real/a": "a\n" },
  );
  symlinkSync("real/a", join(cwd, "alias"));
  symlinkSync("real", join(cwd, "shortcut"));
  expect((await run()).tree).toEqual({ "real/a": "a\nb\n", alias: "-> real/a" });
});

test.each([
  ["..", (files) => files.create("src/../../x", "")],
  ["an absolute path", (files, outside) => files.create(join(outside, "x"), "")],
  ["inside", (files) => files.inside("..")],
  ["a linked folder", (files) => files.create("out/x", "")],
  ["a linked file", (files) => files.append("theirs", "x")],
  ["a dangling link", (files) => files.create("dangling", "")],
  ["a removal through a link", (files) => files.remove("out/theirs")],
  ["a read", (files) => files.read("theirs")],
  [
    "a staged link",
    (files, outside) => {
      files.link("new", outside);
      files.create("new/x", "");
    },
  ],
])("a path that leaves the folder by %s is refused", async (_, body) => {
  const outside = scratch({ theirs: "theirs" });
  const { run, cwd } = generator((files) => {
    files.create("first", "");
    body(files, outside);
  });
  for (const [name, to] of Object.entries({ out: "", theirs: "theirs", dangling: "absent" })) {
    symlinkSync(join(outside, to), join(cwd, name));
  }
  const before = treeOf(cwd);
  const { exitCode, stderr, tree } = await run("--force");
  expect([exitCode, tree, treeOf(outside)]).toEqual([1, before, { theirs: "theirs" }]);
  expect(stderr).toContain(`which is outside ${cwd}`);
});

test.each(["../x", "a/../../x", "..", "", "/etc"])(
  "the value %j cannot move a file out of its folder",
  async (name) => {
    const { run } = generator((files) => files.folder("from", "a/b/c", { name }), { "from/[name]": "" });
    expect(await run()).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("would not be in its folder") });
  },
);

test.each([
  [(files) => files.create("folder", ""), "cannot make the file folder: a folder has that name"],
  [(files) => files.create("file/a/b", ""), "cannot make the folder file: a file has that name"],
  [(files) => files.create("new/", ""), '"new/" has no name for the file'],
  [(files) => files.copy("absent", "a"), "cannot read absent: there is no such file"],
  [(files) => files.copy("folder", "a"), "cannot read folder: it is a folder"],
  [(files) => files.folder("file", "a"), "there is no folder file"],
  [(files) => files.folder("folder", "a"), "two files of folder would be a"],
  [(files) => files.append("absent", "a"), "cannot edit absent: there is no such file"],
  [(files) => files.remove("."), 'cannot remove ".": it is the working folder'],
  [(files) => files.create("src/../x.ts", ""), 'the path "src/../x.ts" may not have ".." in it'],
  [(files) => files.inside("folder").remove("../file"), 'may not have ".."'],
  [(files) => files.folder("folder", "a/../b"), 'may not have ".."'],
  [(files) => files.create("x".repeat(300), ""), "name too long"],
  [(files) => [files.link("a", "a"), files.read("a")], "the links at a go round in a circle"],
  [(files) => files.chmod("file", 755), "files.chmod() needs a mode from 0 to 0o777"],
  [(files) => files.create("a", undefined), "files.create() needs text or bytes"],
  [(files) => files.insert("file", "a", {}), "files.insert() needs a marker"],
])("mistake %#: $1", async (body, message) => {
  const files = { file: "", "folder/a": "", "folder/a.eta": "" };
  const { exitCode, stderr, tree } = await generator((files) => void body(files), files).run();
  expect([exitCode, stderr, tree]).toEqual([1, expect.stringContaining(message), files]);
});

test.skipIf(process.platform !== "linux").each([
  ["it is a pipe", (from) => execFileSync("mkfifo", [join(from, "pipe")])],
  ["its name is not UTF-8", (from) => writeFileSync(Buffer.from(`${from}/caf\xe9`, "latin1"), "")],
])("folder leaves nothing out in silence: %s", async (message, spoil) => {
  const from = scratch();
  spoil(from);
  const { run } = generator((files) => files.folder(from, "."));
  expect(await run()).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(message) });
  execFileSync("rm", ["-r", from]);
});

test("a call that comes too late is an error", async () => {
  const kept = [];
  await generator((files) => {
    kept.push(files);
  }).run();
  expect(() => kept[0].create("late", "")).toThrow("after generate() had ended");
});

test("a name cannot draw on the terminal", async () => {
  const { stdout } = await generator((files) => files.create("a\x1b[2J\nb", "")).run();
  expect(stdout).toBe("      create  a\\x1b[2J\\nb\n");
});
