import type { BuildOptions, Message, Plugin } from "esbuild";
import { CommandError } from "../../core/errors/index.js";
import { isFile, writeAtomically } from "../../support/system/files.js";
import { fs, path } from "../../support/system/node.js";
import { echoPath, printable } from "../../support/text/escape.js";
import { type LauncherSettings, PROGRAM_PARAMETERS } from "./contract.js";
import { loadEsbuild, withPlaces } from "./esbuild.js";
import { externals } from "./externals.js";

/** The folder of the running thrud package. Once built, this module is directly in that package's dist/. */
const THRUD = path.join(import.meta.filename, "../..");
const COMPUTED_IMPORT = "unsupported-dynamic-import";
/** Every launcher has this line, which tells it from a file of the user's. */
const SIGNATURE = "// Written by thrud/bundle. It starts the program beside it from V8's compiled code.";

/**
 * Writes a launcher, the program's file and its source map.
 *
 * @param more Further settings for esbuild, with which thrud builds its own executable.
 */
export async function writeProgram(entry: string, bin: string, external: readonly string[], more: BuildOptions = {}) {
  checkPaths(entry, bin);
  const outfile = bin.replace(/cjs$/, "program.cjs");
  const esbuild = loadEsbuild(entry, `bundling ${echoPath(entry)} needs esbuild`);
  const { outputFiles = [], warnings } = await esbuild
    .build({
      sourcemap: "external",
      sourcesContent: false,
      minifyWhitespace: true,
      ...more,
      // Importing the entry keeps its own exports out of the output.
      stdin: { contents: 'import "thrud-entry";' },
      outfile,
      bundle: true,
      write: false,
      platform: "node",
      target: "node20.19",
      format: "esm",
      // Node prints the whole line on which an uncaught error was thrown.
      lineLimit: 160,
      banner: { js: `(async (${PROGRAM_PARAMETERS}) => {"use strict";${more.banner?.js ?? ""}` },
      footer: { js: "});" },
      define: { ...more.define, "import.meta": "launcherMeta" },
      logLevel: "silent",
      logOverride: { [COMPUTED_IMPORT]: "warning" },
      plugins: [asMain(entry), splitCore, ...(more.plugins ?? []), externals(external)],
    })
    .catch((error: { errors?: Message[] }) => {
      throw error.errors ? new CommandError(withPlaces(`cannot bundle ${echoPath(entry)}`, error.errors)) : error;
    });

  const settings: LauncherSettings = { isCacheable: !warnings.some(({ id }) => id === COMPUTED_IMPORT) };
  const launcher = fs.readFileSync(path.join(THRUD, "dist", "launcher.cjs"), "utf8");
  fs.mkdirSync(path.dirname(bin), { recursive: true });
  const start = settings.isCacheable ? "" : "module.exports = ";
  for (const { path: file, text } of outputFiles)
    writeAtomically(file, file === outfile ? start + text : withThrudMarked(text, path.dirname(bin)));
  const head = ["#!/usr/bin/env node", SIGNATURE, `"use strict";`, `const SETTINGS = ${JSON.stringify(settings)};`];
  writeAtomically(bin, [...head, launcher].join("\n"), 0o755);
  // esbuild is silent about code in node_modules, but a linked thrud lies elsewhere.
  const isThruds = (file = "") => path.resolve(file).startsWith(path.join(THRUD, "dist", path.sep));
  const others = warnings.filter(({ id, location }) => id !== COMPUTED_IMPORT && !isThruds(location?.file));
  if (others.length) process.stderr.write(`warning: ${withPlaces(`in ${printable(entry)}`, others)}\n`);
  return settings;
}

function checkPaths(entry: string, bin: string): void {
  if (!isFile(entry)) throw new CommandError(`cannot bundle ${echoPath(entry)}: there is no such file`);
  if (!bin.endsWith(".cjs"))
    throw new CommandError(`the launcher is CommonJS, so ${echoPath(bin)} has to end in ".cjs"`);
  if (isFile(bin) && !fs.readFileSync(bin, "utf8").includes(SIGNATURE))
    throw new CommandError(
      `${echoPath(bin)} is no launcher, so it is not replaced\n  Remove it, or choose another bin.`,
    );
}

/** Makes the entry pass the usual tests for being the main module, without which it would exit 0 and do nothing. */
function asMain(entry: string): Plugin {
  const file = fs.realpathSync(entry);
  return {
    name: "thrud-entry",
    setup(build) {
      build.onResolve({ filter: /^thrud-entry$/ }, () => ({ path: file, sideEffects: true }));
      build.onLoad({ filter: /./, namespace: "file" }, ({ path: loaded }) => {
        const text = loaded === file ? fs.readFileSync(file, "utf8") : "";
        if (!/\b(require|import\.meta)\.main\b/.test(text)) return undefined;
        const contents = text
          .replace(/\bimport\.meta\.main\b/g, (test) => "true".padEnd(test.length))
          .replace(/\brequire\.main\b(?=\s*[!=]=)|(?<=[!=]=\s*)require\.main\b/g, (test) =>
            "module".padEnd(test.length),
          );
        return { contents, loader: "default" };
      });
    },
  };
}

/** Replaces dist/index.js, whose files for help, errors and the like each repeat parts of it, with dist/split/. */
const splitCore: Plugin = {
  name: "thrud-split-core",
  setup(build) {
    const dist = path.join(THRUD, "dist");
    build.onLoad({ filter: /index\.js$/, namespace: "file" }, ({ path: file }) =>
      file === path.join(dist, "index.js")
        ? { contents: 'export * from "./split/index.js";', resolveDir: dist }
        : undefined,
    );
  },
};

/** Lists thrud's own files in a source map under `node_modules/thrud`, by which a printed stack leaves them out. */
function withThrudMarked(text: string, folder: string): string {
  const map = JSON.parse(text);
  const sources = map.sources.map((source: string) => {
    const inThrud = path.relative(THRUD, path.resolve(folder, source)).replaceAll(path.sep, "/");
    return /^(dist|src)\//.test(inThrud) || source.startsWith("thrud-")
      ? `node_modules/thrud/dist/${path.basename(source)}`
      : source;
  });
  return JSON.stringify({ ...map, sources });
}
