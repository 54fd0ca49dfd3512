import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generator } from "./support.js";

const editing = (before, ...calls) =>
  generator(
    (files) => {
      for (const [method, ...args] of calls) files[method]("a", ...args);
    },
    { a: before },
  );

test.each([
  ["a\n", ["append", "b\n"], "a\nb\n"],
  ["", ["append", "b\n"], "b\n"],
  ["a", ["append", "b\n"], "a\nb"],
  ["a", ["append", "b"], "ab"],
  ["a\n", ["append", "\n[b]\n"], "a\n\n[b]\n"],
  ["redist\n# dist\n", ["append", "dist\n"], "redist\n# dist\ndist\n"],
  ["a\n", ["prepend", "b\n"], "b\na\n"],
  ["\ufeffa\n", ["prepend", "b\n"], "\ufeffb\na\n"],
  ["#!/bin/sh\na\n", ["prepend", "# b\n"], "#!/bin/sh\n# b\na\n"],
  ["#!/bin/sh", ["prepend", "# b\n"], "#!/bin/sh\n# b"],
  ["#![no_std]\n", ["prepend", "// b\n"], "// b\n#![no_std]\n"],
  ['<?xml version="1.0"?>\n<a/>', ["prepend", "<!-- b -->\n"], '<?xml version="1.0"?>\n<!-- b -->\n<a/>'],
  ['<?xml version="1.0"?><a/>', ["prepend", "<!-- b -->\n"], '<?xml version="1.0"?><!-- b -->\n<a/>'],
  ["#!/bin/php\n<?php\na\n", ["prepend", "// b\n"], "#!/bin/php\n<?php\n// b\na\n"],
  ['"use client";\r\na\r\n', ["prepend", "import b\n"], '"use client";\r\nimport b\r\na\r\n'],
  ["'use strict'\n", ["prepend", "// @ts-nocheck\n"], "// @ts-nocheck\n'use strict'\n"],
  ["'use strict'\n", ["prepend", "#!/bin/node\n"], "#!/bin/node\n'use strict'\n"],
  ["a\r\n", ["append", "b\nc\n"], "a\r\nb\r\nc\r\n"],
  ["a\rb\r", ["insert", "x\n", { after: "a" }], "a\rx\rb\r"],
  ["a\n", ["append", "b\r\n"], "a\nb\n"],
  ["a\r\nb\nc\r\n", ["insert", "x\n", { after: "a\nb\n" }], "a\r\nb\nx\r\nc\r\n"],
  ["[\n]\n", ["insert", "  a,\n", { after: "[" }], "[\n  a,\n]\n"],
  ["{\n  }\n", ["insert", "    a\n", { before: "}" }], "{\n    a\n  }\n"],
  ["// the end.\n", ["insert", "a\n", { before: "end" }], "a\n// the end.\n"],
  ["// the end.\n", ["insert", "a\n", { after: "end" }], "// the end.\na\n"],
  ["// end", ["insert", "a\n", { after: "end" }], "// end\na"],
  ["[A, FooBar]", ["insert", ", Foo", { before: "]" }], "[A, FooBar, Foo]"],
  ["m\nm\n", ["insert", "$& $1 <%\n", { after: /^m$/gm }], "m\n$& $1 <%\nm\n"],
])("%j with %j is %j, once, and is revoked", async (before, call, after) => {
  const { run } = editing(before, call);
  expect(await run()).toMatchObject({ said: ["update a"], tree: { a: after } });
  expect(await run()).toMatchObject({ said: ["identical a"], tree: { a: after } });
  expect(await run("--revoke")).toMatchObject({ said: ["update a"], tree: { a: before } });
});

test("text that the user has moved is still there", async () => {
  const { run } = editing("b\nc\n", ["append", "b\n"]);
  expect((await run()).said).toEqual(["identical a"]);
  expect((await run("--revoke")).tree.a).toBe("c\n");
});

test.each([
  ["import {\n  x,\n}\nr = [\n^]\n", "  x,\n", { after: "r = [" }],
  ["r = [\n^]\ns = [\n  x,\n]\n", "  x,\n", { after: "r = [" }],
  ["s = [\n  x,\n]\nr = {\n^}\n", "  x,\n", { before: "}" }],
  ["a:\n  steps:\n^    - y\nb:\n  steps:\n    - x\n", "    - x\n", { after: "steps:" }],
  ["a:\n^- y\nb:\n- x\n", "- x\n", { after: "a:" }],
  ["[a]\nx=1\n[b]\n^[c]\nx=1\n", "x=1\n", { after: "[b]" }],
  ["## 2\n^\n## 1\n- x\n", "- x\n", { after: "## 2" }],
  ["FROM a\n^FROM b\nRUN x\n", "RUN x\n", { after: "FROM a" }],
  ["f(a, x);\n[a^]\n", ", x", { before: "]" }],
  ["r = [^a], s = [x, a]\n", "x, ", { after: "r = [" }],
  ["a:\n  - x\nb:\n^", "  - x\n", undefined],
])("in %j, %j in another block neither counts nor is revoked", async (shape, text, marker) => {
  const [before, after] = [shape.replace("^", ""), shape.replace("^", text)];
  const { run } = editing(before, [marker ? "insert" : "append", text, marker]);
  expect((await run("--revoke")).tree.a).toBe(before);
  expect(await run()).toMatchObject({ said: ["update a (the text is elsewhere in it too)"], tree: { a: after } });
  expect(await run()).toMatchObject({ said: ["identical a"], tree: { a: after } });
  expect((await run("--revoke")).tree.a).toBe(before);
});

test.each([
  ["r = [\n  a({\n  }),\n\n  // mine\n^]\n", "  x,\n", { after: "r = [" }],
  ["r = [\n^  a,\n]\n", "  x,\n", { before: "]" }],
  ["r = [\n^  y,\n]\n", "  x,\n", { after: "y," }],
  ["// here\nb() {\n}\n\n^", "x() {\n}\n\n", { after: "// here" }],
  ["^import y\n", "import x\n", { after: "import y" }],
  ["import a\n^import y\n", "import x\n", { before: /^import/m }],
  ["[a^, f(b)]", ", x", { before: "]" }],
])("in %j, %j has moved within its block and is found", async (shape, text, marker) => {
  const { run } = editing(shape.replace("^", text), ["insert", text, marker]);
  expect((await run()).said).toEqual(["identical a"]);
  expect((await run("--revoke")).tree.a).toBe(shape.replace("^", ""));
});

test.each([
  ["r = [];\n", { after: "r = [" }, "r = [\n    x,\n];\n"],
  ["r = [];", { before: "];" }, "r = [\n    x,\n];"],
  ["  f({ });\r\n", { after: "f({" }, "  f({\r\n    x,\r\n  });\r\n"],
  ["def f(a):\n", { after: "def f(" }, "def f(a):\n    x,\n"],
  ["f({ a }, [\n]);\n", { after: "f(" }, "f({ a }, [\n    x,\n]);\n"],
  ["    g([]),\n", { after: "g([" }, "    g([]),\n    x,\n"],
])("indented lines for %j at %j give %j", async (before, marker, after) => {
  const { run } = editing(before, ["insert", "    x,\n", marker]);
  expect((await run()).tree.a).toBe(after);
  expect((await run()).said).toEqual(["identical a"]);
});

test("one text for two markers goes to both", async () => {
  const { run } = editing("one\ntwo\n", ["insert", "x\n", { after: "two" }], ["insert", "x\n", { after: "one" }]);
  await run();
  expect((await run()).tree.a).toBe("one\nx\ntwo\nx\n");
  expect((await run("--revoke")).tree.a).toBe("one\ntwo\n");
});

test.each([
  ["a.b a.b aXb", "a.b", "$& $1 $$", "$& $1 $$ $& $1 $$ aXb"],
  ["v1 v2", /v\d/g, "w", "w w"],
  ["1.0\n", "1.0", "1.0-beta", "1.0-beta\n"],
  ["aaa", /a+/, "a", "a"],
  ["a\r\nb\r\n", /^a\nb$/m, "c\nd", "c\r\nd\r\n"],
  ["x=1", /(\w)=(\d)/, (_, key, value) => `${value}:${key}`, "1:x"],
  ["a b", " b", "", "a"],
])("in %j, replacing %s with %j gives %j, once", async (before, pattern, text, after) => {
  const { run } = editing(before, ["replace", pattern, text]);
  expect((await run()).tree.a).toBe(after);
  expect(await run()).toMatchObject({ exitCode: 0, tree: { a: after } });
});

test.each([
  ["debug = true; auth=false", "auth = false", "true"],
  ["auth = true;", /(?<=auth = )false(?=;)/, "true"],
  ["a", "b", ""],
  ["a", /b/, () => "c"],
])("in %j, replacing %s finds nothing and says so", async (before, pattern, text) => {
  expect(await editing(before, ["replace", pattern, text]).run()).toMatchObject({
    exitCode: 0,
    said: [expect.stringMatching(/^skip a \(.+ is not in it: check that it was replaced before\)$/)],
    tree: { a: before },
  });
});

test.each([
  ["utf16le", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["utf16be", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
])("a file in %s stays so", async (_, encode) => {
  const { run, cwd } = editing(encode("é\r\n"), ["append", "語\n"]);
  await run();
  expect(readFileSync(join(cwd, "a"))).toEqual(encode("é\r\n語\r\n"));
});

test.each([
  ["a", ["insert", "b", { after: "routes" }], 'the marker "routes" is not in it'],
  ["b", ["insert", "b", { before: /^x/ }], "the marker /^x/ is not in it"],
  ["a", ["replace", "x", "y"], 'neither "x" nor its replacement is in it'],
  ["debug = true; auth=false", ["replace", /(?<=auth = )false/, "true"], "neither /(?<=auth = )false/ nor its"],
  ["1 cat, 0 dog", ["replace", /0(?= dogs)/, "1"], "neither /0(?= dogs)/ nor its"],
  ["r = [a];\n", ["insert", "  x,\n", { after: "r = [" }], 'the text would land outside "r = [a];"'],
  ["r = [a];\n", ["insert", "  x,\n", { before: "];" }], 'the text would land outside "r = [a];"'],
  ["steps: []\n", ["insert", "  - x\n", { after: "steps:" }], 'the text would land outside "steps: []"'],
  ["<ul></ul>\n", ["insert", "  <li/>\n", { after: "<ul>" }], 'the text would land outside "<ul></ul>"'],
  [Buffer.from("caf\xe9", "latin1"), ["append", "b"], "it is not text in UTF-8"],
  [Buffer.from("ab", "utf16le"), ["append", "b"], "it is not text in UTF-8"],
])("%j with %j is an error", async (before, call, message) => {
  const { run, cwd } = editing(before, call);
  expect(await run()).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(`cannot edit a: ${message}`) });
  expect(readFileSync(join(cwd, "a"))).toEqual(Buffer.from(before));
});
