// Writes dist/thrud.cjs, the `thrud` executable. It is shipped as users' programs are, by the code of thrud/bundle.
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

/** Takes the error classes from dist/index.js, so that a task file catches instances of the very classes that it imports. */
const sharedErrors = (errors, names) => ({
  name: "shared-errors",
  setup(bundler) {
    bundler.onResolve({ filter: /errors\/index\.js$/ }, ({ path, resolveDir }) =>
      resolve(resolveDir, path.replace(/js$/, "ts")) === errors ? { path: "errors", namespace: "shared" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "shared" }, () => ({
      contents: `export const { ${names} } = sharedExports;`,
    }));
  },
});

/**
 * @param main The source of the executable.
 * @param errors The source that exports the error classes.
 * @param packages The packages that the source imports.
 * @param settings The esbuild settings for compiling the source.
 */
export async function writeExecutable(dist, main, errors, packages, settings) {
  await build({
    ...settings,
    entryPoints: [join(settings.absWorkingDir, "src/addons/bundle/launcher/main.ts")],
    outfile: join(dist, "launcher.cjs"),
    format: "cjs",
  });
  const { writeProgram } = await import(pathToFileURL(join(dist, "bundle-write.js")));
  const errorNames = Object.keys(await import(pathToFileURL(join(dist, "index.js")))).filter((name) =>
    /^[A-Z]\w*Error$/.test(name),
  );
  const { isCacheable } = await writeProgram(main, join(dist, "thrud.cjs"), packages, {
    ...settings,
    minify: true,
    sourcemap: false,
    banner: { js: 'const sharedExports = await launcherImport("./index.js");' },
    plugins: [sharedErrors(errors, errorNames)],
  });
  if (!isCacheable) throw new Error("The runner has an import() of a computed name. Use launcherImport instead.");
}
