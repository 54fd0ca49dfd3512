// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are shell code
import fc from "fast-check";
import { expect, test } from "vitest";
import { running } from "../../helpers/shell.js";

const SYNTAX = [..."'\"`$\\#(){}[]<>|&;*?~!=% \t\n\r-aé\x01\x7f", "$(echo no)", "$HOME", "esac", "\nE\n", "\\\n"];
const text = fc.oneof(fc.string({ unit: fc.constantFrom(...SYNTAX) }), fc.string({ unit: "grapheme" }));

/** A part of a word, and what the shell makes of it. V is the value, and a text that has none is only there to mislead. */
const PARTS = [
  ["V", "V"],
  ['"V"', "V"],
  ["'V'", "V"],
  ["$V", "$V"],
  ['"$V"', "$V"],
  ["'$V'", "$V"],
  ["\\$V", "$V"],
  ["V#'V'", "V#V"],
  ['a#"V"', "a#V"],
  ['"it\'s #V"', "it's #V"],
  ["'\\'V", "\\V"],
  ["'\"V'", '"V'],
  ['"\\"V\\\\"', '"V\\'],
  ["\\'\\ #V", "' #V"],
  ['"$unset V"', " V"],
  ['"$unset"V$unset', "V"],
  ["$#'V'", "0V"],
  ["${unset:-V}", "V"],
  ['"${unset:-V}"', "V"],
  ["\"${unset:-'V'}\"", "'V'"],
  ['"${unset:-"V"}"', "V"],
  ['"${twice#V}"', "V"],
  ["\"${twice%'V'}\"", "V"],
  ["$((1 << (2)))", "4"],
  ["'<<E'", "<<E"],
  ['"<<\'E"', "<<'E"],
  ['"(case # "', "(case # "],
];

/** Code that leaves no trace, before a command. */
const NOISE = [
  "",
  "# it's V (\n",
  ":;#'\n",
  ": case x\n",
  ": <<E\nit's )\nE\n",
  ": <<-'E F' <<\\G V\n\"\n\tE F\n'\nG\n",
  "case V in (a) ;; b|c) : esac;; esac;",
  "if :; then case x in x) : ')';; esac; fi\n",
  "f() { (: V); };",
  ": \\\n#'\n",
];

const inBackticks = (code) => `\`${code.replace(/[\\`$"]/g, "\\$&").replace(/\\\$V/g, "$V")}\``;
/** Ways to put the output of a command in a word. The dot keeps the line breaks at its end. */
const NESTS = [
  (command) => `"$(${command}.)"`,
  (command) => `"$( (${command}.) )"`,
  (command) => `"$(case x in x) ${command}.;; esac)"`,
  (command) => `"${inBackticks(`${command}.`)}"`,
];

const { word } = fc.letrec((tie) => ({
  part: fc.oneof({ maxDepth: 2, depthSize: "large" }, fc.constantFrom(...PARTS), tie("nest")),
  nest: fc
    .tuple(fc.constantFrom(...NESTS), fc.constantFrom(...NOISE), tie("word"))
    .map(([nest, noise, [code, made]]) => [nest(` ${noise} printf %s ${code}`), `${made}.`]),
  word: fc
    .array(tie("part"), { minLength: 1, maxLength: 3 })
    .map((parts) => [0, 1].map((side) => parts.map((part) => part[side]).join(side ? "" : "''"))),
}));

// Where /bin/sh is dash, a strict line runs in bash.
test.each([false, true])("random text comes back unchanged from every place of a line, with strict %s", (strict) => {
  const words = fc.array(fc.tuple(fc.constantFrom(...NOISE), word), { minLength: 4, maxLength: 8 });
  const property = fc.asyncProperty(text, words, async (value, cases) => {
    const commands = cases.map(([noise, [code]]) => `${noise}printf '[%s]' ${code}`);
    const pieces = ["twice=VV", ...commands].join("\n").split("V");
    const template = Object.assign(pieces, { raw: pieces });
    const ran = await running((sh) => sh({ strict, quiet: true })(template, ...pieces.slice(1).fill(value)));
    const stdout = cases.map(([, [, made]]) => `[${made.replaceAll("V", () => value)}]`).join("");
    expect(ran).toMatchObject({ exitCode: 0, stdout, stderr: "" });
  });
  return fc.assert(property, { seed: 12, numRuns: 60 });
});

test("the echo can be typed again", async () => {
  const value = `it's "$HOME" \\`;
  const { stdout, stderr } = await running((sh) => sh`printf %s ${value} "${value}" '${value}' $${5}`);
  const again = [stderr.slice(2)];
  expect(stdout).toBe(`${value.repeat(3)}$5`);
  expect((await running((sh) => sh(Object.assign(again, { raw: again })))).stdout).toBe(stdout);
});
