import { createRequire, isBuiltin } from "node:module";
import type { BuildFailure, OutputFile, Plugin } from "esbuild";
import { CommandError } from "../errors/index.js";
import { fs, orElse, path, url } from "../system/node.js";
import type { Compiled } from "../tasks/index.js";
import { echoPath } from "../text/escape.js";
import type { Cache } from "./cache.js";
import { Origins } from "./origins.js";

type Esbuild = typeof import("esbuild");

const TYPESCRIPT = /\.(m?ts|tsx)$/;
const hrefOf = (file: string) => url().pathToFileURL(file).href;

/**
 * Compiles a task file and the TypeScript that it imports, and resolves to those, itself first. Each source stays a
 * module of its own, so a base class that two task files import is one class.
 */
export async function compile(entry: string, cache: Cache): Promise<Compiled[]> {
  const esbuild = await loadEsbuild(entry);
  cache.open();
  const sources = new Set([entry]);
  const origins = new Origins();
  const compiled: Compiled[] = [];

  for (const source of sources) {
    origins.source(source);
    const output = cache.outputOf(source);
    const addresses: Compiled["addresses"][number][] = [];
    const link = (file: string, name: string) => {
      origins.file(file);
      if (TYPESCRIPT.test(file)) sources.add(file);
      const address = hrefOf(TYPESCRIPT.test(file) ? cache.outputOf(file) : file);
      addresses.push([address, name, file]);
      return address;
    };
    for (const { path: file, text } of await compileOne(esbuild, source, output, linking(link, origins))) {
      cache.store(file, text);
      origins.file(file);
    }
    // One address may start with another, so the longer is to be looked for first.
    addresses.sort(([one], [other]) => other.length - one.length);
    // Without its quotes, a place is also found where it has been joined to other text.
    for (const [name, place] of Object.entries(placesOf(source))) addresses.push([place.slice(1, -1), `<${name}>`]);
    compiled.push({ source, output, addresses });
  }
  cache.seal(entry, origins.stamps, compiled);
  return compiled;
}

/** What a module knows of its own place, as code. */
function placesOf(source: string) {
  const code = (text: string) => JSON.stringify(text);
  return { href: code(hrefOf(source)), filename: code(source), dirname: code(path.dirname(source)) };
}

async function compileOne(esbuild: Esbuild, source: string, outfile: string, plugin: Plugin): Promise<OutputFile[]> {
  const { href, filename, dirname } = placesOf(source);
  try {
    const { outputFiles } = await esbuild.build({
      entryPoints: [source],
      outfile,
      bundle: true,
      write: false,
      platform: "node",
      format: "esm",
      target: "node20.19",
      // Packages resolve as Node would resolve them, not as a bundler would.
      conditions: [],
      mainFields: ["main"],
      // Records hold a hash of this text, in which comments and layout are not to count.
      minifyWhitespace: true,
      legalComments: "none",
      charset: "utf8",
      sourcemap: "linked",
      sourcesContent: false,
      logLevel: "silent",
      define: {
        "import.meta.url": href,
        "import.meta.filename": filename,
        "import.meta.dirname": dirname,
        __filename: filename,
        __dirname: dirname,
      },
      banner: {
        js: /\brequire\b/.test(fs.readFileSync(source, "utf8"))
          ? `const require = process.getBuiltinModule("node:module").createRequire(${href});`
          : "",
      },
      plugins: [plugin],
    });
    return outputFiles;
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    const lines = errors.map(
      ({ text, location: at }) => `  ${at ? `${path.resolve(at.file)}:${at.line}:${at.column + 1}: ` : ""}${text}`,
    );
    throw new CommandError([`cannot compile ${echoPath(source)}`, ...lines].join("\n"));
  }
}

/** Points each import at the absolute address that `link` gives, since the output lies in another folder. */
function linking(link: (file: string, name: string) => string, origins: Origins): Plugin {
  return {
    name: "thrud",
    setup(build) {
      build.onResolve({ filter: /./ }, async ({ path: name, kind, resolveDir, importer, pluginData }) => {
        if (kind === "entry-point" || pluginData) return undefined;
        const asWritten = { path: name, external: true };
        if (kind === "require-call" || kind === "require-resolve") return asWritten;
        if (!isBuiltin(name)) origins.import(name, resolveDir);
        const resolve = (from: string) => build.resolve(name, { kind, importer, resolveDir: from, pluginData: true });
        let found = await resolve(resolveDir);
        // A personal task file, or a project run by a global thrud, has no copy of its own.
        if (found.errors.length && /^thrud($|\/)/.test(name)) {
          found = await resolve(path.dirname(url().fileURLToPath(import.meta.url)));
        }
        if (found.errors.length) {
          return kind === "dynamic-import" ? asWritten : { errors: [{ text: `cannot find "${name}"` }] };
        }
        if (found.external) return asWritten;
        const address = link(found.path, name);
        // JSON is compiled in, which spares it the import attribute that Node insists on.
        return found.path.endsWith(".json") ? { path: found.path } : { path: address, external: true };
      });
    },
  };
}

async function loadEsbuild(source: string): Promise<Esbuild> {
  for (const from of [source, import.meta.url]) {
    const require = createRequire(from);
    if (orElse("", () => require.resolve("esbuild"))) return require("esbuild");
  }
  throw new CommandError(
    `${echoPath(source)} is TypeScript, and compiling it needs esbuild\n` +
      '  Run "npm install --save-dev esbuild", or write a Thrudfile.js.',
  );
}
