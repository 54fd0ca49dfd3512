import { InvalidValueError, parse } from "thrud";
import { capture } from "thrud/testing";
import * as v from "valibot";
import { expect, test } from "vitest";
import { z } from "zod";
import { commandWith } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

const withValue = (settings, flags = "--x <x>") => commandWith({ options: { x: [flags, settings] } });
const read = async (settings, text) => (await parse(withValue(settings), [`--x=${text}`], { cwd: "/here" })).x;

test.each([
  ["number", "-.5", -0.5],
  ["number", "+2.E3", 2000],
  ["integer", "-0", 0],
  ["integer", "007", 7],
  ["bigint", "9007199254740993", 9007199254740993n],
  ["date", "2028-02-29", new Date("2028-02-29T00:00Z")],
  ["date", "2030-01-31T09:30+0200", new Date("2030-01-31T07:30Z")],
  ["date", "2030-01-31T09:30:15.5-01", new Date("2030-01-31T10:30:15.500Z")],
  ["date", "2030-01-31T09:30", new Date(2030, 0, 31, 9, 30)],
  ["url", "https://example.com/a b", new URL("https://example.com/a%20b")],
  ["path", "../a", "/a"],
  ["path", "-", "-"],
  ["string", " 0x10 ", " 0x10 "],
])("%s reads %j", async (type, text, value) => {
  expect(await read({ type }, text)).toEqual(value);
});

test.each(
  Object.entries({
    number: ["", " 1", "0x10", "1_000", "NaN", "1e999", "."],
    integer: ["1e3", "1.0", "٣"],
    bigint: ["", "1n", "0x1"],
    date: ["2030-02-30", "2030-13-01", "2030-1-1", "2030", "tomorrow", "2030-01-31T25:00", "Jan 5 2030"],
    url: ["example.com", ""],
    path: ["", "a\0b"],
    pairs: ["=v", ""],
  }).flatMap(([type, texts]) => texts.map((text) => [type, text])),
)("%s refuses %j", async (type, text) => {
  await expect(read({ type }, text)).rejects.toMatchObject({
    code: "invalid-value",
    key: "x",
    flag: "--x",
    word: text,
  });
});

test("pairs go into an object without a prototype", async () => {
  const { x } = await parse(withValue({ type: "pairs", split: "," }), [
    "--x",
    "__proto__=1,a=",
    "--x",
    "constructor=2",
  ]);
  expect(Object.getPrototypeOf(x)).toBe(null);
  expect(Object.entries(x)).toEqual([
    ["__proto__", "1"],
    ["a", ""],
    ["constructor", "2"],
  ]);
});

test.each([
  ["a function", (text) => text.length, "abc", 3],
  ["an asynchronous function", async (text) => `${text}!`, "a", "a!"],
  ["Number", Number, "Infinity", Infinity],
  ["zod", z.coerce.number().max(9), "4", 4],
  ["asynchronous zod", z.string().transform(async (text) => text.split("+")), "a+b", ["a", "b"]],
  ["valibot", v.pipe(v.string(), v.transform(Number), v.integer()), "5", 5],
  [
    "asynchronous valibot",
    v.pipeAsync(
      v.string(),
      v.transformAsync(async (text) => text.length),
    ),
    "abcd",
    4,
  ],
])("%s converts", async (_name, type, text, value) => {
  expect(await read({ type }, text)).toEqual(value);
});

test.each([
  ["a function", () => Promise.reject(new Error("Too plain"))],
  ["zod", z.string().min(9, "Too plain")],
  ["asynchronous zod", z.string().refine(async () => false, "Too plain")],
  ["valibot", v.pipe(v.string(), v.email("Too plain"))],
])("what %s refuses is an invalid value with its reason", async (_name, type) => {
  const { error, stderr } = await capture(withValue({ type }), ["--x", "abc"]);
  expect(error).toBeInstanceOf(InvalidValueError);
  expect(stderr).toBe('error: invalid value "abc" for "--x"\n  Too plain\n  Run "app --help" for usage.\n');
});

test.each([
  ["Number", { type: Number }, "number"],
  ["Number under a range", { type: Number, min: 1, max: 5 }, "number"],
  ["parseInt", { type: Number.parseInt }, "number"],
  ["an asynchronous function", { type: async (text) => +text }, "number"],
  ["a function that gives an array", { type: (text) => [1, +text] }, "number"],
  ["new Date", { type: (text) => new Date(text) }, "date"],
  ["zod", { type: z.string().transform(Number) }, "number"],
  [
    "valibot",
    {
      type: v.pipe(
        v.string(),
        v.transform((text) => new Date(text)),
      ),
    },
    "date",
  ],
])("NaN or an invalid date from %s is a refusal", async (_name, settings, kind) => {
  expect(await capture(withValue(settings), ["--x", "abc"])).toMatchObject({
    exitCode: 2,
    stderr: `error: invalid value "abc" for "--x"\n  It cannot be read as a ${kind}.\n  Run "app --help" for usage.\n`,
  });
});

test.each([
  ["a list", ["--x=1,abc"], {}, {}, '"abc" for "--x"\n'],
  ["an argument", ["abc"], {}, {}, '"abc" for [n]\n'],
  ["a variable", [], { APP_X: "1,abc" }, {}, '"abc" for "--x" (from APP_X)'],
  ["a config file", [], {}, { x: [1, "abc"] }, '"abc" for "--x" (from "x" in '],
  ["a secret", ["--pin=abc"], {}, {}, 'invalid value for "--pin"\n  It cannot be read as a number.'],
])("NaN is refused in %s", async (_name, argv, env, config, text) => {
  const App = commandWith({
    settings: { config: "app", envPrefix: "APP" },
    options: { x: ["--x <n...>", { type: Number, split: "," }], pin: ["--pin <n>", { type: Number, secret: true }] },
    arguments: { n: ["[n]", { type: Number }] },
  });
  const cwd = scratch({ "app.config.json": JSON.stringify(config) });
  expect(await capture(App, argv, { env, cwd })).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(text) });
});

test.each([
  [true, ["true", "YES", "on", "1"]],
  [false, ["false", "no", "Off", "0"]],
])("Boolean reads %s from %j", async (value, texts) => {
  for (const text of texts) expect(await read({ type: Boolean }, text)).toBe(value);
});

test.each(["", "maybe", "2"])("Boolean refuses %j", async (text) => {
  await expect(read({ type: Boolean }, text)).rejects.toMatchObject({
    code: "invalid-value",
    remedy: "Expected true or false (or yes/no, on/off, 1/0).",
  });
});

test("choices are compared as values, and only the winning occurrence is converted", async () => {
  expect(await read({ type: "integer", choices: [1, 2] }, "02")).toBe(2);
  await expect(read({ type: "integer", choices: [1, 2] }, "3")).rejects.toMatchObject({ remedy: "Choose from: 1, 2." });
  expect((await parse(withValue({ type: "integer", env: "X" }), ["--x=no", "--x=2"], { env: { X: "no" } })).x).toBe(2);
});

test("a default is final, but a path is made absolute", async () => {
  expect((await parse(withValue({ type: () => "converted", default: "as is" }), [])).x).toBe("as is");
  expect((await parse(withValue({ type: "path", default: ["a", "-"] }, "--x <x...>"), [], { cwd: "/here" })).x).toEqual(
    ["/here/a", "-"],
  );
});
