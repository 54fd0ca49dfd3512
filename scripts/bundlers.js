// Writes dist/bundler/, the entry points that a bundler gets through the "module" condition.
//
// When Rollup writes a single file, it puts dynamically imported modules after the program. They are then still undefined
// while the program awaits at its top level. So these entry points also import those modules statically, which makes
// Rollup put them first. The static imports are in a folder that is marked free of side effects. Other bundlers drop that
// folder, and so still evaluate the modules only on demand.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/**
 * @param entries The file names of the entry points in dist/.
 * @param imports The paths that each file in dist/ imports.
 * @param dependencies The packages that are sure to be installed.
 */
export function writeBundlerEntries(dist, entries, imports, dependencies) {
  const later = join(dist, "bundler", "later");
  mkdirSync(later, { recursive: true });
  writeFileSync(join(later, "package.json"), '{ "type": "module", "sideEffects": false }\n');
  for (const name of entries) {
    const reached = new Set([`./${name}`]);
    for (const file of reached) for (const path of imports.get(file) ?? []) reached.add(path);
    const paths = [...reached].filter((path) => imports.has(path) || dependencies.includes(path));
    writeFileSync(join(later, name), paths.map((path) => `import "${path.replace(/^\./, "../..")}";\n`).join(""));
    writeFileSync(join(dist, "bundler", name), `export * from "../${name}";\nexport * from "./later/${name}";\n`);
  }
}
