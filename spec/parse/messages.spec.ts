import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith } from "../support/commands.js";

const App = commandWith({
  options: {
    port: ["--port <n>", { type: "integer" }],
    stage: ["--stage <name>", { choices: ["dev"] }],
    force: "--force",
    name: "--name <text>",
  },
});

test.each([
  ["--port=80 ", "It ends with a space. Expected a whole number"],
  ["--port= 80", "It starts with a space."],
  ["--port=80\r", "It ends with a carriage return"],
  ["--port=8\u00a0000", "It holds the invisible character U+00A0."],
  ["--stage=\u200bdev", "It holds the invisible character U+200B. Choose from: dev."],
  ["--stage=“dev”", "It has curly quotes"],
  ["--force='true'", "Its quotes are part of it."],
  ["--port=\u22121", "It has a typographic dash"],
  ["--port=８０", "It has full-width characters."],
  ["--force ", "It ends with a space."],
  [" ", "It is only spaces."],
  ["--port=x", "\n  Expected a whole number"],
])("the error for %j names what cannot be seen", async (word, text) => {
  expect(await capture(App, [word])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(text) });
});
