import stringWidth from "string-width";
import { command, decorate, desc, option } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import wrapAnsi from "wrap-ansi";

const helpOf = (text, env) =>
  capture(
    decorate(
      class {
        run() {}
      },
      [command("app"), desc(text)],
      { name: [option("--name <text>"), desc("名前 of it")] },
    ),
    ["--help"],
    { env },
  );

test.each([1, 2, 3, 6, 7, 8, 20])("help loses nothing in %i columns", async (columns) => {
  const [narrow, wide] = [await helpOf("設定を読む", { COLUMNS: `${columns}` }), await helpOf("設定を読む")];
  expect(narrow).toMatchObject({ exitCode: 0, stderr: "" });
  expect(narrow.stdout.replace(/\s/g, "")).toBe(wide.stdout.replace(/\s/g, ""));
});

test.each([
  ["no spaces", "設定を読む。"],
  ["words", "größe der Datei "],
  ["flags and families", "🇯🇵👨‍👩‍👧👍🏽x"],
  ["one long word", "abcdefg"],
])("a long description with %s wraps as a short one would", async (_name, unit) => {
  const text = unit.repeat(700).trim();
  const [description] = (await helpOf(text, { COLUMNS: "61" })).stdout.split("\n\n");
  expect(description).toBe(wrapAnsi(text, 61, { hard: true }));
});

test("a long coloured description keeps its colours whole", async () => {
  const text = "\x1b[31mrot \x1b[39mgrün ".repeat(700).trim();
  const [description] = (await helpOf(text, { COLUMNS: "40", FORCE_COLOR: "1" })).stdout.split("\n\n");
  const visible = description.replaceAll("\x1b[31m", "").replaceAll("\x1b[39m", "");
  expect(visible.split(/\s/)).toEqual("rot grün ".repeat(700).trim().split(" "));
  expect(Math.max(...description.split("\n").map((line) => stringWidth(line)))).toBeLessThanOrEqual(40);
});
