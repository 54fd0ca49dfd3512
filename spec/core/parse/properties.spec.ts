import { readFileSync } from "node:fs";
import fc from "fast-check";
import { parse, UsageError } from "thrud";
import { expect, test } from "vitest";
import { commandWith } from "../../helpers/commands.js";

const definitions = JSON.parse(readFileSync(new URL("commands.json", import.meta.url), "utf8"));
const anyText = fc.string({ unit: "binary", maxLength: 8 });

test.each(Object.keys(definitions))("any argv gives %s values or a UsageError", async (name) => {
  const App = commandWith(definitions[name]);
  const flags = Object.values(definitions[name].options).flatMap(([text]) => text.match(/(?<=^| )-[\w-]+/g));
  const piece = fc.oneof(
    fc.constantFrom(...flags, "-", "--", "=", "no-", "—", ",", "1", "help", "-h", "__proto__"),
    anyText,
  );
  const argv = fc.array(fc.array(piece, { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join("")));
  await fc.assert(
    fc.asyncProperty(argv, async (given) => {
      const outcome = await parse(App, given, { env: {} }).catch((error) => error);
      expect(outcome).toBeInstanceOf(outcome instanceof Error ? UsageError : App);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("values parse back the same from any equivalent spelling", async () => {
  const App = commandWith({
    options: {
      force: "-f, --force",
      name: "-n, --name <text>",
      size: ["-s, --size <n>", { type: "number" }],
      tags: "-t, --tag <tag...>",
    },
    arguments: { files: "[files...]" },
  });
  const values = fc.record({
    force: fc.boolean(),
    name: anyText,
    size: fc.double({ noNaN: true, noDefaultInfinity: true }).map((size) => size + 0),
    tags: fc.array(anyText),
    files: fc.array(anyText),
  });
  await fc.assert(
    fc.asyncProperty(values, fc.infiniteStream(fc.nat()), async (expected, dice) => {
      const pick = (...ways) => ways[dice.next().value % ways.length];
      const spell = (long, text) => {
        const ways = [[`--${long}=${text}`], [`-${long[0]}=${text}`]];
        if (!/^-(?!\d)/.test(text)) ways.push([`--${long}`, text], [`-${long[0]}`, text]);
        if (/^[^=]/.test(text)) ways.push([`-${long[0]}${text}`]);
        return pick(...ways);
      };
      const { force, name, size, tags, files } = expected;
      const parts = [
        force ? pick(["-f"], ["--force=on"], ["--no-force", "-ff"]) : pick([], ["--no-force"], ["-f", "-f=0"]),
        spell("name", name),
        spell("size", String(size)),
        tags.flatMap((tag) => spell("tag", tag)),
      ];
      const shuffled = parts.map((part) => [dice.next().value, part]).sort(([one], [other]) => one - other);
      expect({ ...(await parse(App, [...shuffled.flatMap(([, part]) => part), "--", ...files])) }).toEqual(expected);
    }),
    { seed: 2, numRuns: 500 },
  );
});
