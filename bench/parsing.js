import assert from "node:assert/strict";
import { cac } from "cac";
import { Command } from "commander";
import { median, printTable, ratio } from "./measure.js";

const LINE = ["foo", "--force", "-v", "--registry", "main", "--retries", "3", "--tag", "a", "--dry-run"];
const BATCH = 20_000;

/** Each parser is defined once, and gives the name and the number of retries. */
async function parsers() {
  const { argument, Command: Base, command, decorate, option, parse } = await import("thrud");
  const Install = decorate(class extends Base {}, [command("install")], {
    name: [argument("<name>")],
    force: [option("-f, --force")],
    verbose: [option("-v, --verbose")],
    dryRun: [option("--dry-run")],
    registry: [option("--registry <url>")],
    retries: [option("--retries <n>", { type: "integer" })],
    tag: [option("--tag <tag>")],
  });
  const flags = ["-f, --force", "-v, --verbose", "--dry-run", "--registry <url>", "--tag <tag>"];
  const commander = new Command("install").argument("<name>").option("--retries <n>", "", Number);
  const cli = cac("install").option("--retries <n>", "");
  for (const flag of flags) for (const peer of [commander, cli]) peer.option(flag, "");
  const argv = ["node", "install", ...LINE];
  return {
    thrud: [() => parse(Install, LINE), ({ name, retries }) => [name, retries]],
    commander: [() => commander.parse(argv), (parsed) => [parsed.args[0], parsed.opts().retries]],
    cac: [() => cli.parse(argv, { run: false }), ({ args, options }) => [args[0], options.retries]],
  };
}

export async function parsing() {
  const all = Object.entries(await parsers());
  const rates = Object.fromEntries(all.map(([name]) => [name, []]));
  for (const [, [parse, read]] of all) assert.deepEqual(read(await parse()), ["foo", 3]);
  for (let round = -2; round < 21; round++) {
    for (const [name, [parse]] of all) {
      const began = performance.now();
      // Only thrud's parse is asynchronous, so only it pays for the await.
      if (name === "thrud") for (let n = 0; n < BATCH; n++) await parse();
      else for (let n = 0; n < BATCH; n++) parse();
      if (round >= 0) rates[name].push((BATCH * 1000) / (performance.now() - began));
    }
  }
  const rows = all.map(([name]) => [
    name,
    Math.round(median(rates[name]) / 1000),
    name === "thrud" ? "1" : ratio(rates.thrud, rates[name]),
  ]);
  printTable("Parsing ten words, in process", ["", "Thousand lines a second", "thrud's rate over this"], rows);
}
