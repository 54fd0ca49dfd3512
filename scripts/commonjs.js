// Writes the code in dist/require/, for a `require` that cannot load ES modules, such as Jest's. Node's own `require` gets
// the ES modules, through the "module-sync" condition.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

/**
 * These packages are built in, because they have no CommonJS build. Nor have clack and @manypkg/tools, but only a real
 * terminal or workspace needs those.
 */
const INLINED = ["chalk", "string-width", "wrap-ansi"];

/**
 * @param entries The file names of the entry points in dist/.
 * @param packages The packages that the source imports.
 * @param settings The esbuild settings for compiling the source.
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
    alias: {
      // The package.json in this folder hides the `imports` of the main one.
      "#jsonc-parser": "jsonc-parser",
      // Only Eta's main entry point has a CommonJS build.
      "eta/core": "eta",
    },
    // thrud/bundle finds the package's files from its own place, which it takes to be dist/.
    define: { ...settings.define, "import.meta.filename": "fileInDist" },
    banner: { js: '"use strict";const fileInDist = require("node:path").join(__dirname, "../index.js");' },
    supported: { "dynamic-import": false },
    // Minifying this copy saves 6% of the installed size.
    minify: true,
    keepNames: true,
    lineLimit: 160,
  });
  writeFileSync(join(folder, "package.json"), '{ "type": "commonjs" }\n');
  writeFileSync(join(folder, "LICENSES"), licencesOf(Object.keys(metafile.inputs), root));
  for (const name of entries)
    writeFileSync(join(folder, name), `module.exports = require("./whole.js")["${name}"]();\n`);
}

/** Returns the licence of every package that has a file among `inputs`. */
function licencesOf(inputs, root) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const licenceOf = (folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    return `This folder includes ${folder.replace(/.*node_modules\//, "")}:\n\n${readFileSync(join(root, folder, file), "utf8")}`;
  };
  return [...folders].map(licenceOf).join("\n");
}
