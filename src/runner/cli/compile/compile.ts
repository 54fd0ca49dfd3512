import type { BuildFailure, Plugin } from "esbuild";
import { type Esbuild, loadEsbuild, withPlaces } from "../../../addons/bundle/esbuild.js";
import { CommandError } from "../../../core/errors/index.js";
import { path } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import type { Compiled } from "../../tasks/index.js";
import { type Cache, SOURCE_CONTEXT } from "./cache.js";
import { CompileInputs } from "./compile-inputs.js";
import { hrefOf, Linker } from "./linking.js";
import { CALL_DEFINITIONS, CONTEXT_VARIABLE, unmaskCalls } from "./masked-calls.js";

/** Reserves the first line for the preamble. Only the compiled text shows whether a module needs one. */
const NO_PREAMBLE = '"use strict";';
const NEEDS_PREAMBLE = new RegExp(String.raw`\brequire\b|\bimport\.meta\b|\b${CONTEXT_VARIABLE}\b`);
/** Matches the ways to reach other code, or a file, without an import statement. */
const REACHES_OUT = new RegExp(
  String.raw`\b(require|getBuiltinModule|loadEnvFile|globalThis|global|${CONTEXT_VARIABLE})\b`,
);

/**
 * Compiles a task file and the TypeScript that it imports. Resolves to the compiled modules, the task file's own first.
 * Each source stays a separate module, so a base class that two task files import is one class.
 */
export async function compile(entry: string, cache: Cache): Promise<Compiled[]> {
  const problem = `${echoPath(entry)} is TypeScript, and compiling it needs esbuild`;
  const esbuild = loadEsbuild(entry, problem, ", or write a Thrudfile.js");
  cache.open();
  const inputs = new CompileInputs();
  const compiled: Compiled[] = [];
  const [needed, later] = [new Set([entry]), new Set<string>()];

  const add = async (source: string, imported: Set<string>) => {
    inputs.source(source);
    const output = cache.outputOf(source);
    const linker = new Linker(cache, inputs);
    let reachesOut = false;
    for (const { path: file, text } of await compileOne(esbuild, source, output, linker.plugin)) {
      const { unreadable } = linker;
      if (unreadable && /\ufffd|\\uFFFD/.test(text)) {
        const place = `${echoPath(source)}:${unreadable.line}`;
        throw new CommandError(
          `cannot compile ${echoPath(source)}\n  ${place}: ${unreadable.message}. ${unreadable.remedy}`,
        );
      }
      const code = file === output ? unmaskCalls(text) : undefined;
      reachesOut ||= REACHES_OUT.test(code ?? "");
      cache.store(file, code === undefined ? text : withPreamble(code, source));
      inputs.file(file);
    }
    for (const file of linker.staticImports) imported.add(file);
    for (const file of linker.dynamicImports) later.add(file);
    // One address may be a prefix of another, so the longer addresses must be searched for first.
    const addresses = linker.addresses.toSorted(([a], [b]) => b.length - a.length);
    // The quotes are removed, so that a path is also found where esbuild has joined it to other text.
    for (const [name, place] of Object.entries(locationLiterals(source)))
      addresses.push([place.slice(1, -1), `<${name}>`]);
    compiled.push({ source, output, addresses, isSelfContained: !reachesOut && !linker.importsOtherCode });
  };
  for (const source of needed) await add(source, needed);
  // Dynamically imported files count as the code of tasks, but a compile error in one matters only once it is imported.
  for (const source of later) if (!needed.has(source)) await add(source, later).catch(() => {});
  cache.writeManifest(entry, inputs.stamps, compiled);
  return compiled;
}

/** Returns a source file's URL, path and folder as string literals. */
function locationLiterals(source: string) {
  const code = (text: string) => JSON.stringify(text);
  return { href: code(hrefOf(source)), filename: code(source), dirname: code(path.dirname(source)) };
}

function withPreamble(text: string, source: string): string {
  if (!NEEDS_PREAMBLE.test(text)) return text;
  const own = source.endsWith(".cts") ? "__filename" : "import.meta";
  const place = `globalThis[Symbol.for("${SOURCE_CONTEXT}")](${locationLiterals(source).href},${own},(name,options)=>import(name,options))`;
  return text.replace(
    NO_PREAMBLE,
    () => `${NO_PREAMBLE}var ${CONTEXT_VARIABLE}=${place},{require}=${CONTEXT_VARIABLE};`,
  );
}

async function compileOne(esbuild: Esbuild, source: string, outfile: string, plugin: Plugin) {
  const { href, filename, dirname } = locationLiterals(source);
  try {
    const { outputFiles } = await esbuild.build({
      entryPoints: [source],
      outfile,
      bundle: true,
      write: false,
      platform: "node",
      format: source.endsWith(".cts") ? "cjs" : "esm",
      target: "node20.19",
      // Packages resolve as Node would resolve them, not as a bundler would.
      conditions: ["module-sync"],
      mainFields: ["main"],
      // Task records hold a hash of this text, which comments and formatting must not affect.
      minifyWhitespace: true,
      legalComments: "none",
      charset: "utf8",
      sourcemap: "inline",
      sourcesContent: false,
      logLevel: "silent",
      define: {
        ...CALL_DEFINITIONS,
        "import.meta.url": href,
        "import.meta.filename": filename,
        "import.meta.dirname": dirname,
        __filename: filename,
        __dirname: dirname,
      },
      plugins: [plugin],
    });
    // A second pass restores line breaks, because Node prints the whole line on which an uncaught error was thrown.
    const formatSettings = {
      sourcemap: true,
      sourcesContent: false,
      charset: "utf8",
      banner: NO_PREAMBLE,
    } as const;
    const minified = outputFiles[0]?.text ?? "";
    const { code, map } = await esbuild.transform(minified, formatSettings);
    // Node reads the names of a CommonJS file's exports from dead code, which the second pass drops.
    const names = /\b0&&\(module\.exports=.*\);$/m.exec(minified)?.[0] ?? "";
    return [
      { path: `${outfile}.map`, text: map },
      {
        path: outfile,
        text: `${code}${names}\n//# sourceMappingURL=${encodeURIComponent(path.basename(outfile))}.map\n`,
      },
    ];
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    throw new CommandError(unmaskCalls(withPlaces(`cannot compile ${echoPath(source)}`, errors)));
  }
}
