import { Command, command, option } from "thrud";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { scratch } from "../../helpers/scratch.js";

@command("app", { config: "app" })
class App extends Command {
  @option("--cache") cache = true;
  @option("--dry-run") dryRun = false;
  @option("--url <url>") url;
  @option("--URL <url>") loud;
  @command("db-seed") seed() {
    this.context.say(JSON.stringify(this));
  }
}

async function reading(content) {
  const cwd = scratch({ "app.config.json": content });
  const { stdout, stderr } = await capture(App, ["db-seed"], { cwd });
  return [JSON.parse(stdout), stderr.replaceAll(`${cwd}/app.config.json`, "FILE")];
}

test.each([
  ...["dry_run", "DRY_RUN", "DryRun", "Dry Run", "--dry-run", "dry-run "].map((key) => [
    { [key]: true },
    { dryRun: true },
  ]),
  ...["no-cache", "noCache", "NO_CACHE"].map((key) => [{ [key]: true }, { cache: false }]),
  [{ CACHE: false }, { cache: false }],
  [{ DB_SEED: { dry_run: true } }, { dryRun: true }],
  [{ URL: "a" }, { loud: "a" }],
  [{ dryRun: null, dry_run: true }, { dryRun: true }],
])("%j is read without a warning", async (table, values) => {
  expect(await reading(JSON.stringify(table))).toEqual([{ cache: true, dryRun: false, ...values }, ""]);
});

test.each([
  [
    '{ "url": "a",\n "url": "b" }',
    { url: "b" },
    'the key "url" is given again in FILE, line 2\n  Only the last counts.',
  ],
  ["{ url /* c */ : 1, 'url': 2 }", { url: "2" }, 'the key "url" is given again'],
  ['{ "url": 1, "\\u0075rl": 2 }', { url: "2" }, 'the key "url" is given again'],
  ['{ "db-seed": { "url": 1 }, "db-seed": {} }', {}, 'the key "db-seed" is given again'],
  [
    '{ "dry_run": false, "dry-run": true }',
    { dryRun: true },
    'both "dry-run" and "dry_run" are set in FILE\n  Only "dry-run" counts.',
  ],
  ['{ "cache": true, "no-cache": true }', { cache: true }, 'both "cache" and "no-cache" are set'],
  ['{ "dbSeed": { "url": 1 }, "db-seed": { "url": 2 } }', { url: "2" }, 'both "db-seed" and "dbSeed" are set'],
  ['{ "DRY_RUM": true }', { dryRun: false }, 'unknown key "DRY_RUM" in FILE\n  Did you mean "dry-run"?'],
])("%j draws a warning", async (content, values, warning) => {
  expect(await reading(content)).toEqual([expect.objectContaining(values), expect.stringContaining(warning)]);
});

test("one key in several objects, in text, or as a comment, is no repeat", async () => {
  const content = '{ "//": "url:", "url": "url", "//": 2, "db-seed": { "url": 1 }, "x": [{ "a": 1 }, { "a": 2 }] }';
  expect(await reading(content)).toEqual([expect.objectContaining({ url: "1" }), ""]);
});
