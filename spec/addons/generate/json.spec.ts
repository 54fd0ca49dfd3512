import fc from "fast-check";
import JSON5 from "json5";
import { expect, test } from "vitest";
import { write } from "../../helpers/scratch.js";
import { generator } from "./support.js";

const editing = (before, edit) => generator((files) => files.json("a", edit), { a: before }).run();
const addB = (data) => Object.assign(data, { b: { c: [2] } });

test.each([
  ['{\n  "a": 1\n}\n', addB, '{\n  "a": 1,\n  "b": {\n    "c": [\n      2\n    ]\n  }\n}\n'],
  [
    '\ufeff{\r\n\t"a": [1, 2]\r\n}',
    (data) => (data.b = { c: 2 }),
    '\ufeff{\r\n\t"a": [1, 2],\r\n\t"b": {\r\n\t\t"c": 2\r\n\t}\r\n}',
  ],
  ['{"a":1}', addB, '{"a":1,"b":{"c":[2]}}'],
  ["{}\n", (data) => (data.a = 1), '{\n  "a": 1\n}\n'],
  ['{ "a": ["x"] }', (data) => data.a.push("$&"), '{ "a": ["x", "$&"] }'],
  ['{ "a": 1 }', (data) => ({ b: 2, ...data }), '{ "b": 2, "a": 1 }'],
  ['{\n    "a": {\n        "b": 1\n    }\n}', (data) => delete data.a.b, '{\n    "a": {}\n}'],
  ['{\n  // why\n  "a": 1 // one\n}', (data) => (data.b = 2), '{\n  // why\n  "a": 1, // one\n  "b": 2\n}'],
  ['[\n  "b", // bee\n  /* ay */ "a",\n]', (data) => data.sort(), '[\n  /* ay */ "a",\n  "b", // bee\n]'],
  ["[1 // one\n]", (data) => data.push(2), "[1, // one\n2\n]"],
  [
    '{"n":[12345678901234567890,1.0,1e999,"\\u00e9"]}',
    (data) => data.n.unshift(0),
    '{"n":[0,12345678901234567890,1.0,1e999,"\\u00e9"]}',
  ],
  ['{"b":1,"404":2}', (data) => (data.c = 3), '{"b":1,"404":2,"c":3}'],
  ['{"//":"x","a":1,"//":"y"}', (data) => (data.a = 2), '{"//":"x","a":2,"//":"y"}'],
  ['{"__proto__":1}', (data) => (data.a = 2), '{"__proto__":1,"a":2}'],
  ['{ "a" :1 , "s": {} }', (data) => (data.s = {}), '{ "a" :1 , "s": {} }'],
])("%j with %s is %j", async (before, edit, after) => {
  expect((await editing(before, edit)).tree.a).toBe(after);
});

test.each([
  ['{\n"a": 1\n"b": 2}', addB, "cannot edit a: it is not valid JSON: comma expected on line 3"],
  ["", addB, "cannot edit a: it is not valid JSON: value expected on line 1"],
  ["{}", async () => {}, "the edit must not be asynchronous"],
])("%j with %s is an error", async (before, edit, message) => {
  expect(await editing(before, edit)).toMatchObject({ stderr: expect.stringContaining(message), tree: { a: before } });
});

test("whatever the layout, the file ends up with the new data", async () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 2, null, true, "s", "// ,"),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom("a", "b", "c", "7"), tie("value")),
    ),
  }));
  const gaps = fc.infiniteStream(fc.constantFrom("", "", " ", "\n  ", "\r\n", " // c, d\n", "/* e, */", "/* //\n */"));
  let wanted = {};
  const { run, cwd } = generator((files) => files.json("a", () => wanted));
  const property = fc.asyncProperty(value, value, gaps, async (before, after, gaps) => {
    const gap = () => gaps.next().value;
    wanted = { data: after };
    write(cwd, { a: JSON.stringify({ data: before }).replace(/"[^"]*"|\w+|./g, (token) => gap() + token) });
    expect(JSON5.parse((await run()).tree.a)).toEqual(wanted);
  });
  await fc.assert(property, { seed: 13, numRuns: Number(process.env.RUNS ?? 150) });
});

test.each([
  ['{"guild":{"id":1234567890123456789}}', (data) => ({ server: data.guild }), '{"server":{"id":1234567890123456789}}'],
  [
    '{"a":1234567890123456788,"b":1234567890123456789}',
    ({ a, b }) => ({ c: [b, a] }),
    '{"c":[1234567890123456789,1234567890123456788]}',
  ],
  ["[9007199254740992,9007199254740993]", (data) => data.slice(1), "[9007199254740993]"],
  ['{"a":[1e400,3.14159265358979323846]}', ({ a }) => ({ b: a }), '{"b":[1e400,3.14159265358979323846]}'],
  [
    '{"a":1234567890123456789}',
    ({ a }) => ({ b: a, c: "1234567890123456800" }),
    '{"b":1234567890123456789,"c":"1234567890123456800"}',
  ],
])("the long numbers of %s keep their digits when they move", async (before, edit, after) => {
  const { run } = generator((files) => files.json("data", edit), { data: before });
  expect((await run()).tree).toEqual({ data: after });
});
