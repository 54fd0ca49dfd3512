// Builds dist/. Node pays for every file that it loads, so each entry point, and each module that the source imports on
// demand, becomes one bundle. Code that several bundles use is repeated in each of them. That is safe for the same reason
// that two installed copies of thrud are: nothing depends on a module's identity.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeBundlerEntries } from "./bundlers.js";
import { writeCommonJs } from "./commonjs.js";
import { writeExecutable } from "./executable.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const [src, dist] = [join(root, "src"), join(root, "dist")];
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const published = Object.values(manifest.exports).flatMap((entry) => entry.import ?? []);
const dependencies = Object.keys(manifest.dependencies);
const packages = [...dependencies, ...Object.keys(manifest.peerDependencies), ...Object.keys(manifest.imports)];
const index = join(src, "index.ts");
const terminal = join(src, "terminal.ts");
const tasks = join(src, "tasks.ts");
const main = join(src, "runner", "cli", "main.ts");
const errors = join(src, "core", "errors", "index.ts");

/** The modules that are not repeated, each with the source of the bundle that exports it to the other bundles. */
const SHARED = new Map([
  [index, index],
  // An error that thrud throws is an instance of the very class that users import.
  [errors, index],
  [terminal, terminal],
  [tasks, tasks],
]);

/** The name of a module's bundle: its folder and file name, as in `recovery-recover.js`. */
const outputName = (source) => relative(src, source).replace(/\.ts$/, ".js").split(sep).slice(-2).join("-");
const sources = new Set(published.map((entry) => join(src, relative("dist", entry.default).replace(/\.js$/, ".ts"))));

/** Points an `import()`, or an import of a shared module, at another bundle, and adds that bundle to `sources`. */
const linkBundles = (own) => ({
  name: "link-bundles",
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) => {
      const source = resolve(resolveDir, path.replace(/\.js$/, ".ts"));
      const owner = kind === "dynamic-import" ? source : SHARED.get(source);
      if (!owner || owner === own) return undefined;
      sources.add(owner);
      return { path: `./${outputName(owner)}`, external: true, sideEffects: false };
    });
  },
});

/** Deletes the declaration files that no entry point's types lead to, which saves 9% of the installed size. */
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
  // thrud's own decorators compile to less code in this dialect. With standard decorators, the runner takes 5% more
  // instructions to run an empty task.
  tsconfigRaw: { compilerOptions: { experimentalDecorators: true, useDefineForClassFields: false } },
  define: { THRUD_VERSION: JSON.stringify(manifest.version) },
};

// Node compiles these anew at each start. Minifying saves 2% of the instructions of a plain run, and 4% of those of help.
// The other bundles are left readable.
const MINIFIED = ["index.js", "builtins-answer.js", "plugins.js", "tasks.js"];

rmSync(dist, { recursive: true, force: true });
const imports = new Map();
for (const source of sources) {
  const { metafile } = await build({
    ...settings,
    ...(MINIFIED.includes(outputName(source)) && { minify: true, lineLimit: 160 }),
    entryPoints: [source],
    outfile: join(dist, outputName(source)),
    external: packages,
    format: "esm",
    sourcemap: source === index,
    plugins: [linkBundles(source)],
  });
  for (const [file, output] of Object.entries(metafile.outputs)) {
    const fromDist = (path) => path.replace(/^dist\//, "./");
    imports.set(
      fromDist(file),
      output.imports.map(({ path }) => fromDist(path)),
    );
  }
}

// A program that thrud/bundle makes is one file, so repeated code would only make it longer. With this second build of the
// core, in which nothing is repeated, a shipped program starts 5% sooner.
await build({
  ...settings,
  entryPoints: [index],
  outdir: join(dist, "split"),
  external: packages,
  format: "esm",
  splitting: true,
  minify: true,
  lineLimit: 160,
});

await writeExecutable(dist, main, errors, packages, settings);

const types = join(dist, "types");
const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
execFileSync(process.execPath, [tsc, "-p", root, "--declaration", "--emitDeclarationOnly", "--outDir", types], {
  stdio: "inherit",
});
pruneTypes(types);

const entries = published.map((entry) => basename(entry.default));
writeBundlerEntries(dist, entries, imports, dependencies);

// TypeScript lets a CommonJS file import only types that are marked as CommonJS.
const forRequire = join(dist, "require");
cpSync(types, forRequire, { recursive: true });
await writeCommonJs(forRequire, entries, packages, settings);
