import { symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { write } from "../../helpers/scratch.js";
import { generator, treeOf } from "./support.js";

test("it keeps what the user changed or added, even with --force", async () => {
  const { run, cwd } = generator((files) => {
    for (const name of ["a/b/plain", "a/edited", "c/d/plain", "e/plain"]) files.create(name, "x\n");
  });
  await run();
  write(cwd, { "a/edited": "mine", "c/d/added": "mine" });
  const { exitCode, said, tree } = await run("--revoke --force");
  expect([exitCode, tree]).toEqual([0, { "a/edited": "mine", "c/d/added": "mine" }]);
  expect(said).toEqual([
    "remove a/b/plain",
    "skip a/edited (it is not as it was generated)",
    "remove c/d/plain",
    "remove e/plain",
  ]);
});

test("it names what it cannot undo, and undoes the rest", async () => {
  const { run } = generator(
    (files) => {
      files.json("data", (data) => Object.assign(data, { a: 1 }));
      files.append("text", "added\n");
      files.replace("text", "old", "new");
      files.chmod("script", 0o755);
      files.remove("gone");
      files.create("own", "{}");
      files.json("own", (data) => Object.assign(data, { a: 1 }));
    },
    { data: "{}", text: "old\n", script: "", gone: "" },
  );
  const generated = (await run()).tree;
  expect((await run("--revoke --dry-run")).tree).toEqual(generated);
  const { said, tree } = await run("--revoke");
  expect(tree).toEqual({ data: '{\n  "a": 1\n}', text: "new\n", script: "" });
  expect(said).toEqual([
    "skip data (json() cannot be undone)",
    "update text (replace() cannot be undone)",
    "skip script (chmod() cannot be undone)",
    "skip gone (remove() cannot be undone)",
    "remove own",
  ]);
});

test("it goes on when a file, a marker or the text is gone", async () => {
  const before = { marked: "x\n", changed: "m\nx, and mine\n" };
  const { run } = generator((files) => {
    files.create("new/made", "");
    for (const name of ["absent", "marked", "changed"]) files.insert(name, "x\n", { after: "m" });
  }, before);
  const { said, tree } = await run("--revoke");
  expect(tree).toEqual(before);
  expect(said).toEqual([
    "skip new/made (it is not there)",
    "skip absent (it is not there)",
    "skip marked (the text to take out is not in its place)",
    "skip changed (the text to take out is not in its place)",
  ]);
});

test("it leaves a folder that a link leads to", async () => {
  const { run, cwd } = generator((files) => files.create("src/a", ""), { "lib/a": "" });
  symlinkSync("lib", join(cwd, "src"));
  expect((await run("--revoke")).tree).toEqual({ lib: {}, src: "-> lib" });
});

test("generating twice equals generating once, and revoking gives the tree back", async () => {
  const junk = fc.string({ unit: fc.constantFrom("a", " ", "$&", "<%", "é", "😀", "\t", "\\", "."), maxLength: 4 });
  const lineEnd = fc.constantFrom("\n", "\r\n");
  const lines = fc.array(fc.tuple(junk, lineEnd), { maxLength: 3 }).map((all) => all.flat().join(""));
  const text = fc
    .tuple(fc.constantFrom("", "\ufeff"), lines, junk, fc.constant("MARK"), junk, lines)
    .map((all) => all.join(""));
  const step = fc.record({
    kind: fc.constantFrom("create", "link", "template", "append", "prepend", "before", "after"),
    folder: fc.constantFrom(".", "src", "src/new", "new/deep"),
    pick: fc.nat(),
    content: text,
    body: junk,
    form: fc.constantFrom("#\n", "#\n", "#\r\n", "#\n##\n", "#", "\n#", "\n#\n"),
  });
  const property = fc.asyncProperty(text, text, fc.array(step, { maxLength: 8 }), async (one, two, steps) => {
    const { run, cwd } = generator(
      (files) => {
        const editable = ["one", "src/two"];
        for (const [index, { kind, folder, pick, content, body, form }] of steps.entries()) {
          const [path, old] = [`${folder}/file${index}`, editable[pick % editable.length]];
          const added = form.replaceAll("#", () => `n${index}${body}n`);
          if (kind === "create") files.create(path, content);
          else if (kind === "template") files.template("t.eta", path, { content });
          else if (kind === "link") files.link(path, "nowhere");
          else if (kind in files) files[kind](old, added);
          else files.insert(old, added, { [kind]: "MARK" });
          if (kind === "create" || kind === "template") editable.push(path);
        }
      },
      { one, "src/two": two, "t.eta": "<%= it.content %>" },
    );
    const original = treeOf(cwd);
    const [once, twice, revoked] = [await run(), await run(), await run("--revoke")];
    expect([once, twice, revoked].map(({ stderr }) => stderr)).toEqual(["", "", ""]);
    expect(once.said.length > 0).toBe(steps.length > 0);
    expect(twice.tree).toEqual(once.tree);
    expect(revoked.tree).toEqual(original);
  });
  await fc.assert(property, { seed: 13, numRuns: Number(process.env.RUNS ?? 100) });
});
