import { readFileSync } from "node:fs";
import { parse } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, lines } from "../../helpers/commands.js";

// Each line of cases.jsonl runs one command of commands.json. The expected results are model-labelled.
const read = (name) => readFileSync(new URL(name, import.meta.url), "utf8");
const commands = JSON.parse(read("commands.json"));
const cases = lines(read("cases.jsonl")).map((line) => JSON.parse(line));

test.each(cases.filter((one) => one.values))(
  "$command $argv gives $values",
  async ({ command, argv, env = {}, values }) => {
    const instance = JSON.parse(JSON.stringify(await parse(commandWith(commands[command]), argv, { env })));
    expect(Object.fromEntries(Object.keys(values).map((key) => [key, instance[key]]))).toEqual(values);
  },
);

test.each(cases.filter((one) => one.error))("$command $argv is $error", async (one) => {
  const { exitCode, stdout, stderr, error } = await capture(commandWith(commands[one.command]), one.argv, {
    env: one.env,
  });
  expect([exitCode, stdout, error.code]).toEqual([2, "", one.error]);
  for (const text of one.mentions ?? []) expect(stderr).toContain(text);
  for (const text of one.hides ?? []) expect(stderr + JSON.stringify(error)).not.toContain(text);
});
