// Builds dist/. Node pays for every file that it loads, so each entry point, and each module that the source imports
// on demand, becomes one file that needs no other but index.js. Other code that they share is repeated, which is safe for
// the same reason that two installed copies of thrud are: nothing depends on a module's identity.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeBundlerEntries } from "./bundlers.js";
import { licencesOf, writeCommonJs } from "./commonjs.js";
import { shareCore } from "./share.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const [src, dist] = [join(root, "src"), join(root, "dist")];
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const published = Object.values(manifest.exports).flatMap((entry) => entry.import ?? []);
// Any other package is built in. Those are the ones of which only a small part is in use.
const dependencies = Object.keys(manifest.dependencies);
const packages = [...dependencies, ...Object.keys(manifest.peerDependencies)];
const index = join(src, "index.ts");
const errors = join(src, "core", "errors", "index.ts");

/** A module's folder and name, as in `recovery-recover.js`. */
const outputName = (source) => relative(src, source).replace(/\.ts$/, ".js").split(sep).slice(-2).join("-");
const sources = new Set(published.map((entry) => join(src, relative("dist", entry.default).replace(/\.js$/, ".ts"))));
sources.add(join(src, "runner", "cli", "main.ts"));

const splitOnDemand = (entry) => ({
  name: "split-on-demand",
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) => {
      const source = resolve(resolveDir, path.replace(/\.js$/, ".ts"));
      if (entry !== index && (source === index || source === errors)) return { path: "./index.js", external: true };
      if (kind !== "dynamic-import") return undefined;
      sources.add(source);
      return { path: `./${outputName(source)}`, external: true };
    });
  },
});

/** Deletes the declaration files that no entry point's types lead to. */
function pruneTypes(folder) {
  const reached = new Set(published.map((entry) => join(root, entry.types)));
  for (const file of reached) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(/"(\.\.?\/[^"]+)\.js"/g)) {
      const imported = resolve(dirname(file), `${path}.d.ts`);
      if (existsSync(imported)) reached.add(imported);
    }
  }
  for (const name of readdirSync(folder, { recursive: true })) {
    if (name.endsWith(".d.ts") && !reached.has(join(folder, name))) rmSync(join(folder, name));
  }
}

const settings = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20.19",
  metafile: true,
  mainFields: ["module", "main"],
  // The runner's own decorators take far less code in this dialect.
  tsconfigRaw: { compilerOptions: { experimentalDecorators: true, useDefineForClassFields: false } },
  define: { THRUD_VERSION: JSON.stringify(manifest.version) },
};

rmSync(dist, { recursive: true, force: true });
const imports = new Map();
const inputs = [];
for (const entry of sources) {
  const name = outputName(entry);
  const { metafile } = await build({
    ...settings,
    entryPoints: [entry],
    outfile: join(dist, name),
    external: packages,
    format: "esm",
    sourcemap: entry === index,
    plugins: [splitOnDemand(entry)],
  });
  inputs.push(...Object.keys(metafile.inputs));
  imports.set(`./${name}`, metafile.outputs[`dist/${name}`].imports);
}

for (const [name, list] of await shareCore(dist, imports, settings)) imports.set(name, list);

// Node compiles these anew at each start, and less text is quicker to compile. The others are left readable.
for (const name of ["index.js", "builtins-answer.js", "plugins.js"]) {
  const file = join(dist, name);
  const minified = { minify: true, lineLimit: 160, sourcemap: name === outputName(index), format: "esm" };
  await build({ ...minified, target: settings.target, entryPoints: [file], outfile: file, allowOverwrite: true });
}

const types = join(dist, "types");
const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
execFileSync(process.execPath, [tsc, "-p", root, "--declaration", "--emitDeclarationOnly", "--outDir", types], {
  stdio: "inherit",
});
pruneTypes(types);

const entries = published.map((entry) => basename(entry.default));
writeBundlerEntries(dist, entries, imports, dependencies);

// TypeScript lets a CommonJS file import only types that say they are CommonJS.
const forRequire = join(dist, "require");
cpSync(types, forRequire, { recursive: true });
inputs.push(...(await writeCommonJs(forRequire, entries, packages, settings)));
writeFileSync(join(dist, "LICENSES"), licencesOf(inputs, root));
