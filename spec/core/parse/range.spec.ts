import { command, decorate, parse, reopen } from "thrud";
import { breakingChanges, describe, toMarkdown } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, words } from "../../helpers/commands.js";

const App = commandWith({
  options: {
    port: ["--[no-]port <n>", { type: "integer", min: 1, max: 65535, env: "PORT" }],
    ratios: ["--ratio <n...>", { type: "number", max: 0.5, split: "," }],
    id: ["--id <n>", { type: "bigint", min: 2n ** 60n }],
    level: ["-v", { type: "count", min: 2, max: 3, default: 0 }],
    size: ["--size <text>", { type: async (text) => text.length, min: 2 }],
  },
  arguments: { page: ["[page]", { type: "integer", min: 0 }] },
});

test.each([
  ["", { port: undefined, level: 0 }],
  ["--port 1 0", { port: 1, page: 0 }],
  ["--port 0 --port 65535", { port: 65535 }],
  ["--no-port", { port: false }],
  ["--ratio=-9,0.5 -vv --size ab", { ratios: [-9, 0.5], level: 2, size: 2 }],
  [`--id ${2n ** 60n}`, { id: 2n ** 60n }],
])("%j is within range", async (line, values) => {
  expect(await parse(App, words(line), { env: {} })).toMatchObject(values);
});

test.each([
  ["--port 0", 'invalid value "0" for "--port"\n  It must be from 1 to 65535.'],
  ["", 'invalid value "70000" for "--port" (from PORT)', { PORT: "70000" }],
  ["--ratio 0,0.51", '"0.51" for "--ratio"\n  It must be at most 0.5.'],
  [`--id ${2n ** 60n - 1n}`, "It must be at least 1152921504606846976."],
  ["-v", "It must be from 2 to 3."],
  ["-vvvv", "It must be from 2 to 3."],
  ["--size a", "It must be at least 2."],
  ["-1", 'invalid value "-1" for [page]'],
])("%j is refused", async (line, text, env) => {
  expect(await capture(App, words(line), { env })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(text),
  });
});

test.each([
  [{ min: 1 }, "App.n: only a number has a range."],
  [{ type: "integer", min: 2, max: 1 }, "App.n: no number is from 2 to 1."],
  [{ type: "integer", max: "9" }, 'Make "min" and "max" numbers'],
  [{ type: "integer", min: 1, default: 0 }, "App.n: the default of --n must be a number, at least 1."],
])("%j is a mistake", async (settings, message) => {
  await expect(parse(commandWith({ options: { n: ["--n <n>", settings] } }), [])).rejects.toThrow(message);
});

test("help and generated docs show the range", async () => {
  expect((await capture(App, ["-h"])).stdout).toContain("(from 1 to 65535)");
  expect(toMarkdown(await describe(App))).toContain("(at least 1152921504606846976)");
});

test.each([
  ["port", { max: 80 }, ["app: --port must now be from 1 to 80"]],
  ["port", { min: undefined, max: Infinity }, []],
  ["id", { min: 2n ** 60n + 1n }, ["app: --id must now be at least 1152921504606846977"]],
])("reopening %s, case %#, breaks only where it narrows", async (key, settings, messages) => {
  const Sub = decorate(class extends App {}, [command("app"), reopen(key, settings)]);
  expect(breakingChanges(await describe(App), await describe(Sub)).map(({ message }) => message)).toEqual(messages);
});
