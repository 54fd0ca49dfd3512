// Writes the code of dist/require/, for a `require` that cannot load ES modules, such as Jest's. Node's own gets the ES
// modules, through the "module-sync" condition.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

/** These have no CommonJS of their own. Nor has clack, but it is large, and only draws on a real terminal. */
const INLINED = ["chalk", "string-width", "wrap-ansi"];

/**
 * @param entries The entry points' files in dist/.
 * @param packages Those that the source imports.
 * @param settings What esbuild needs to compile the source.
 * @returns The files that went in.
 */
export async function writeCommonJs(folder, entries, packages, settings) {
  const root = settings.absWorkingDir;
  const contents = entries.map((name) => `exports["${name}"] = () => require("./src/${name}");`).join("\n");
  const { metafile } = await build({
    ...settings,
    stdin: { contents, resolveDir: root },
    outfile: join(folder, "whole.js"),
    format: "cjs",
    external: packages.filter((name) => !INLINED.includes(name)),
    supported: { "dynamic-import": false },
    minify: true,
    keepNames: true,
    lineLimit: 160,
  });
  writeFileSync(join(folder, "package.json"), '{ "type": "commonjs" }\n');
  for (const name of entries)
    writeFileSync(join(folder, name), `module.exports = require("./whole.js")["${name}"]();\n`);
  return Object.keys(metafile.inputs);
}

/** The licences of the packages that some built-in files are from. */
export function licencesOf(inputs, root) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const licenceOf = (folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    return `This folder includes ${folder.replace(/.*node_modules\//, "")}:\n\n${readFileSync(join(root, folder, file), "utf8")}`;
  };
  return [...folders].map(licenceOf).join("\n");
}
